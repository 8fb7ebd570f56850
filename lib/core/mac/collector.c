/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/collector.h"

#include "base/fail.h"
#include "harq/selector/selector.h"
#include "phy/format3/symbol_order.h"

/* Bounds the receiver's memory: soft buffers are up to 36 bytes for each bit of the window. */
#define WINDOW_BITS (3 << 20)
/* The worst case, for sizing the thread pool: DSTTCM has a decoder for each mode. */
#define DECODERS_OF_A_WORKER (DSC_LINK_MODES - 1)

dsc_status dsc_collector_init(dsc_collector *collector, const dsc_offer *offer,
                              dsc_decoding decoding)
{
    DSC_TRY(dsc_check_offer(offer, &collector->terms));
    const dsc_terms_of_offer *terms = &collector->terms;
    collector->frames = offer->stream ? 0 : terms->frames;
    collector->allowed = UINT64_MAX;
    const dsc_adaptation *adaptation = &decoding.adaptation;
    DSC_TRY(dsc_selector_create(adaptation->selector, offer->frame_bits, &collector->selector));

    const double places =
        fmin(fmin(WINDOW_BITS / (double)offer->frame_bits, DSC_MOST_PIECES),
             fmax((double)terms->frames * (offer->stream ? DSC_OPEN_PICTURES : 1), 1));
    size_t workers = 1;
    DSC_TRY(dsc_crew_size_for(decoding.threads, DECODERS_OF_A_WORKER * (size_t)offer->frame_bits,
                              &workers));
    /* The caller's thread has the modem to run, so it is not counted. */
    collector->has_helpers = workers > 1 && places > 1;
    workers = collector->has_helpers
                  ? (size_t)fmin(fmin((double)workers, places) + 1, DSC_MAX_THREADS)
                  : 1;
    const dsc_receiving_settings settings = {{offer->scheme, offer->frame_bits, collector->selector,
                                              adaptation->modulation, terms->model->is_exact,
                                              decoding.fixed_point},
                                             {offer->scheme, terms->lengths, offer->generators},
                                             (size_t)places,
                                             DSC_LONGEST_ANSWER,
                                             workers,
                                             adaptation->fixed};
    DSC_TRY(dsc_window_init(&collector->window, &settings, &collector->pool));
    collector->symbols = DSC_TAKE(&collector->pool, dsc_complex, DSC_LONGEST_ANSWER);
    collector->gains = DSC_TAKE(&collector->pool, dsc_complex, DSC_LONGEST_ANSWER);
    for (size_t i = 0; i < settings.places; i++)
        collector->sides[i] = DSC_TAKE(&collector->pool, float, (size_t)offer->frame_bits);
    collector->predictor = dsc_pool_take(&collector->pool, 1, terms->model->predictor_size);
    DSC_TRY(dsc_pool_status(&collector->pool));
    return terms->model->init_predictor(collector->predictor, &terms->content,
                                        collector->window.crew, &collector->pool);
}

void dsc_collector_start(dsc_collector *collector, const dsc_sides *sides, double snr_db,
                         size_t symbols)
{
    const dsc_window *window = &collector->window;
    /* That starts in its top mode. */
    if (dsc_selector_policy(collector->selector) != DSC_PAPER_POLICY)
        window->receiving->hear_probe(window->state, symbols, 1, &(dsc_report){.snr_db = snr_db});
    collector->terms.model->start(collector->predictor, sides);
}

void dsc_collector_release(dsc_collector *collector)
{
    dsc_window_release(&collector->window);
    if (collector->predictor && collector->terms.model->release_predictor)
        collector->terms.model->release_predictor(collector->predictor);
    dsc_selector_destroy(collector->selector);
    dsc_pool_release(collector->pool);
    memset(collector, 0, sizeof *collector);
}

void dsc_collector_queue(dsc_collector *collector, const dsc_request *request,
                         const dsc_packet *answer)
{
    collector->answered = *request;
    collector->answer = (dsc_reception){
        .symbols = answer->symbols, .gains = answer->gains, .rough_gains = !answer->has_true_gains};
    const size_t length = answer->header.length;
    /* The modem scales the gains to a mean power of 1. */
    collector->noise = (dsc_noise_estimate){
        pow(10, -answer->snr_db / 10),
        (double)(dsc_occupied_symbols(&dsc_profiles[answer->header.profile], length) - length)};
    collector->answer_symbols = collector->taken = 0;
    for (size_t i = 0; i < request->count; i++) {
        collector->is_queued[dsc_window_place(&collector->window, request->pieces[i].frame)] = true;
        collector->answer_symbols += request->pieces[i].symbols;
        if (collector->frames_answered <= request->pieces[i].frame)
            collector->frames_answered = request->pieces[i].frame + 1;
    }
}

