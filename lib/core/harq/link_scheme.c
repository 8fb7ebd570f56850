/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/link_scheme.h"

#include "base/fail.h"

#include <math.h>
#include <string.h>

/* The paper's, for which DSTTCM's thresholds are measured. */
#define USUAL_FRAME_BITS 12000
/* The incremental code gains 3% by it at a crossover of 0.1, and 20% at 0.003. A longer one's
 * totals no longer fit a core's cache. */
#define LONG_FRAME_BITS 96000
/* The first frame is spent on learning the correlation, at up to a third more than its due. */
#define FEWEST_LONG_FRAMES 32
/* Twice as long gains nothing on pictures, and would leave a second core idle. */
#define SAMPLES_FRAME_BITS 49152

static const dsc_harq schemes[] = {
    [DSC_DSTTCM_LINK] = {"dsttcm", &dsc_dsttcm_fields, &dsc_dsttcm_sending, &dsc_dsttcm_receiving,
                         USUAL_FRAME_BITS, false},
    [DSC_INCREMENTAL_LINK] = {"incremental", &dsc_incremental_fields, &dsc_incremental_sending,
                              &dsc_incremental_receiving, LONG_FRAME_BITS, true},
};

enum { SCHEMES = sizeof schemes / sizeof *schemes };

const dsc_harq *dsc_harq_of(dsc_link_scheme scheme)
{
    return (size_t)scheme < SCHEMES ? &schemes[scheme] : NULL;
}

dsc_status dsc_link_scheme_from_name(const char *name, dsc_link_scheme *scheme)
{
    for (int each = 0; each < SCHEMES; each++) {
        if (strcmp(name, schemes[each].name) == 0) {
            *scheme = (dsc_link_scheme)each;
            return DSC_OK;
        }
    }
    return DSC_FAIL(DSC_INVALID, "scheme must be dsttcm or incremental, not '%.40s'", name);
}

const char *dsc_link_scheme_name(dsc_link_scheme scheme)
{
    return schemes[scheme].name;
}

/* A code that is mostly padding does badly. So a short content is one short frame, and long frames
 * share it evenly. */
static long choose_frame_bits(dsc_link_scheme scheme, uint64_t bytes)
{
    const double bits = 8.0 * (double)bytes;
    const double longest = (double)schemes[scheme].longest_chosen_frame;
    const double frames = fmax(ceil(bits / longest), FEWEST_LONG_FRAMES);
    const double shared = fmin(DSC_LANES * ceil(bits / frames / DSC_LANES), longest);
    const double usual = fmin(fmax(bits, DSC_MIN_FRAME_BITS), USUAL_FRAME_BITS);
    return (long)fmax(shared, usual);
}

long dsc_frame_bits_for(const dsc_offer *offer)
{
    if (offer->model == DSC_BITS_MODEL)
        return choose_frame_bits(offer->scheme, offer->size);
    if (!schemes[offer->scheme].fits_lengths)
        return (long)fmin(fmax(8.0 * (double)offer->size, DSC_MIN_FRAME_BITS), USUAL_FRAME_BITS);
    return SAMPLES_FRAME_BITS;
}

const dsc_mode_label *dsc_label_of_mode(dsc_link_scheme scheme, dsc_link_mode mode)
{
    const dsc_scheme_fields *fields = schemes[scheme].fields;
    return mode >= 0 && mode < fields->mode_count ? &fields->modes[mode] : NULL;
}

dsc_status dsc_mode_of_label(dsc_link_scheme scheme, uint64_t number, bool punctured,
                             dsc_link_mode *mode)
{
    const dsc_scheme_fields *fields = schemes[scheme].fields;
    bool is_found = false;
    for (dsc_link_mode each = 0; each < fields->mode_count; each++) {
        const dsc_mode_label *label = &fields->modes[each];
        if ((uint64_t)label->number == number && (!is_found || label->punctured == punctured)) {
            *mode = each;
            is_found = true;
        }
    }
    if (is_found)
        return DSC_OK;
    const int highest = fields->modes[fields->mode_count - 1].number;
    return DSC_FAIL(DSC_INVALID, "'mode' must be 0 to %d%s, not %llu", highest,
                    number < (uint64_t)highest ? ", and the bits of a constellation" : "",
                    (unsigned long long)number);
}

dsc_link_scheme dsc_scheme_of_kind(dsc_burst_kind kind)
{
    for (int each = 0; each < SCHEMES; each++)
        if (schemes[each].fields->header && schemes[each].fields->burst_kind == kind)
            return (dsc_link_scheme)each;
    return DSC_DSTTCM_LINK;
}

dsc_status dsc_check_scheme_can_lead(dsc_link_scheme scheme)
{
    DSC_TRY(dsc_check_link_mode(scheme, DSC_SILENT));
    if (!schemes[scheme].fields->header)
        return DSC_FAIL(DSC_INVALID, "%s runs only on the two-way link", schemes[scheme].name);
    return DSC_OK;
}

dsc_status dsc_check_link_mode(dsc_link_scheme scheme, dsc_link_mode mode)
{
    DSC_TRY(dsc_check_range("scheme", scheme, 0, SCHEMES - 1));
    return dsc_check_range("mode", mode, 0, schemes[scheme].fields->mode_count - 1);
}
