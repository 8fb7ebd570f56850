/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/scheme.h"

#include "base/fail.h"
#include "harq/selector/selector.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The DSTTCM paper's frame, for which the thresholds are measured. */
#define USUAL_FRAME_BITS 12000
/* With frames this long the incremental code gains 3% at a crossover of 0.1, and 20% at 0.003.
 * The decoder's messages for a longer one would not fit a core's cache. */
#define LONG_FRAME_BITS 96000
/* Longer ones gain rate-compatible DSTTCM little, and would not fit a core's cache. */
#define NESTED_FRAME_BITS 48000
/* The first frame is spent on learning the correlation, and may cost a third too much. With this
 * many frames, that is 1% of the file. */
#define FEWEST_LONG_FRAMES 32
/* For samples. Twice as long gains nothing on pictures, and would leave a second core idle. */
#define SAMPLES_FRAME_BITS 49152

static const dsc_mode_label dsttcm_modes[DSC_LINK_MODES] = {
    {"probes", 0, true},         {"punctured_1", 1, true},    {"punctured_2", 2, true},
    {"punctured_3", 3, true},    {"punctured_4", 4, true},    {"unpunctured_1", 1, false},
    {"unpunctured_2", 2, false}, {"unpunctured_3", 3, false}, {"unpunctured_4", 4, false}};

static const dsc_mode_label incremental_modes[DSC_1024QAM + 1] = {
    {"probes", 0, false}, {"bpsk", 1, false},   {"qpsk", 2, false},
    {"8psk", 3, false},   {"16qam", 4, false},  {"32qam", 5, false},
    {"64qam", 6, false},  {"256qam", 8, false}, {"1024qam", 10, false}};

static const dsc_mode_label single_mode[] = {{"probes", 0, false}, {"frames", 1, false}};

#define DSC_CODE(name, maker) extern const dsc_code_maker maker;
#include "codes/table.inc"
#undef DSC_CODE

static const dsc_harq schemes[] = {
    [DSC_DSTTCM_LINK] = {"dsttcm", false, &dsc_chase_sending, &dsc_chase_receiving, dsttcm_modes,
                         DSC_LINK_MODES, DSC_TOP_MODE, USUAL_FRAME_BITS, NULL, NULL},
    [DSC_INCREMENTAL_LINK] = {"incremental", true, &dsc_incremental_sending,
                              &dsc_incremental_receiving, incremental_modes, DSC_1024QAM + 1,
                              DSC_QPSK, LONG_FRAME_BITS, NULL, &dsc_incremental_designs},
    [DSC_NESTED_DSTTCM_LINK] = {"dsttcm", true, &dsc_incremental_sending,
                                &dsc_incremental_receiving, incremental_modes, DSC_1024QAM + 1,
                                DSC_QPSK, NESTED_FRAME_BITS, NULL, &dsc_dsttcm_designs},
/* Any other code goes on the link as a single mode under Chase combining. */
#define DSC_CODE(name, maker)                                                                      \
    {                                                                                              \
        name,                                                                                      \
        false,                                                                                     \
        &dsc_chase_sending,                                                                        \
        &dsc_chase_receiving,                                                                      \
        single_mode,                                                                               \
        2,                                                                                         \
        1,                                                                                         \
        USUAL_FRAME_BITS,                                                                          \
        &(maker),                                                                                  \
        NULL},
#include "codes/table.inc"
};

enum { SCHEMES = sizeof schemes / sizeof *schemes };

_Static_assert(SCHEMES <= DSC_LAST_LINK_SCHEME + 1, "an offer names its scheme in four bits");

const dsc_harq *dsc_harq_of(dsc_link_scheme scheme)
{
    return (size_t)scheme < SCHEMES ? &schemes[scheme] : NULL;
}

dsc_status dsc_link_scheme_from_name(const char *name, dsc_link_scheme *scheme)
{
    char known[160] = "";
    for (int each = 0; each < SCHEMES; each++) {
        if (strcmp(name, schemes[each].name) == 0) {
            *scheme = (dsc_link_scheme)each;
            return DSC_OK;
        }
        if (each == DSC_NESTED_DSTTCM_LINK)
            continue;
        const size_t used = strlen(known);
        (void)snprintf(known + used, sizeof known - used, "%s%s",
                       each == 0            ? ""
                       : each + 1 < SCHEMES ? ", "
                                            : " or ",
                       schemes[each].name);
    }
    return DSC_FAIL(DSC_INVALID, "scheme must be %s, not '%.40s'", known, name);
}

const char *dsc_link_scheme_name(dsc_link_scheme scheme)
{
    return dsc_harq_of(scheme) ? schemes[scheme].name : NULL;
}

dsc_link_scheme dsc_scheme_of_design(dsc_link_scheme named, unsigned design)
{
    return named <= DSC_INCREMENTAL_LINK && design >= dsc_dsttcm_designs.first_design
               ? DSC_NESTED_DSTTCM_LINK
               : named;
}

const dsc_code_maker *dsc_maker_of(dsc_link_scheme scheme)
{
    return schemes[scheme].maker;
}

/* A frame that is mostly padding wastes airtime. So a short file is one short frame, and a long
 * file is shared evenly among its frames. */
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
    if (dsc_has_segments_of_any_length(offer->model))
        return schemes[offer->scheme].longest_chosen_frame;
    if (!schemes[offer->scheme].is_rateless)
        return (long)fmin(fmax(8.0 * (double)offer->size, DSC_MIN_FRAME_BITS), USUAL_FRAME_BITS);
    return SAMPLES_FRAME_BITS;
}

const dsc_mode_label *dsc_label_of_mode(dsc_link_scheme scheme, dsc_link_mode mode)
{
    const dsc_harq *own = &schemes[scheme];
    return mode >= 0 && mode < own->mode_count ? &own->modes[mode] : NULL;
}

dsc_status dsc_mode_of_label(dsc_link_scheme scheme, uint64_t number, bool punctured,
                             dsc_link_mode *mode)
{
    const dsc_harq *own = &schemes[scheme];
    bool is_found = false;
    for (dsc_link_mode each = 0; each < own->mode_count; each++) {
        const dsc_mode_label *label = &own->modes[each];
        if ((uint64_t)label->number == number && (!is_found || label->punctured == punctured)) {
            *mode = each;
            is_found = true;
        }
    }
    if (is_found)
        return DSC_OK;
    const int highest = own->modes[own->mode_count - 1].number;
    return DSC_FAIL(DSC_INVALID, "'mode' must be 0 to %d%s, not %llu", highest,
                    number < (uint64_t)highest ? ", and the bits of a constellation" : "",
                    (unsigned long long)number);
}

dsc_status dsc_check_link_mode(dsc_link_scheme scheme, dsc_link_mode mode)
{
    DSC_TRY(dsc_check_range("scheme", scheme, 0, SCHEMES - 1));
    return dsc_check_range("mode", mode, 0, schemes[scheme].mode_count - 1);
}