/* Refines the channel gains while the symbols are still in time order, and then deinterleaves. */
static void unpack_answer(dsc_collector *collector)
{
    dsc_reception *answer = &collector->answer;
    dsc_window_refine_gains(&collector->window, collector->answered.pieces,
                            collector->answer_symbols, collector->noise, answer);
    dsc_symbol_order order = dsc_symbol_order_of(collector->answer_symbols);
    for (size_t i = 0; i < collector->answer_symbols; i++) {
        const size_t place = dsc_next_place(&order);
        collector->symbols[i] = answer->symbols[place];
        collector->gains[i] = answer->gains[place];
    }
    *answer = (dsc_reception){.symbols = collector->symbols, .gains = collector->gains};
}

/* Copies the side information, since the model's next prediction overwrites it. */
static void begin_try(dsc_collector *collector, dsc_piece piece, dsc_reception reception)
{
    const size_t place = dsc_window_place(&collector->window, piece.frame);
    void *own = collector->sides[place];
    if (reception.side_soft)
        reception.side_soft =
            memcpy(own, reception.side_soft, reception.side_count * sizeof(float));
    else if (reception.side_bits)
        reception.side_bits = memcpy(own, reception.side_bits, reception.side_count);
    collector->is_tried[place] = dsc_window_begin_try(&collector->window, piece, reception);
}

static void take_piece(dsc_collector *collector)
{
    dsc_window *window = &collector->window;
    const dsc_piece *piece = &collector->answered.pieces[collector->taken];
    if (collector->taken++ == 0)
        unpack_answer(collector);
    dsc_reception reception = collector->answer;
    collector->answer.symbols += piece->symbols;
    collector->answer.gains += piece->symbols;

    const size_t place = dsc_window_place(window, piece->frame);
    if (piece->frame < window->next)
        return;
    collector->is_queued[place] = false;
    if (dsc_window_is_decoded(window, piece->frame) || collector->is_tried[place])
        return;
    collector->terms.model->predict(collector->predictor, piece->frame, &reception);
    begin_try(collector, *piece, reception);
}

static dsc_span deliver_frame(dsc_collector *collector)
{
    collector->is_queued[dsc_window_place(&collector->window, collector->window.next)] = false;
    const dsc_delivery delivery = dsc_window_deliver(&collector->window, &(dsc_reception){0});
    return collector->terms.model->accept(collector->predictor, delivery.bits);
}

/* The first frame that awaits its side information, if that is ready now; otherwise `frames`. */
static uint64_t frame_to_catch_up(const dsc_collector *collector, dsc_reception *side)
{
    const dsc_window *window = &collector->window;
    for (uint64_t frame = window->next; frame < window->begun; frame++)
        if (dsc_window_awaits_side(window, frame))
            return collector->terms.model->predict(collector->predictor, frame, side)
                       ? frame
                       : collector->frames;
    return collector->frames;
}

static bool can_deliver(const dsc_collector *collector)
{
    return !dsc_collector_is_complete(collector) &&
           dsc_window_is_decoded(&collector->window, collector->window.next);
}

bool dsc_collector_has_work(const dsc_collector *collector)
{
    return collector->window.try_count > 0 || can_deliver(collector) ||
           collector->taken < collector->answered.count ||
           frame_to_catch_up(collector, &(dsc_reception){0}) < collector->frames;
}

static bool catch_up(dsc_collector *collector)
{
    dsc_reception side = {0};
    const uint64_t frame = frame_to_catch_up(collector, &side);
    if (frame == collector->frames)
        return false;
    const size_t bits = dsc_window_frame(&collector->window, frame)->count;
    begin_try(collector, (dsc_piece){.frame = frame, .bits = bits}, side);
    return true;
}

bool dsc_collector_would_wait(const dsc_collector *collector)
{
    return collector->has_helpers && !dsc_window_tries_are_done(&collector->window);
}

dsc_span dsc_collector_work(dsc_collector *collector)
{
    if (collector->window.try_count > 0) {
        collector->frames_decoded += dsc_window_finish_tries(&collector->window);
        memset(collector->is_tried, 0, sizeof collector->is_tried);
    } else if (can_deliver(collector)) { /* first, since it lets later frames be predicted */
        return deliver_frame(collector);
    } else if (collector->taken < collector->answered.count) {
        while (collector->taken < collector->answered.count)
            take_piece(collector);
    } else {
        while (catch_up(collector)) {
        }
    }
    return (dsc_span){NULL, 0};
}
