#include "link/connection/collector.h"

#include "base/fail.h"
#include "link/connection/packet.h"
#include "link/connection/symbol_order.h"

/* Bounds the receiver's memory: soft buffers are up to 36 bytes for each bit of the window. */
#define WINDOW_BITS (3 << 20)

dsc_status dsc_collector_init(dsc_collector *collector, const dsc_offer *offer, dsc_store store,
                              dsc_decoding decoding)
{
    DSC_TRY(dsc_check_offer(offer, &collector->content, &collector->frames));
    collector->store = store;
    collector->model = dsc_source_model_of(offer->model);
    const dsc_selector_settings selection = dsc_selector_defaults();
    DSC_TRY(dsc_selector_create(&selection, offer->frame_bits, &collector->selector));

    const double places = fmin(fmin(WINDOW_BITS / (double)offer->frame_bits, DSC_MOST_PIECES),
                               fmax((double)collector->frames, 1));
    const size_t most_tries = (size_t)fmin(places, DSC_MOST_TRIES);
    size_t workers = 1;
    DSC_TRY(dsc_crew_size_for(decoding.threads, (size_t)offer->frame_bits, &workers));
    const dsc_receiving_settings settings = {{offer->scheme, offer->frame_bits, collector->selector,
                                              NULL, collector->model->is_exact,
                                              decoding.fixed_point},
                                             offer->generators,
                                             (size_t)places,
                                             DSC_LONGEST_ANSWER,
                                             workers < most_tries ? workers : most_tries};
    DSC_TRY(dsc_window_init(&collector->window, &settings, &collector->pool));
    collector->symbols = DSC_TAKE(&collector->pool, dsc_complex, DSC_LONGEST_ANSWER);
    collector->gains = DSC_TAKE(&collector->pool, dsc_complex, DSC_LONGEST_ANSWER);
    for (size_t i = 0; i < most_tries; i++)
        collector->sides[i] = DSC_TAKE(&collector->pool, float, (size_t)offer->frame_bits);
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

/* A prediction holds only until the next, so it is copied. */
static void begin_try(dsc_collector *collector, dsc_piece piece, dsc_reception reception)
{
    void *own = collector->sides[collector->try_count];
    if (reception.side_soft)
        reception.side_soft =
            memcpy(own, reception.side_soft, reception.side_count * sizeof(float));
    else if (reception.side_bits)
        reception.side_bits = memcpy(own, reception.side_bits, reception.side_count);
    dsc_try *attempt = &collector->tries[collector->try_count];
    *attempt = (dsc_try){.piece = piece, .reception = reception};
    const bool can_decode = dsc_window_hear(&collector->window, attempt);
    collector->awaits_side[attempt->place] = !can_decode;
    collector->try_count += can_decode;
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
    collector->model->predict(collector->predictor, piece->frame, &reception);
    begin_try(collector, *piece, reception);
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

static bool has_room_to_try(const dsc_collector *collector)
{
    return collector->try_count < DSC_MOST_TRIES && collector->try_count < collector->window.places;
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

void dsc_collector_work(dsc_collector *collector)
{
    /* Storing comes first, since it lets later frames of the same answer be predicted. */
    if (can_store(collector)) {
        store_frame(collector);
        return;
    }
    collector->try_count = 0;
    if (collector->taken < collector->answered.count) {
        while (has_room_to_try(collector) && collector->taken < collector->answered.count)
            take_piece(collector);
    } else {
        while (has_room_to_try(collector) && catch_up(collector)) {
        }
    }
    dsc_window_decode(&collector->window, collector->tries, collector->try_count);
    for (size_t i = 0; i < collector->try_count; i++)
        collector->frames_decoded += collector->tries[i].report.crc_ok;
}
