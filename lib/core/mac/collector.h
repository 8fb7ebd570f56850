/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Collects one offer's content: it says which pieces to ask for, decodes those that come with the
 * source model's side information, and gives the content in order. */
#ifndef DSC_MAC_COLLECTOR_H
#define DSC_MAC_COLLECTOR_H

#include "harq/window.h"
#include "mac/messages.h"
#include "phy/format3/packet.h"

/* As in dsc_station_settings. */
typedef struct {
    int threads;
    bool fixed_point;
    dsc_adaptation adaptation; /* its selector is never NULL */
} dsc_decoding;

/* Start from {0}. */
typedef struct dsc_collector {
    dsc_pool pool;
    dsc_terms_of_offer terms;
    uint64_t frames;  /* that can be asked for: a stream's caller adds each picture's */
    uint64_t allowed; /* none from this one on is asked for yet */
    void *predictor;
    dsc_selector *selector;
    dsc_window window;

    /* The latest answer, of which `taken` pieces have been heard. */
    dsc_request answered;
    dsc_complex *symbols, *gains; /* the answer's, in the order of its pieces */
    dsc_reception answer;
    dsc_noise_estimate noise; /* by its pilots */
    size_t answer_symbols, taken;
    bool is_queued[DSC_MOST_PIECES]; /* by place: it has a piece that is still to be taken */
    uint64_t frames_decoded;
    uint64_t frames_answered; /* none from this one on has been in an answer */

    bool has_helpers;               /* threads that decode while the caller does something else */
    bool is_tried[DSC_MOST_PIECES]; /* by place: it is with the workers */
    float *sides[DSC_MOST_PIECES];  /* by place: the side information for that */
} dsc_collector;

/* Fails if the offer is unusable. Even then it must be released. */
dsc_status dsc_collector_init(dsc_collector *collector, const dsc_offer *offer,
                              dsc_decoding decoding);
/* `snr_db` is a first measure of the channel, from so many symbols. */
void dsc_collector_start(dsc_collector *collector, const dsc_sides *sides, double snr_db,
                         size_t symbols);
/* Leaves it as {0}. */
void dsc_collector_release(dsc_collector *collector);

/* Only while it has no work. The answer's symbols and gains must stay until it has none again. */
void dsc_collector_queue(dsc_collector *collector, const dsc_request *request,
                         const dsc_packet *answer);
bool dsc_collector_has_work(const dsc_collector *collector);
/* Delivers one frame, or gives some to the workers, or waits for those. Returns any content that
 * this completes, which stays until the next call. */
dsc_span dsc_collector_work(dsc_collector *collector);
/* Whether that would now only wait for other threads, which do as well without it. */
bool dsc_collector_would_wait(const dsc_collector *collector);

static inline bool dsc_collector_is_complete(const dsc_collector *collector)
{
    return collector->window.next == collector->frames;
}

/* All in symbols. */
typedef struct {
    size_t answer;   /* the most to ask for, though one piece may pass it */
    double exchange; /* what a request and its answer cost when empty */
    double piece;    /* what one more piece adds to a request */
} dsc_budget;

/* planner.c: fills in the request's pieces, and returns their symbols. It changes nothing else, so
 * a request that is lost is simply planned again. */
size_t dsc_plan_request(const dsc_collector *collector, dsc_budget budget, dsc_request *request);

#endif
