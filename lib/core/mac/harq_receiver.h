/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The HARQ receiver for one transfer. It chooses the redundancy versions (RVs) to request, decodes
 * them with the source model's side information, and delivers the content in order. An "answer" is
 * a data burst with some or all of the RVs of one request. */
#ifndef DSC_MAC_HARQ_RECEIVER_H
#define DSC_MAC_HARQ_RECEIVER_H

#include <gnuradio/dsc/core/policy.h>

#include "harq/window.h"
#include "mac/cipher.h"
#include "mac/messages.h"
#include "mac/resume_file.h"
#include "phy/format3/packet.h"

/* What core/policy.h has set. It outlasts a transfer. */
typedef struct {
    dsc_observer observer;
    int address;
    dsc_override choice;
    uint64_t answers; /* heard so far */
} dsc_steering;

/* As in dsc_station_settings. */
typedef struct {
    int threads;
    bool fixed_point;
    dsc_adaptation adaptation; /* its selector is never NULL */
    dsc_steering *steering;
} dsc_decoding;

/* Start from {0}. */
typedef struct dsc_harq_receiver {
    dsc_pool pool;
    dsc_terms_of_offer terms;
    uint64_t frames; /* in all; for a stream, of the segments that have been released */
    dsc_segments segments;
    uint64_t allowed; /* the scheduler's limit: only earlier frames may be requested */
    void *predictor;  /* the source model's state */
    dsc_selector *selector;
    dsc_window window;

    /* The latest answer. The first `taken` of its RVs have gone to their HARQ processes. */
    dsc_request answered;
    dsc_complex *symbols, *gains; /* the answer's, deinterleaved */
    dsc_reception answer;
    dsc_noise_estimate noise; /* from the answer's pilots */
    size_t answer_symbols, taken;
    double answer_time;
    double fade_spread;           /* as observe_burst() of dsc_receiving returns it */
    bool is_queued[DSC_MOST_RVS]; /* by HARQ process: an RV awaits combining */
    uint64_t frames_decoded, symbols_delivered, bits_delivered;
    uint64_t frames_answered; /* one past the highest frame in any answer so far */

    bool has_helpers;            /* threads that decode while the caller does something else */
    bool is_tried[DSC_MOST_RVS]; /* by HARQ process: it is being decoded */
    float *sides[DSC_MOST_RVS];  /* by decoding under way: a copy of its side information */
    dsc_subkey key;              /* of the frames */
    uint8_t *frame;              /* room for one, or for its keystream */
    dsc_resume_file resume_file; /* the caller may open it, before any work */
    uint64_t frames_resumed;
    /* A replay cannot ask for more, so it sets `gives_up_next` to pass over the window's first
     * frame. No content comes out after such a gap. */
    bool gives_up_next, has_gap;

    dsc_link_scheme scheme;
    dsc_steering *steering;
    /* By HARQ process: the latest transmission, until the observer is told. Then its symbols are 0.
     */
    dsc_transmission untold[DSC_MOST_RVS];
} dsc_harq_receiver;

/* Fails if the offer is unusable. Even then it must be released. */
dsc_status dsc_harq_receiver_init(dsc_harq_receiver *harq, const dsc_offer *offer,
                                  dsc_decoding decoding);
/* `snr_db` is the first channel estimate, measured over `symbols`. */
void dsc_harq_receiver_start(dsc_harq_receiver *harq, const dsc_subkey *key, const dsc_sides *sides,
                             double snr_db, size_t symbols);
/* Leaves it as {0}. */
void dsc_harq_receiver_release(dsc_harq_receiver *harq);

/* Queues an answer for decoding. Call it only while no work is pending. The answer's symbols and
 * gains must stay valid until that work is done. */
void dsc_harq_receiver_queue(dsc_harq_receiver *harq, dsc_burst_load load,
                             const dsc_packet *answer);
bool dsc_harq_receiver_has_work(const dsc_harq_receiver *harq);
/* Does one step: resumes or delivers a frame, starts decodings, or waits for them. Returns any
 * content that this completes, which stays valid until the next call. */
dsc_span dsc_harq_receiver_work(dsc_harq_receiver *harq);
/* True if dsc_harq_receiver_work() would only block on the worker threads. */
bool dsc_harq_receiver_would_wait(const dsc_harq_receiver *harq);

static inline bool dsc_harq_receiver_is_complete(const dsc_harq_receiver *harq)
{
    return harq->window.next == harq->frames;
}

/* transmission_log.c: notes an RV that has been combined, with the side information that it had. */
void dsc_note_transmission(dsc_harq_receiver *harq, const dsc_rv *rv, size_t side_bits);
/* Tells the observer of the frame's latest transmission, now that the frame has been tried. */
void dsc_tell_of_transmission(dsc_harq_receiver *harq, uint64_t frame);

/* The airtime limit and the feedback overheads for planning a request, all in symbols. */
typedef struct {
    size_t burst;    /* the most in one burst, though a single RV may exceed it */
    unsigned bursts; /* a count: the most in the answer */
    double exchange; /* fixed overhead of a request and its answer */
    double rv;       /* what each RV adds to the request */
    double idle;     /* the air's, in each exchange */
    double haste;    /* as in dsc_rv_constraints */
} dsc_budget;

/* planner.c: fills in the request's RVs, and returns their total symbols. It changes no state, so a
 * lost request is simply planned again. */
size_t dsc_plan_request(const dsc_harq_receiver *harq, dsc_budget budget, dsc_request *request);

#endif
