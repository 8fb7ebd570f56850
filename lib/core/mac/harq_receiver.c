/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/harq_receiver.h"

#include "base/complex.h"
#include "base/fail.h"
#include "harq/selector/selector.h"
#include "phy/format3/channel_interleaver.h"

/* A frame holds a soft buffer, of up to 32 bytes for each bit, until it has decoded. With exact
 * side information the whole window may wait for that. Otherwise few do, and the window can span
 * the three trains that a frame's top-up may take at a high rate. */
#define SHORT_WINDOW_BITS (3 << 20)
#define LONG_WINDOW_BITS (24 << 20)
/* In symbols: a burst that shows the channel well, and how many of its gains are looked at. */
#define LONG_BURST 2048
#define FADING_SAMPLE 512
/* The worst case, for sizing the thread pool: DSTTCM has a decoder for each mode. */
#define DECODERS_OF_A_WORKER (DSC_LINK_MODES - 1)

dsc_status dsc_harq_receiver_init(dsc_harq_receiver *harq, const dsc_offer *offer,
                                  dsc_decoding decoding)
{
    DSC_TRY(dsc_check_offer(offer, &harq->terms));
    const dsc_terms_of_offer *terms = &harq->terms;
    harq->frames = offer->stream ? 0 : terms->frames;
    harq->allowed = UINT64_MAX;
    harq->terms.content.segments = &harq->segments;
    harq->scheme = offer->scheme;
    harq->steering = decoding.steering;
    const dsc_adaptation *adaptation = &decoding.adaptation;
    DSC_TRY(dsc_selector_create(adaptation->selector, offer->frame_bits, &harq->selector));

    const double most_open = dsc_has_segments_of_any_length(offer->model)
                                 ? INFINITY
                                 : (double)terms->frames * (offer->stream ? DSC_OPEN_PICTURES : 1);
    const bool is_long = dsc_harq_of(offer->scheme)->is_rateless && !terms->model->is_exact;
    const double processes =
        fmin(fmin((is_long ? LONG_WINDOW_BITS : SHORT_WINDOW_BITS) / (double)offer->frame_bits,
                  DSC_MOST_RVS),
             fmax(most_open, 1));
    size_t workers = 1;
    DSC_TRY(dsc_thread_pool_size_for(decoding.threads,
                                     DECODERS_OF_A_WORKER * (size_t)offer->frame_bits, &workers));
    /* The caller's thread has the modem to run, so it is not counted. */
    harq->has_helpers = workers > 1 && processes > 1;
    workers =
        harq->has_helpers ? (size_t)fmin(fmin((double)workers, processes) + 1, DSC_MAX_THREADS) : 1;
    const dsc_receiving_settings settings = {{offer->scheme, offer->frame_bits, harq->selector,
                                              adaptation->modulation, terms->model->is_exact,
                                              decoding.fixed_point},
                                             {offer->scheme, terms->lengths, offer->generators},
                                             (size_t)processes,
                                             DSC_LONGEST_ANSWER,
                                             workers,
                                             adaptation->fixed};
    DSC_TRY(dsc_window_init(&harq->window, &settings, &harq->pool));
    harq->symbols = DSC_TAKE(&harq->pool, dsc_complex, DSC_LONGEST_ANSWER);
    harq->gains = DSC_TAKE(&harq->pool, dsc_complex, DSC_LONGEST_ANSWER);
    for (size_t i = 0; i < settings.processes; i++)
        harq->sides[i] = dsc_pool_reserve(&harq->pool, (size_t)offer->frame_bits, sizeof(float));
    harq->frame = DSC_TAKE(&harq->pool, uint8_t, (size_t)offer->frame_bits);
    harq->predictor = dsc_pool_take(&harq->pool, 1, terms->model->predictor_size);
    DSC_TRY(dsc_pool_status(&harq->pool));
    return terms->model->init_predictor(harq->predictor, &terms->content, harq->window.thread_pool,
                                        &harq->pool);
}

void dsc_harq_receiver_start(dsc_harq_receiver *harq, const dsc_subkey *key, const dsc_sides *sides,
                             double snr_db, size_t symbols)
{
    const dsc_window *window = &harq->window;
    /* That starts in its top mode. */
    if (dsc_selector_policy(harq->selector) != DSC_PAPER_POLICY)
        window->receiving->observe_probe(window->state, symbols, 1,
                                         &(dsc_report){.snr_db = snr_db});
    harq->key = *key;
    harq->terms.model->start(harq->predictor, sides);
}

void dsc_harq_receiver_release(dsc_harq_receiver *harq)
{
    dsc_resume_file_close(&harq->resume_file, false);
    dsc_window_release(&harq->window);
    if (harq->predictor && harq->terms.model->release_predictor)
        harq->terms.model->release_predictor(harq->predictor);
    dsc_selector_destroy(harq->selector);
    dsc_pool_release(harq->pool);
    memset(harq, 0, sizeof *harq);
}

