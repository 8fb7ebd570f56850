/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/format1/burst_finder.h"

#include <string.h>

#define FARTHEST_SECOND_BEACON (DSC_BEACON + DSC_CELLS_BETWEEN * DSC_CELL)
/* In symbols: how far clock drift and echoes may move a preamble, and how far noise may move its
 * detection, which is coarser. */
#define TIMING_SLACK 4
#define SIGHTING_SLACK 10

int64_t dsc_finder_earliest(const dsc_burst_finder *finder)
{
    return dsc_search_earliest(&finder->chain->search) -
           FARTHEST_SECOND_BEACON * finder->chain->filter.sps;
}

static bool lies_at(const dsc_burst_finder *finder, double samples, size_t symbols, double slack)
{
    return fabs(samples / finder->chain->filter.sps - (double)symbols) <= slack;
}

/* With I and Q exchanged, each preamble's chirp looks like the other's. */
static dsc_sighting seen_as(dsc_sighting sighting, bool is_mirrored)
{
    sighting.shape ^= is_mirrored;
    sighting.tuning.is_mirrored = is_mirrored;
    return sighting;
}

static bool belongs_to_latest(const dsc_burst_finder *finder, const dsc_sighting *sighting)
{
    const dsc_placed_burst *latest = &finder->latest.place;
    const int beacon = seen_as(*sighting, latest->tuning.is_mirrored).shape;
    const double shift = dsc_chirp_shift(&finder->chain->search.reader.patterns->shapes[beacon],
                                         latest->tuning.frequency);
    return finder->has_latest &&
           lies_at(finder,
                   (double)sighting->sample - shift * finder->chain->filter.sps - latest->start,
                   dsc_beacon_start(&latest->layout, beacon), SIGHTING_SLACK);
}

/* A chirp alone cannot show whether I and Q are exchanged, so both cases are tried, and the better
 * match to the pilots wins. The second is skipped if the first gives a header that passes its
 * CRC. */
static bool read_either_way(const dsc_burst_finder *finder, const dsc_sighting *sighting,
                            dsc_beacon *beacon)
{
    const dsc_receive_chain *chain = finder->chain;
    const dsc_sighting usual = seen_as(*sighting, finder->is_mirrored);
    const dsc_sighting other = seen_as(*sighting, !finder->is_mirrored);
    const double likely = finder->latest.place.tuning.frequency;
    const bool is_read =
        dsc_read_beacon(&chain->search.reader, &chain->store, &usual, likely, beacon);
    dsc_header_word word;
    if (is_read && dsc_header_decode(beacon->shape == 0 ? beacon->data : NULL,
                                     beacon->shape == 1 ? beacon->data : NULL, &word))
        return true;
    dsc_beacon reversed;
    if (!dsc_read_beacon(&chain->search.reader, &chain->store, &other, likely, &reversed))
        return is_read;
    if (!is_read || reversed.match > beacon->match)
        *beacon = reversed;
    return true;
}

static bool follows_unread(const dsc_burst_finder *finder, const dsc_beacon *beacon)
{
    const double apart = beacon->start - finder->unread.start;
    return finder->has_unread && beacon->shape == 1 &&
           beacon->tuning.is_mirrored == finder->unread.tuning.is_mirrored &&
           (lies_at(finder, apart, DSC_BEACON, TIMING_SLACK) ||
            lies_at(finder, apart, FARTHEST_SECOND_BEACON, TIMING_SLACK));
}

static bool read_word(dsc_burst_finder *finder, const dsc_beacon *beacon, dsc_header_word *word,
                      dsc_burst_counts *counts)
{
    const bool paired = follows_unread(finder, beacon);
    const bool read = beacon->shape == 0 ? dsc_header_decode(beacon->data, NULL, word)
                                         : dsc_header_decode(paired ? finder->unread.data : NULL,
                                                             beacon->data, word);
    if (!read && beacon->shape == 0) {
        finder->unread = *beacon;
        finder->has_unread = true;
    }
    counts->unreadable_headers += !read && paired;
    return read;
}

/* If samples are lost between a burst's preambles, the second one gives the same burst again, with
 * an earlier start. */
static bool repeats_latest(const dsc_burst_finder *finder, const dsc_found_burst *found)
{
    return finder->has_latest && found->beacon == 1 &&
           found->place.start <
               finder->latest.place.start + DSC_BEACON * finder->chain->filter.sps &&
           memcmp(&found->word, &finder->latest.word, sizeof found->word) == 0;
}

static bool read_header(dsc_burst_finder *finder, const dsc_beacon *beacon,
                        dsc_burst_counts *counts)
{
    dsc_found_burst found = {.beacon = beacon->shape};
    if (!read_word(finder, beacon, &found.word, counts))
        return false;
    finder->is_mirrored = beacon->tuning.is_mirrored;
    if (dsc_notice_unpack(&found.word, &finder->notice))
        return false;
    const dsc_header_verdict verdict =
        dsc_header_unpack(&found.word, finder->near_frame, &found.burst);
    if (verdict != DSC_HEADER_GOOD) {
        const bool counted =
            beacon->shape == 1 && memcmp(&found.word, &finder->refused, sizeof found.word) == 0;
        *(verdict == DSC_HEADER_IMPOSSIBLE ? &counts->impossible_headers
                                           : &counts->other_versions) += !counted;
        finder->refused = found.word;
        return false;
    }
    const dsc_burst_layout layout = dsc_burst_layout_of(found.burst.payload_symbols);
    const double within = (double)dsc_beacon_start(&layout, beacon->shape);
    found.place = (dsc_placed_burst){layout, beacon->start - within * finder->chain->filter.sps,
                                     beacon->tuning, within + beacon->centre};
    if (repeats_latest(finder, &found))
        return false;
    if (found.burst.payload_symbols > 0)
        finder->notice.kind = DSC_NO_NOTICE;
    finder->latest = found;
    finder->has_latest = true;
    return true;
}

const dsc_found_burst *dsc_find_burst(dsc_burst_finder *finder, int64_t limit, bool closed,
                                      dsc_burst_counts *counts)
{
    dsc_sighting sighting;
    while (dsc_next_sighting(&finder->chain->search, &finder->chain->store, limit,
                             closed ? DSC_TO_THE_END : DSC_WHOLE_BLOCKS, &sighting)) {
        dsc_beacon beacon;
        if (!belongs_to_latest(finder, &sighting) && read_either_way(finder, &sighting, &beacon) &&
            read_header(finder, &beacon, counts))
            return &finder->latest;
    }
    return NULL;
}
