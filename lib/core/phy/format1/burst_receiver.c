/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The burst receiver of air format 1. It holds each burst that is found until all its samples have
 * arrived, or the next burst cuts it short, and then demodulates it. */
#include "phy/format1/burst_receiver.h"

#include "base/fail.h"
#include "phy/format1/frame_synchroniser.h"

/* How long, in symbols, a burst with an implausible frame number waits for the next header to check
 * it. Longer spans more widely spaced bursts, but needs a larger sample buffer. */
#define LONGEST_DOUBT (1 << 17)

struct dsc_burst_receiver {
    dsc_pool pool;
    dsc_burst_patterns patterns;
    dsc_receive_chain chain;
    dsc_frame_synchroniser synchroniser;
    bool closed;

    dsc_found_burst held;
    bool holding, doubtful;
    uint64_t next_frame; /* after the highest so far */
    double previous_start;
    dsc_burst_counts counts;
    /* The marker before the latest `last` burst. The next stream may be found before that is out.
     */
    dsc_end_marker last_marker;
    bool has_released_last;
};

dsc_status dsc_burst_receiver_create_within(double sps, size_t most_payload,
                                            dsc_burst_receiver **receiver)
{
    dsc_pool pool = {0};
    dsc_burst_receiver *made = DSC_TAKE(&pool, dsc_burst_receiver, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    made->synchroniser.chain = &made->chain;
    dsc_burst_patterns_init(&made->patterns);
    const dsc_status status =
        dsc_chain_init(&made->chain, &made->patterns, sps,
                       (dsc_chain_limits){dsc_burst_layout_of(most_payload).symbols,
                                          DSC_PILOT_BLOCK, LONGEST_DOUBT},
                       &made->pool);
    if (status == DSC_OK)
        *receiver = made;
    else
        dsc_burst_receiver_destroy(made);
    return status;
}

dsc_status dsc_burst_receiver_create(double sps, dsc_burst_receiver **receiver)
{
    return dsc_burst_receiver_create_within(sps, DSC_MAX_PAYLOAD, receiver);
}

void dsc_burst_receiver_destroy(dsc_burst_receiver *receiver)
{
    if (!receiver)
        return;
    dsc_chain_release(&receiver->chain);
    dsc_pool_release(receiver->pool);
}

size_t dsc_burst_receiver_push(dsc_burst_receiver *receiver, const dsc_complex *samples,
                               size_t count)
{
    int64_t needed = dsc_synchroniser_earliest(&receiver->synchroniser);
    if (receiver->holding && receiver->held.place.start < (double)needed)
        needed = (int64_t)receiver->held.place.start;
    const size_t taken =
        receiver->closed ? 0 : dsc_chain_push(&receiver->chain, samples, count, needed);
    receiver->counts.bad_samples = receiver->chain.buffer.bad_samples;
    return taken;
}

void dsc_burst_receiver_close(dsc_burst_receiver *receiver)
{
    if (!receiver->closed)
        dsc_sample_buffer_close(&receiver->chain.buffer);
    receiver->closed = true;
}

static double length_of(const dsc_burst_receiver *receiver, const dsc_found_burst *found)
{
    return (double)found->place.layout.symbols * receiver->chain.filter.sps;
}

/* A wrong frame number would make the decoder give up on all the frames before it. So a burst whose
 * number has advanced more than the elapsed time allows is marked doubtful, and is dropped if the
 * next header contradicts it. */
static void hold(dsc_burst_receiver *receiver, const dsc_found_burst *found)
{
    const double missed =
        fmax(found->place.start - receiver->previous_start, 0) / length_of(receiver, found);
    receiver->held = *found;
    if (found->burst.last)
        receiver->last_marker = receiver->synchroniser.marker;
    receiver->holding = true;
    receiver->doubtful = found->burst.kind != DSC_FEEDBACK_BURST && !found->burst.last &&
                         (double)found->burst.header.oldest > (double)receiver->next_frame + missed;
}

static bool contradicts(const dsc_found_burst *next, const dsc_found_burst *held)
{
    return next->burst.kind == held->burst.kind &&
           next->burst.header.frame < held->burst.header.oldest;
}

/* Demodulates the held burst as far as sample `end`. */
static void release(dsc_burst_receiver *receiver, double end, dsc_received_burst *received)
{
    const dsc_found_burst *held = &receiver->held;
    const double slack =
        (double)dsc_demodulator_margin(held->place.layout.symbols) - DSC_PULSE_REACH;
    const double whole_blocks =
        ((end - held->place.start) / receiver->chain.filter.sps + slack) / DSC_PILOT_BLOCK;
    const size_t pilot_blocks = (size_t)fmin(fmax(whole_blocks, DSC_PREAMBLE_BLOCKS),
                                             (double)held->place.layout.pilot_blocks);
    for (int preamble = 0; preamble < DSC_PREAMBLES; preamble++)
        dsc_make_preamble(&receiver->patterns, preamble, &held->word,
                          receiver->chain.demodulator.preambles[preamble]);
    dsc_demodulate(&receiver->chain.demodulator, &receiver->chain.buffer, &held->place,
                   pilot_blocks, received);
    received->burst = held->burst;

    const bool feedback = held->burst.kind == DSC_FEEDBACK_BURST;
    const uint64_t frame = feedback ? held->burst.feedback.next_frame : held->burst.header.frame;
    receiver->synchroniser.near_frame = frame;
    if (!feedback && frame >= receiver->next_frame)
        receiver->next_frame = frame + 1;
    receiver->previous_start = held->place.start;
    receiver->holding = false;
    receiver->has_released_last = held->burst.last;
    receiver->counts.bursts++;
    receiver->counts.cut_short += received->count < held->burst.payload_symbols;
}

/* The sample at which the held burst is demodulated, unless another burst comes first. */
static int64_t due_at(const dsc_burst_receiver *receiver)
{
    const dsc_found_burst *held = &receiver->held;
    const size_t more = receiver->doubtful
                            ? LONGEST_DOUBT
                            : dsc_demodulator_margin(held->place.layout.symbols) - DSC_PULSE_REACH;
    return (int64_t)(held->place.start + length_of(receiver, held)) +
           (int64_t)more * receiver->chain.filter.sps;
}

bool dsc_burst_receive(dsc_burst_receiver *receiver, dsc_received_burst *received)
{
    for (;;) {
        const int64_t due = receiver->holding ? due_at(receiver) : INT64_MAX;
        const dsc_found_burst *next =
            dsc_find_burst(&receiver->synchroniser, due, receiver->closed, &receiver->counts);
        if (next && next->place.layout.symbols > receiver->chain.demodulator.most_symbols)
            continue;
        if (next && receiver->holding && receiver->doubtful && contradicts(next, &receiver->held)) {
            receiver->counts.impossible_headers++;
            receiver->holding = false;
        }
        const bool releasing =
            receiver->holding && (next || receiver->closed || receiver->chain.buffer.end >= due);
        if (releasing)
            release(receiver, next ? next->place.start : (double)receiver->chain.buffer.end,
                    received);
        if (next)
            hold(receiver, next);
        if (releasing || !next)
            return releasing;
    }
}

dsc_end_marker dsc_burst_end_marker_of(const dsc_burst_receiver *receiver)
{
    const dsc_end_marker latest = receiver->synchroniser.marker;
    return receiver->has_released_last && latest.kind == DSC_NO_END_MARKER ? receiver->last_marker
                                                                           : latest;
}

bool dsc_burst_is_under_way(const dsc_burst_receiver *receiver)
{
    return receiver->holding;
}

const dsc_path_figures *dsc_burst_figures_of(const dsc_burst_receiver *receiver)
{
    return &receiver->chain.demodulator.figures;
}

const dsc_burst_counts *dsc_burst_counts_of(const dsc_burst_receiver *receiver)
{
    return &receiver->counts;
}
