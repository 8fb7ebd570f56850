/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/acquisition/preamble_search.h"

#include "base/fail.h"

#include <string.h>

/* How far the sample buffer may run ahead of the detector. More means fewer calls and a larger
 * buffer. DSC_SEARCH_SYMBOLS must cover it. */
#define PUSH_SYMBOLS 4096

dsc_status dsc_preamble_search_init(dsc_preamble_search *search, const dsc_burst_patterns *patterns,
                                    const dsc_matched_filter *filter, dsc_pool *pool)
{
    DSC_TRY(dsc_chirp_detector_init(&search->detector, filter->sps, patterns,
                                    -2 * DSC_PREAMBLE_MARGIN * filter->sps, pool));
    return dsc_preamble_reader_init(&search->reader, patterns, filter, pool);
}

void dsc_preamble_search_release(const dsc_preamble_search *search)
{
    dsc_chirp_detector_release(&search->detector);
    dsc_fft_release(&search->reader.fft);
}

void dsc_skip_search(dsc_preamble_search *search, int64_t until)
{
    for (size_t i = 0; i < search->detector.count; i++) {
        int64_t *searched = &search->detector.correlators[i].searched;
        *searched = *searched > until ? *searched : until;
    }
}

int64_t dsc_search_earliest(const dsc_preamble_search *search)
{
    const int64_t position = dsc_detector_position(&search->detector);
    const int64_t detected = search->pending.count ? search->pending.list[0].sample : position;
    return (detected < position ? detected : position) -
           DSC_PREAMBLE_MARGIN * (int64_t)search->detector.sps - DSC_OFFSET_LEAD;
}

size_t dsc_search_room(const dsc_preamble_search *search, const dsc_sample_buffer *buffer)
{
    const int64_t behind = buffer->end - dsc_detector_position(&search->detector);
    const int64_t room = PUSH_SYMBOLS * (int64_t)search->detector.sps - (behind > 0 ? behind : 0);
    return room > 0 ? (size_t)room : 0;
}

static bool has_arrived(const dsc_preamble_search *search, const dsc_sample_buffer *buffer,
                        dsc_search_manner manner, const dsc_detection *detection)
{
    const dsc_preamble_shape *shape = &search->detector.patterns->shapes[detection->shape];
    /* A burst may end with its preamble, and no more samples may follow. So DSC_EAGERLY waits only
     * for the earliest sample at which the preamble could end. */
    const int margin = manner == DSC_EAGERLY ? -dsc_largest_lag(shape) / 2 : DSC_PREAMBLE_MARGIN;
    const int64_t end =
        detection->sample + ((int64_t)shape->length + margin) * (int64_t)search->detector.sps;
    return manner == DSC_TO_THE_END || (end <= buffer->end && detection->due <= buffer->end);
}

void dsc_postpone_detection(dsc_preamble_search *search, dsc_detection detection, int64_t due)
{
    dsc_detections *pending = &search->pending;
    size_t place = pending->count++;
    for (; place > 0 && pending->list[place - 1].sample > detection.sample; place--)
        pending->list[place] = pending->list[place - 1];
    detection.due = due;
    pending->list[place] = detection;
}

/* Takes the first detection that is complete, so that a false alarm of a long preamble does not
 * delay a short preamble after it. */
static bool take_pending(dsc_preamble_search *search, const dsc_sample_buffer *buffer,
                         dsc_search_manner manner, dsc_detection *detection)
{
    dsc_detections *pending = &search->pending;
    for (size_t i = 0; i < pending->count; i++) {
        if (has_arrived(search, buffer, manner, &pending->list[i])) {
            *detection = pending->list[i];
            memmove(pending->list + i, pending->list + i + 1,
                    (--pending->count - i) * sizeof *detection);
            return true;
        }
    }
    return false;
}

bool dsc_next_detection(dsc_preamble_search *search, const dsc_sample_buffer *buffer, int64_t limit,
                        dsc_search_manner manner, dsc_detection *detection)
{
    dsc_chirp_detector *detector = &search->detector;
    while (!take_pending(search, buffer, manner, detection)) {
        const int64_t position = dsc_detector_position(detector);
        const bool is_whole = position + (int64_t)detector->size <= buffer->end;
        const bool may_go_on = manner == DSC_WHOLE_BLOCKS ? is_whole && search->pending.count == 0
                               : manner == DSC_EAGERLY    ? is_whole || search->seen < buffer->end
                                                          : position < buffer->end;
        if (!may_go_on || position >= limit || position >= buffer->end)
            return false;
        if (!is_whole)
            search->seen = buffer->end;
        dsc_detect_chirps(detector, buffer, manner == DSC_EAGERLY ? buffer->end : INT64_MAX,
                          &search->pending);
    }
    return true;
}