void dsc_harq_receiver_queue(dsc_harq_receiver *harq, dsc_burst_load load, const dsc_packet *answer)
{
    harq->answered.count = load.count;
    memcpy(harq->answered.rvs, load.rvs, load.count * sizeof *load.rvs);
    harq->answer_time = answer->time;
    harq->steering->answers++;
    harq->answer = (dsc_reception){
        .symbols = answer->symbols, .gains = answer->gains, .rough_gains = !answer->has_true_gains};
    const size_t length = answer->header.length;
    /* The modem scales the gains to a mean power of 1. */
    harq->noise = (dsc_noise_estimate){
        pow(10, -answer->snr_db / 10),
        (double)(dsc_occupied_symbols(&dsc_control_mcs_table[answer->header.mcs], length) -
                 length)};
    harq->answer_symbols = load.symbols;
    harq->taken = 0;
    for (size_t i = 0; i < load.count; i++) {
        harq->is_queued[dsc_window_process(&harq->window, load.rvs[i].frame)] = true;
        if (harq->frames_answered <= load.rvs[i].frame)
            harq->frames_answered = load.rvs[i].frame + 1;
    }
}

/* Deinterleaved, its first symbols are a fair sample of all. */
static void observe_burst(dsc_harq_receiver *harq)
{
    dsc_power_sum gains = {.usable = FADING_SAMPLE};
    for (size_t i = 0; i < FADING_SAMPLE; i++) {
        gains.sum += dsc_power(harq->gains[i]);
        gains.sum_of_squares += dsc_power(harq->gains[i]) * dsc_power(harq->gains[i]);
    }
    dsc_report report = {.noise_power = harq->noise.power * gains.sum / FADING_SAMPLE};
    dsc_describe_channel(&gains, &report);
    harq->fade_spread = harq->window.receiving->observe_burst(harq->window.state, &report);
}

/* Refines the channel gains while the symbols are still in time order, and then deinterleaves. */
static void unpack_answer(dsc_harq_receiver *harq)
{
    dsc_reception *answer = &harq->answer;
    dsc_window_refine_gains(&harq->window, harq->answered.rvs, harq->answer_symbols, harq->noise,
                            answer);
    dsc_channel_interleaver interleaver = dsc_channel_interleaver_for(harq->answer_symbols);
    for (size_t i = 0; i < harq->answer_symbols; i++) {
        const size_t position = dsc_next_interleaved(&interleaver);
        harq->symbols[i] = answer->symbols[position];
        harq->gains[i] = answer->gains[position];
    }
    if (harq->answer_symbols >= LONG_BURST && harq->window.receiving->observe_burst)
        observe_burst(harq);
    *answer = (dsc_reception){.symbols = harq->symbols, .gains = harq->gains};
}

/* The frames are encrypted, so the side information must be too. That leaves their conditional
 * entropy as it was, and neither the code nor the model need know. */
static void encrypt_side(const dsc_harq_receiver *harq, dsc_rv rv, const dsc_reception *given,
                         void *side)
{
    const size_t count = given->side_count < rv.bits ? given->side_count : rv.bits;
    if (!given->side_soft) {
        dsc_xor_keystream(&harq->key, rv.frame, side, count);
        return;
    }
    const uint8_t *flips = memset(harq->frame, 0, count);
    dsc_xor_keystream(&harq->key, rv.frame, harq->frame, count);
    float *llrs = side;
    for (size_t i = 0; i < count; i++)
        llrs[i] *= 1 - 2 * (float)flips[i];
}

/* Copies the side information, since the model's next prediction overwrites it. */
static void begin_try(dsc_harq_receiver *harq, dsc_rv rv, dsc_reception reception)
{
    const size_t process = dsc_window_process(&harq->window, rv.frame);
    void *own = harq->sides[harq->window.try_count];
    if (reception.side_soft)
        reception.side_soft =
            memcpy(own, reception.side_soft, reception.side_count * sizeof(float));
    else if (reception.side_bits)
        reception.side_bits = memcpy(own, reception.side_bits, reception.side_count);
    encrypt_side(harq, rv, &reception, own);
    harq->is_tried[process] = dsc_window_begin_try(&harq->window, rv, reception);
    dsc_note_transmission(harq, &rv, reception.side_count);
}

static void take_rv(dsc_harq_receiver *harq)
{
    dsc_window *window = &harq->window;
    const dsc_rv *rv = &harq->answered.rvs[harq->taken];
    if (harq->taken++ == 0)
        unpack_answer(harq);
    dsc_reception reception = harq->answer;
    harq->answer.symbols += rv->symbols;
    harq->answer.gains += rv->symbols;

    const size_t process = dsc_window_process(window, rv->frame);
    if (rv->frame < window->next)
        return;
    harq->is_queued[process] = false;
    if (dsc_window_is_decoded(window, rv->frame) || harq->is_tried[process])
        return;
    harq->terms.model->predict(harq->predictor, rv->frame, &reception);
    begin_try(harq, *rv, reception);
}

