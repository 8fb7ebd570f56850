#include "link/dsttcm/mode_set.h"

#include <gnuradio/dsc/core/dsttcm.h>

#include "base/fail.h"

dsc_status dsc_mode_set_init(dsc_mode_set *modes, long frame_bits)
{
    for (dsc_link_mode mode = 1; mode < DSC_LINK_MODES; mode++) {
        const dsc_dsttcm_settings settings = {.mode = dsc_link_mode_bits(mode),
                                              .frame_bits = frame_bits,
                                              .punctured = dsc_is_punctured(mode)};
        DSC_TRY(dsc_dsttcm_create(&settings, &modes->code[mode]));
    }
    return DSC_OK;
}

void dsc_mode_set_release(const dsc_mode_set *modes)
{
    for (dsc_link_mode mode = 1; mode < DSC_LINK_MODES; mode++)
        dsc_code_destroy(modes->code[mode]);
}

size_t dsc_mode_symbols(const dsc_mode_set *modes, dsc_link_mode mode)
{
    return dsc_code_frame_symbols(modes->code[mode]);
}

size_t dsc_header_symbols(const dsc_mode_set *modes, const dsc_header *header)
{
    return dsc_mode_symbols(modes, header->mode) / (header->partial ? DSC_PARTS : 1);
}

size_t dsc_most_symbols(const dsc_mode_set *modes)
{
    return dsc_mode_symbols(modes, 1);
}
