/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/rate_search.h"

#include "base/fail.h"
#include "phy/format1/burst_receiver.h"
#include "phy/format3/packet_modem.h"

#include <string.h>

/* Noise passes a header's CRC now and then, so one of an unknown version proves nothing. */
#define FEWEST_UNKNOWN_HEADERS 2

typedef struct {
    dsc_burst_receiver *one_way; /* one of these two is NULL */
    dsc_packet_modem *two_way;
    dsc_found_rate found;
    dsc_complex symbols[DSC_KEPT_SYMBOLS];
} candidate;

struct dsc_rate_search {
    dsc_pool pool;
    candidate *candidates;
    size_t count;
};

static dsc_status init(candidate *self, double sps, bool is_two_way, dsc_pool *pool)
{
    self->found.sps = sps;
    if (!is_two_way)
        return dsc_burst_receiver_create(sps, &self->one_way);
    self->two_way = DSC_TAKE(pool, dsc_packet_modem, 1);
    DSC_TRY(dsc_pool_status(pool));
    return dsc_packet_modem_init(self->two_way, sps, DSC_MIN_SPS, 1, pool);
}

dsc_status dsc_rate_search_create(const double *candidates, size_t count, bool is_two_way,
                                  dsc_rate_search **search)
{
    dsc_pool pool = {0};
    dsc_rate_search *made = DSC_TAKE(&pool, dsc_rate_search, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->candidates = DSC_TAKE(&pool, candidate, count);
    made->pool = pool;
    dsc_status status = dsc_pool_status(&pool);
    for (; status == DSC_OK && made->count < count; made->count++)
        status =
            init(&made->candidates[made->count], candidates[made->count], is_two_way, &made->pool);
    if (status == DSC_OK)
        *search = made;
    else
        dsc_rate_search_destroy(made);
    return status;
}

void dsc_rate_search_destroy(dsc_rate_search *search)
{
    if (!search)
        return;
    for (size_t i = 0; i < search->count; i++) {
        dsc_burst_receiver_destroy(search->candidates[i].one_way);
        if (search->candidates[i].two_way)
            dsc_packet_modem_release(search->candidates[i].two_way);
    }
    dsc_pool_release(search->pool);
}

/* This and listen_for_hello() return the best SNR received, in dB, or NAN if there was no burst. */
static double listen_for_bursts(candidate *self, const dsc_complex *samples, size_t count)
{
    if (count == 0)
        dsc_burst_receiver_close(self->one_way);
    self->found = (dsc_found_rate){self->found.sps, .figures = dsc_burst_figures_of(self->one_way)};
    dsc_received_burst *first = &self->found.first;
    double best = NAN;
    size_t done = 0;
    do {
        done += dsc_burst_receiver_push(self->one_way, samples + done, count - done);
        for (dsc_received_burst heard; dsc_burst_receive(self->one_way, &heard);) {
            if (isnan(best)) {
                *first = heard;
                first->count = heard.count < DSC_KEPT_SYMBOLS ? heard.count : DSC_KEPT_SYMBOLS;
                first->symbols =
                    memcpy(self->symbols, heard.symbols, first->count * sizeof *samples);
                first->gains = NULL;
            }
            best = fmax(best, heard.snr_db);
        }
    } while (done < count);
    const uint64_t unknown = dsc_burst_counts_of(self->one_way)->other_versions;
    return isnan(best) && unknown >= FEWEST_UNKNOWN_HEADERS ? 0 : best;
}

static double listen_for_hello(const candidate *self, const dsc_complex *samples, size_t count)
{
    double best = NAN;
    for (size_t done = 0; done < count;) {
        done += dsc_packet_modem_push(self->two_way, samples + done, count - done, NULL);
        dsc_packet packet;
        for (dsc_found_packet found; dsc_find_packet(self->two_way, &found);)
            if (found.header.kind == DSC_HELLO && found.header.length == 0 &&
                dsc_receive_packet(self->two_way, &found, &packet))
                best = fmax(best, packet.snr_db);
    }
    return best;
}

/* A nearly correct rate may decode a header too, but at a lower SNR, so the highest SNR wins. */
const dsc_found_rate *dsc_rate_search_push(dsc_rate_search *search, const dsc_complex *samples,
                                           size_t count)
{
    const dsc_found_rate *best = NULL;
    double highest = -INFINITY;
    for (candidate *each = search->candidates; each < search->candidates + search->count; each++) {
        const double snr_db = each->one_way ? listen_for_bursts(each, samples, count)
                                            : listen_for_hello(each, samples, count);
        if (snr_db >= highest) {
            highest = snr_db;
            best = &each->found;
        }
    }
    return best;
}

bool dsc_rate_search_is_in_a_burst(const dsc_rate_search *search)
{
    for (size_t i = 0; i < search->count; i++)
        if (search->candidates[i].one_way && dsc_burst_is_under_way(search->candidates[i].one_way))
            return true;
    return false;
}
