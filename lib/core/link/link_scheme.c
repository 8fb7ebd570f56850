#include "link/link_scheme.h"

#include "base/fail.h"

#include <string.h>

dsc_status dsc_link_scheme_from_name(const char *name, dsc_link_scheme *scheme)
{
    *scheme = strcmp(name, "incremental") == 0 ? DSC_INCREMENTAL_LINK : DSC_DSTTCM_LINK;
    if (*scheme == DSC_DSTTCM_LINK && strcmp(name, "dsttcm") != 0)
        return DSC_FAIL(DSC_INVALID, "scheme must be dsttcm or incremental, not '%.40s'", name);
    return DSC_OK;
}

dsc_status dsc_check_link_mode(dsc_link_scheme scheme, dsc_link_mode mode)
{
    DSC_TRY(dsc_check_range("scheme", scheme, DSC_DSTTCM_LINK, DSC_INCREMENTAL_LINK));
    return dsc_check_range("mode", mode, 0,
                           scheme == DSC_DSTTCM_LINK ? DSC_LINK_MODES - 1 : DSC_MAX_SYMBOL_BITS);
}
