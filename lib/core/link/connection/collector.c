#include "link/connection/collector.h"

#include "base/fail.h"
#include "link/connection/packet.h"
#include "link/connection/symbol_order.h"

/* Bounds the receiver's memory: soft buffers are up to 36 bytes for each bit of the window. */
#define WINDOW_BITS (3 << 20)

dsc_status dsc_collector_init(dsc_collector *collector, const dsc_offer *offer, dsc_store store)
{
    DSC_TRY(dsc_check_offer(offer, &collector->content, &collector->frames));
    collector->store = store;
    collector->model = dsc_source_model_of(offer->model);
    const dsc_selector_settings selection = dsc_selector_defaults();
    DSC_TRY(dsc_selector_create(&selection, offer->frame_bits, &collector->selector));

    const double places = fmin(fmin(WINDOW_BITS / (double)offer->frame_bits, DSC_MOST_PIECES),
                               fmax((double)collector->frames, 1));
    const dsc_receiving_settings settings = {
        {offer->scheme, offer->frame_bits, collector->selector, NULL, collector->model->is_exact},
        offer->generators,
        (size_t)places,
        DSC_LONGEST_ANSWER};
    DSC_TRY(dsc_window_init(&collector->window, &settings, &collector->pool));
    collector->symbols = DSC_TAKE(&collector->pool, dsc_complex, DSC_LONGEST_ANSWER);
    collector->gains = DSC_TAKE(&collector->pool, dsc_complex, DSC_LONGEST_ANSWER);
    collector->predictor = dsc_pool_take(&collector->pool, 1, collector->model->predictor_size);
    DSC_TRY(dsc_pool_status(&collector->pool));
    return collector->model->init_predictor(collector->predictor, &collector->content,
                                            &collector->pool);
}

void dsc_collector_start(dsc_collector *collector, dsc_reader side, double snr_db, size_t symbols)
{
    const dsc_window *window = &collector->window;
    window->receiving->hear_probe(window->state, symbols, 1, &(dsc_report){.snr_db = snr_db});
    collector->model->start(collector->predictor, side);
    dsc_digester_start(&collector->digester);
}

void dsc_collector_release(dsc_collector *collector)
{
    if (collector->predictor && collector->model->release_predictor)
        collector->model->release_predictor(collector->predictor);
    dsc_window_release(&collector->window);
    dsc_selector_destroy(collector->selector);
    dsc_pool_release(collector->pool);
    memset(collector, 0, sizeof *collector);
}

void dsc_collector_queue(dsc_collector *collector, const dsc_request *request,
                         const dsc_complex *symbols, const dsc_complex *gains)
{
    collector->answered = *request;
    collector->answer = (dsc_reception){.symbols = symbols, .gains = gains, .rough_gains = true};
    collector->answer_symbols = collector->taken = 0;
    for (size_t i = 0; i < request->count; i++) {
        collector->is_queued[dsc_window_place(&collector->window, request->pieces[i].frame)] = true;
        collector->answer_symbols += request->pieces[i].symbols;
    }
}

/* Gains are refined while they are still in the order of time. */
static void unpack_answer(dsc_collector *collector)
{
    dsc_reception *answer = &collector->answer;
    dsc_window_refine_gains(&collector->window, collector->answered.pieces,
                            collector->answer_symbols, answer);
    dsc_symbol_order order = dsc_symbol_order_of(collector->answer_symbols);
    for (size_t i = 0; i < collector->answer_symbols; i++) {
        const size_t place = dsc_next_place(&order);
        collector->symbols[i] = answer->symbols[place];
        collector->gains[i] = answer->gains[place];
    }
    *answer = (dsc_reception){.symbols = collector->symbols, .gains = collector->gains};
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
    if (dsc_window_is_decoded(window, piece->frame))
        return;
    collector->awaits_side[place] =
        !collector->model->predict(collector->predictor, piece->frame, &reception);
    collector->frames_decoded += dsc_window_take(window, piece, reception).crc_ok;
}

static void store_frame(dsc_collector *collector)
{
    collector->is_queued[dsc_window_place(&collector->window, collector->window.next)] = false;
    const dsc_delivery delivery = dsc_window_deliver(&collector->window, &(dsc_reception){0});
    const dsc_span span = collector->model->accept(collector->predictor, delivery.bits);
    if (span.count == 0)
        return;
    dsc_digester_add(&collector->digester, span);
    collector->has_failed_to_store =
        !collector->store.write(collector->store.context, span.bytes, span.count);
}

/* A frame that was heard early and can now be predicted, or `frames`. */
static uint64_t frame_to_catch_up(const dsc_collector *collector, dsc_reception *side)
{
    const dsc_window *window = &collector->window;
    for (uint64_t frame = window->next; frame < window->begun; frame++)
        if (collector->awaits_side[dsc_window_place(window, frame)])
            return collector->model->predict(collector->predictor, frame, side) ? frame
                                                                                : collector->frames;
    return collector->frames;
}

static bool can_store(const dsc_collector *collector)
{
    return !dsc_collector_is_complete(collector) &&
           dsc_window_is_decoded(&collector->window, collector->window.next);
}

bool dsc_collector_has_work(const dsc_collector *collector)
{
    return !collector->has_failed_to_store &&
           (can_store(collector) || collector->taken < collector->answered.count ||
            frame_to_catch_up(collector, &(dsc_reception){0}) < collector->frames);
}

void dsc_collector_work(dsc_collector *collector)
{
    /* Storing comes first, since it lets later frames of the same answer be predicted. */
    if (can_store(collector)) {
        store_frame(collector);
    } else if (collector->taken < collector->answered.count) {
        take_piece(collector);
    } else {
        dsc_reception side = {0};
        const uint64_t frame = frame_to_catch_up(collector, &side);
        collector->awaits_side[dsc_window_place(&collector->window, frame)] = false;
        dsc_window_catch_up(&collector->window, frame, side);
        collector->frames_decoded += dsc_window_is_decoded(&collector->window, frame);
    }
}
