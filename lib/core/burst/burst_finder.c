#include "burst/burst_finder.h"

#include "base/fail.h"
#include "burst/header_fields.h"

#include <string.h>

#define FARTHEST_SECOND_BEACON (DSC_BEACON + DSC_CELLS_BETWEEN * DSC_CELL)
/* In symbols: how far drift and echoes may move a beacon, and a carrier offset its sighting. */
#define TIMING_SLACK 4
#define SIGHTING_SLACK 10

dsc_status dsc_burst_finder_init(dsc_burst_finder *finder, const dsc_burst_patterns *patterns,
                                 const dsc_matched_filter *filter, dsc_pool *pool)
{
    finder->sps = filter->sps;
    finder->searched = -2 * DSC_BEACON_MARGIN * filter->sps;
    DSC_TRY(dsc_chirp_detector_init(&finder->detector, filter->sps, patterns, pool));
    return dsc_beacon_reader_init(&finder->reader, patterns, filter, pool);
}

void dsc_burst_finder_release(const dsc_burst_finder *finder)
{
    dsc_chirp_detector_release(&finder->detector);
    dsc_fft_release(&finder->reader.fft);
}

int64_t dsc_finder_earliest(const dsc_burst_finder *finder)
{
    return finder->searched - (int64_t)finder->detector.hop -
           (FARTHEST_SECOND_BEACON + DSC_BEACON_MARGIN) * finder->sps;
}

static bool lies_at(const dsc_burst_finder *finder, double samples, size_t symbols, double slack)
{
    return fabs(samples / finder->sps - (double)symbols) <= slack;
}

static bool belongs_to_latest(const dsc_burst_finder *finder, const dsc_sighting *sighting)
{
    return finder->has_latest &&
           lies_at(finder, (double)sighting->sample - finder->latest.start,
                   dsc_beacon_start(&finder->latest.layout, sighting->beacon), SIGHTING_SLACK);
}

static bool follows_unread(const dsc_burst_finder *finder, const dsc_beacon *beacon)
{
    const double apart = beacon->start - finder->unread.start;
    return finder->has_unread && beacon->beacon == 1 &&
           (lies_at(finder, apart, DSC_BEACON, TIMING_SLACK) ||
            lies_at(finder, apart, FARTHEST_SECOND_BEACON, TIMING_SLACK));
}

static bool read_word(dsc_burst_finder *finder, const dsc_beacon *beacon, dsc_header_word *word,
                      dsc_burst_counts *counts)
{
    const bool paired = follows_unread(finder, beacon);
    const bool read = beacon->beacon == 0 ? dsc_header_decode(beacon->ratios, NULL, word)
                                          : dsc_header_decode(paired ? finder->unread.ratios : NULL,
                                                              beacon->ratios, word);
    if (!read && beacon->beacon == 0) {
        finder->unread = *beacon;
        finder->has_unread = true;
    }
    counts->unreadable_headers += !read && paired;
    return read;
}

/* An overflow between its beacons shows a burst a second time, a little earlier. */
static bool repeats_latest(const dsc_burst_finder *finder, const dsc_found_burst *found)
{
    return finder->has_latest && found->beacon == 1 &&
           found->start < finder->latest.start + DSC_BEACON * finder->sps &&
           memcmp(&found->word, &finder->latest.word, sizeof found->word) == 0;
}

static bool read_header(dsc_burst_finder *finder, const dsc_beacon *beacon,
                        dsc_burst_counts *counts)
{
    dsc_found_burst found = {.beacon = beacon->beacon, .frequency = beacon->frequency};
    if (!read_word(finder, beacon, &found.word, counts))
        return false;
    const dsc_header_verdict verdict =
        dsc_header_unpack(&found.word, finder->near_frame, &found.burst);
    if (verdict != DSC_HEADER_GOOD) {
        const bool counted =
            beacon->beacon == 1 && memcmp(&found.word, &finder->refused, sizeof found.word) == 0;
        *(verdict == DSC_HEADER_IMPOSSIBLE ? &counts->impossible_headers
                                           : &counts->other_versions) += !counted;
        finder->refused = found.word;
        return false;
    }
    found.layout = dsc_burst_layout_of(found.burst.payload_symbols);
    found.start =
        beacon->start - (double)dsc_beacon_start(&found.layout, beacon->beacon) * finder->sps;
    if (repeats_latest(finder, &found))
        return false;
    finder->latest = found;
    finder->has_latest = true;
    return true;
}

const dsc_found_burst *dsc_find_burst(dsc_burst_finder *finder, const dsc_sample_store *store,
                                      int64_t limit, bool closed, dsc_burst_counts *counts)
{
    for (;;) {
        while (finder->examined < finder->sighted) {
            const dsc_sighting *sighting = &finder->sightings[finder->examined];
            const int64_t end = sighting->sample + (DSC_BEACON + DSC_BEACON_MARGIN) * finder->sps;
            if (end > store->end && !closed)
                return NULL;
            finder->examined++;
            dsc_beacon beacon;
            if (!belongs_to_latest(finder, sighting) &&
                dsc_read_beacon(&finder->reader, store, sighting, &beacon) &&
                read_header(finder, &beacon, counts))
                return &finder->latest;
        }
        const int64_t needed = finder->searched + (closed ? 1 : (int64_t)finder->detector.size);
        if (needed > store->end || finder->searched >= limit)
            return NULL;
        finder->examined = 0;
        finder->sighted =
            dsc_detect_chirps(&finder->detector, store, finder->searched, finder->sightings);
        finder->searched += (int64_t)finder->detector.hop;
    }
}
