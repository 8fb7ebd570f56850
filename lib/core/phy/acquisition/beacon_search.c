/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/acquisition/beacon_search.h"

#include "base/fail.h"

#include <string.h>

/* How far the sample buffer may run ahead of the detector. More means fewer calls and a larger
 * buffer. DSC_SEARCH_SYMBOLS must cover it. */
#define PUSH_SYMBOLS 4096

dsc_status dsc_beacon_search_init(dsc_beacon_search *search, const dsc_burst_patterns *patterns,
                                  const dsc_matched_filter *filter, dsc_pool *pool)
{
    DSC_TRY(dsc_chirp_detector_init(&search->detector, filter->sps, patterns,
                                    -2 * DSC_BEACON_MARGIN * filter->sps, pool));
    return dsc_beacon_reader_init(&search->reader, patterns, filter, pool);
}

void dsc_beacon_search_release(const dsc_beacon_search *search)
{
    dsc_chirp_detector_release(&search->detector);
    dsc_fft_release(&search->reader.fft);
}

int64_t dsc_search_earliest(const dsc_beacon_search *search)
{
    const int64_t position = dsc_detector_position(&search->detector);
    const int64_t sighted = search->pending.count ? search->pending.list[0].sample : position;
    return (sighted < position ? sighted : position) -
           DSC_BEACON_MARGIN * (int64_t)search->detector.sps - DSC_OFFSET_LEAD;
}

size_t dsc_search_room(const dsc_beacon_search *search, const dsc_sample_store *store)
{
    const int64_t room = dsc_detector_position(&search->detector) +
                         PUSH_SYMBOLS * (int64_t)search->detector.sps - store->end;
    return room > 0 ? (size_t)room : 0;
}

static bool has_arrived(const dsc_beacon_search *search, const dsc_sample_store *store,
                        dsc_search_manner manner, const dsc_sighting *sighting)
{
    const dsc_beacon_shape *shape = &search->detector.patterns->shapes[sighting->shape];
    /* A burst may end with its preamble, and no more samples may follow. So DSC_EAGERLY waits only
     * for the earliest sample at which the preamble could end. */
    const int margin = manner == DSC_EAGERLY ? -dsc_largest_lag(shape) / 2 : DSC_BEACON_MARGIN;
    const int64_t end =
        sighting->sample + ((int64_t)shape->length + margin) * (int64_t)search->detector.sps;
    return manner == DSC_TO_THE_END || (end <= store->end && sighting->due <= store->end);
}

void dsc_postpone_sighting(dsc_beacon_search *search, dsc_sighting sighting, int64_t due)
{
    dsc_sightings *pending = &search->pending;
    size_t place = pending->count++;
    for (; place > 0 && pending->list[place - 1].sample > sighting.sample; place--)
        pending->list[place] = pending->list[place - 1];
    sighting.due = due;
    pending->list[place] = sighting;
}

/* Takes the first detection that is complete, so that a false alarm of a long preamble does not
 * delay a short preamble after it. */
static bool take_pending(dsc_beacon_search *search, const dsc_sample_store *store,
                         dsc_search_manner manner, dsc_sighting *sighting)
{
    dsc_sightings *pending = &search->pending;
    for (size_t i = 0; i < pending->count; i++) {
        if (has_arrived(search, store, manner, &pending->list[i])) {
            *sighting = pending->list[i];
            memmove(pending->list + i, pending->list + i + 1,
                    (--pending->count - i) * sizeof *sighting);
            return true;
        }
    }
    return false;
}

bool dsc_next_sighting(dsc_beacon_search *search, const dsc_sample_store *store, int64_t limit,
                       dsc_search_manner manner, dsc_sighting *sighting)
{
    dsc_chirp_detector *detector = &search->detector;
    while (!take_pending(search, store, manner, sighting)) {
        const int64_t position = dsc_detector_position(detector);
        const bool is_whole = position + (int64_t)detector->size <= store->end;
        const bool may_go_on = manner == DSC_WHOLE_BLOCKS ? is_whole && search->pending.count == 0
                               : manner == DSC_EAGERLY    ? is_whole || search->seen < store->end
                                                          : position < store->end;
        if (!may_go_on || position >= limit)
            return false;
        if (!is_whole)
            search->seen = store->end;
        dsc_detect_chirps(detector, store, manner == DSC_EAGERLY ? store->end : INT64_MAX,
                          &search->pending);
    }
    return true;
}