/* Decrypts the frames that have passed. They go to the resume file at once, since many may wait
 * behind one that has not. */
static void finish_tries(dsc_harq_receiver *harq)
{
    dsc_window *window = &harq->window;
    harq->frames_decoded += dsc_window_finish_tries(window);
    for (uint64_t frame = window->next; frame < window->begun; frame++) {
        const size_t process = dsc_window_process(window, frame);
        const dsc_decoded_frame decoded = {frame, dsc_window_frame(window, frame)->count,
                                           window->open[process].bits};
        if (harq->is_tried[process] && dsc_window_is_decoded(window, frame)) {
            dsc_xor_keystream(&harq->key, frame, decoded.bits, decoded.count);
            dsc_resume_file_add(&harq->resume_file, decoded);
        }
        if (harq->is_tried[process])
            dsc_tell_of_transmission(harq, frame);
        harq->is_tried[process] = false;
    }
}

static void resume_frame(dsc_harq_receiver *harq)
{
    dsc_window *window = &harq->window;
    dsc_decoded_frame kept = {0, window->frame_bits, harq->frame};
    if (dsc_resume_file_read(&harq->resume_file, &kept) && kept.frame < harq->frames &&
        kept.count == harq->terms.model->bits_of(&harq->terms.content, kept.frame))
        harq->frames_resumed += dsc_window_put_decoded(window, kept.frame, kept.bits, kept.count);
}

static dsc_span deliver_frame(dsc_harq_receiver *harq)
{
    const dsc_source_model *model = harq->terms.model;
    harq->is_queued[dsc_window_process(&harq->window, harq->window.next)] = false;
    const dsc_delivery delivery = dsc_window_deliver(&harq->window, &(dsc_reception){0});
    if (delivery.symbols == 0) /* it was resumed, and the model learns by predicting */
        model->predict(harq->predictor, delivery.frame, &(dsc_reception){0});
    harq->symbols_delivered += delivery.symbols;
    harq->bits_delivered += delivery.count;
    harq->gives_up_next = false;
    harq->has_gap |= !delivery.report.crc_ok;
    const dsc_span span =
        model->accept(harq->predictor, delivery.report.crc_ok ? delivery.bits : NULL);
    return harq->has_gap ? (dsc_span){NULL, 0} : span;
}

/* The first frame that awaits its side information, if that is ready now; otherwise `frames`. */
static uint64_t frame_to_catch_up(const dsc_harq_receiver *harq, dsc_reception *side)
{
    const dsc_window *window = &harq->window;
    for (uint64_t frame = window->next; frame < window->begun; frame++)
        if (dsc_window_awaits_side(window, frame))
            return harq->terms.model->predict(harq->predictor, frame, side) ? frame : harq->frames;
    return harq->frames;
}

static bool can_deliver(const dsc_harq_receiver *harq)
{
    return !dsc_harq_receiver_is_complete(harq) &&
           (harq->gives_up_next || dsc_window_is_decoded(&harq->window, harq->window.next));
}

bool dsc_harq_receiver_has_work(const dsc_harq_receiver *harq)
{
    return harq->resume_file.is_reading || harq->window.try_count > 0 || can_deliver(harq) ||
           harq->taken < harq->answered.count ||
           frame_to_catch_up(harq, &(dsc_reception){0}) < harq->frames;
}

static bool catch_up(dsc_harq_receiver *harq)
{
    dsc_reception side = {0};
    const uint64_t frame = frame_to_catch_up(harq, &side);
    if (frame == harq->frames)
        return false;
    const size_t bits = dsc_window_frame(&harq->window, frame)->count;
    begin_try(harq, (dsc_rv){.frame = frame, .bits = bits}, side);
    return true;
}

bool dsc_harq_receiver_would_wait(const dsc_harq_receiver *harq)
{
    return harq->has_helpers && !dsc_window_tries_are_done(&harq->window);
}

dsc_span dsc_harq_receiver_work(dsc_harq_receiver *harq)
{
    if (harq->window.try_count > 0) {
        finish_tries(harq);
    } else if (can_deliver(harq)) { /* first, since it lets later frames be predicted */
        return deliver_frame(harq);
    } else if (harq->resume_file.is_reading) {
        resume_frame(harq);
    } else if (harq->taken < harq->answered.count) {
        while (harq->taken < harq->answered.count)
            take_rv(harq);
    } else {
        while (catch_up(harq)) {
        }
    }
    return (dsc_span){NULL, 0};
}
