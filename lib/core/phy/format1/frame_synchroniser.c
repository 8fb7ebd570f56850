/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/format1/frame_synchroniser.h"

#include <string.h>

#define FARTHEST_SECOND_PREAMBLE (DSC_PREAMBLE + DSC_BLOCKS_BETWEEN * DSC_PILOT_BLOCK)
/* In symbols: how far clock drift and echoes may move a preamble, and how far noise may move its
 * detection, which is coarser. */
#define TIMING_SLACK 4
#define DETECTION_SLACK 10

int64_t dsc_synchroniser_earliest(const dsc_frame_synchroniser *synchroniser)
{
    return dsc_search_earliest(&synchroniser->chain->search) -
           FARTHEST_SECOND_PREAMBLE * synchroniser->chain->filter.sps;
}

static bool lies_at(const dsc_frame_synchroniser *synchroniser, double samples, size_t symbols,
                    double slack)
{
    return fabs(samples / synchroniser->chain->filter.sps - (double)symbols) <= slack;
}

/* With I and Q exchanged, each preamble's chirp looks like the other's. */
static dsc_detection seen_as(dsc_detection detection, bool is_mirrored)
{
    detection.shape ^= is_mirrored;
    detection.tuning.is_mirrored = is_mirrored;
    return detection;
}

static bool belongs_to_latest(const dsc_frame_synchroniser *synchroniser,
                              const dsc_detection *detection)
{
    const dsc_placed_burst *latest = &synchroniser->latest.place;
    const int preamble = seen_as(*detection, latest->tuning.is_mirrored).shape;
    const double shift = dsc_chirp_shift(
        &synchroniser->chain->search.reader.patterns->shapes[preamble], latest->tuning.frequency);
    return synchroniser->has_latest &&
           lies_at(synchroniser,
                   (double)detection->sample - shift * synchroniser->chain->filter.sps -
                       latest->start,
                   dsc_preamble_start(&latest->layout, preamble), DETECTION_SLACK);
}

/* A chirp alone cannot show whether I and Q are exchanged, so both cases are tried, and the better
 * match to the pilots wins. The second is skipped if the first gives a header that passes its
 * CRC. */
static bool read_either_way(const dsc_frame_synchroniser *synchroniser,
                            const dsc_detection *detection, dsc_preamble *preamble)
{
    const dsc_receive_chain *chain = synchroniser->chain;
    const dsc_detection usual = seen_as(*detection, synchroniser->is_mirrored);
    const dsc_detection other = seen_as(*detection, !synchroniser->is_mirrored);
    const double likely = synchroniser->latest.place.tuning.frequency;
    const bool is_read =
        dsc_read_preamble(&chain->search.reader, &chain->buffer, &usual, likely, preamble);
    dsc_header_word word;
    if (is_read && dsc_header_decode(preamble->shape == 0 ? preamble->data : NULL,
                                     preamble->shape == 1 ? preamble->data : NULL, &word))
        return true;
    dsc_preamble reversed;
    if (!dsc_read_preamble(&chain->search.reader, &chain->buffer, &other, likely, &reversed))
        return is_read;
    if (!is_read || reversed.match > preamble->match)
        *preamble = reversed;
    return true;
}

static bool follows_unread(const dsc_frame_synchroniser *synchroniser, const dsc_preamble *preamble)
{
    const double apart = preamble->start - synchroniser->unread.start;
    return synchroniser->has_unread && preamble->shape == 1 &&
           preamble->tuning.is_mirrored == synchroniser->unread.tuning.is_mirrored &&
           (lies_at(synchroniser, apart, DSC_PREAMBLE, TIMING_SLACK) ||
            lies_at(synchroniser, apart, FARTHEST_SECOND_PREAMBLE, TIMING_SLACK));
}

static bool read_word(dsc_frame_synchroniser *synchroniser, const dsc_preamble *preamble,
                      dsc_header_word *word, dsc_burst_counts *counts)
{
    const bool paired = follows_unread(synchroniser, preamble);
    const bool read =
        preamble->shape == 0
            ? dsc_header_decode(preamble->data, NULL, word)
            : dsc_header_decode(paired ? synchroniser->unread.data : NULL, preamble->data, word);
    if (!read && preamble->shape == 0) {
        synchroniser->unread = *preamble;
        synchroniser->has_unread = true;
    }
    counts->unreadable_headers += !read && paired;
    return read;
}

/* If samples are lost between a burst's preambles, the second one gives the same burst again, with
 * an earlier start. */
static bool repeats_latest(const dsc_frame_synchroniser *synchroniser, const dsc_found_burst *found)
{
    return synchroniser->has_latest && found->preamble == 1 &&
           found->place.start <
               synchroniser->latest.place.start + DSC_PREAMBLE * synchroniser->chain->filter.sps &&
           memcmp(&found->word, &synchroniser->latest.word, sizeof found->word) == 0;
}

static bool read_header(dsc_frame_synchroniser *synchroniser, const dsc_preamble *preamble,
                        dsc_burst_counts *counts)
{
    dsc_found_burst found = {.preamble = preamble->shape};
    if (!read_word(synchroniser, preamble, &found.word, counts))
        return false;
    synchroniser->is_mirrored = preamble->tuning.is_mirrored;
    if (dsc_end_marker_unpack(&found.word, &synchroniser->marker))
        return false;
    const dsc_header_status status =
        dsc_header_unpack(&found.word, synchroniser->near_frame, &found.burst);
    if (status != DSC_HEADER_GOOD) {
        const bool counted = preamble->shape == 1 &&
                             memcmp(&found.word, &synchroniser->refused, sizeof found.word) == 0;
        *(status == DSC_HEADER_IMPOSSIBLE ? &counts->impossible_headers
                                          : &counts->other_versions) += !counted;
        synchroniser->refused = found.word;
        return false;
    }
    const dsc_burst_layout layout = dsc_burst_layout_of(found.burst.payload_symbols);
    const double within = (double)dsc_preamble_start(&layout, preamble->shape);
    found.place =
        (dsc_placed_burst){layout, preamble->start - within * synchroniser->chain->filter.sps,
                           preamble->tuning, within + preamble->centre};
    if (repeats_latest(synchroniser, &found))
        return false;
    if (found.burst.payload_symbols > 0)
        synchroniser->marker.kind = DSC_NO_END_MARKER;
    synchroniser->latest = found;
    synchroniser->has_latest = true;
    return true;
}

const dsc_found_burst *dsc_find_burst(dsc_frame_synchroniser *synchroniser, int64_t limit,
                                      bool closed, dsc_burst_counts *counts)
{
    dsc_detection detection;
    while (dsc_next_detection(&synchroniser->chain->search, &synchroniser->chain->buffer, limit,
                              closed ? DSC_TO_THE_END : DSC_WHOLE_BLOCKS, &detection)) {
        dsc_preamble preamble;
        if (!belongs_to_latest(synchroniser, &detection) &&
            read_either_way(synchroniser, &detection, &preamble) &&
            read_header(synchroniser, &preamble, counts))
            return &synchroniser->latest;
    }
    return NULL;
}
