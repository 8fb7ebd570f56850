#include "link/window.h"

#include "base/fail.h"

dsc_status dsc_window_init(dsc_window *window, const dsc_receiving_settings *settings,
                           dsc_pool *pool)
{
    DSC_TRY(dsc_check_link_mode(settings->common.scheme, DSC_SILENT));
    window->receiving = dsc_harq_of(settings->common.scheme)->receiving;
    window->frame_bits = (size_t)settings->common.frame_bits;
    window->places = settings->places;
    window->state = dsc_pool_take(pool, 1, window->receiving->size);
    window->open = DSC_TAKE(pool, dsc_open_frame, window->places);
    DSC_TRY(dsc_pool_status(pool));
    DSC_TRY(window->receiving->init(window->state, settings, pool));
    for (size_t i = 0; i < window->places; i++)
        window->open[i].bits = DSC_TAKE(pool, uint8_t, window->frame_bits);
    DSC_TRY(dsc_pool_status(pool));
    return dsc_crew_create(settings->workers, &window->crew);
}

void dsc_window_release(const dsc_window *window)
{
    dsc_crew_destroy(window->crew);
    if (window->state)
        window->receiving->release(window->state);
}

bool dsc_window_is_decoded(const dsc_window *window, uint64_t frame)
{
    return frame < window->next || (frame < window->next + window->places &&
                                    dsc_window_frame(window, frame)->report.crc_ok);
}

void dsc_window_refine_gains(const dsc_window *window, const dsc_piece *first, size_t symbols,
                             dsc_reception *reception)
{
    if (reception->rough_gains && window->receiving->refine_gains)
        reception->gains =
            window->receiving->refine_gains(window->state, first, reception, symbols);
}

bool dsc_window_hear(dsc_window *window, dsc_try *attempt)
{
    const dsc_piece *piece = &attempt->piece;
    attempt->place = dsc_window_place(window, piece->frame);
    dsc_open_frame *frame = &window->open[attempt->place];
    attempt->bits = frame->bits;
    attempt->reception.padding = window->frame_bits - piece->bits;
    attempt->report = (dsc_report){0};
    const bool can_decode = window->receiving->hear(window->state, attempt);
    frame->so_far.report = attempt->report;
    frame->so_far.attempts += piece->symbols > 0;
    frame->so_far.count = piece->bits;
    frame->so_far.symbols += piece->symbols;
    if (window->begun <= piece->frame)
        window->begun = piece->frame + 1;
    return can_decode;
}

typedef struct {
    dsc_task task;
    const dsc_window *window;
    dsc_try *attempt;
} decoding;

static void decode_one(void *context, size_t worker)
{
    const decoding *job = context;
    job->window->receiving->decode(job->window->state, worker, job->attempt);
}

void dsc_window_decode(const dsc_window *window, dsc_try *tries, size_t count)
{
    decoding jobs[DSC_MOST_TRIES];
    for (size_t i = 0; i < count; i++) {
        jobs[i] = (decoding){{.run = decode_one, .context = &jobs[i]}, window, &tries[i]};
        dsc_crew_give(window->crew, &jobs[i].task);
    }
    for (size_t i = 0; i < count; i++)
        dsc_crew_finish(window->crew, &jobs[i].task);
    for (size_t i = 0; i < count; i++) {
        window->receiving->learn(window->state, &tries[i]);
        window->open[tries[i].place].so_far.report = tries[i].report;
    }
}

static void guess_from_side(uint8_t *bits, size_t count, const dsc_reception *side)
{
    for (size_t i = 0; i < count; i++) {
        if (i < side->side_count && side->side_soft)
            bits[i] = side->side_soft[i] > 0;
        else
            bits[i] = i < side->side_count && side->side_bits ? side->side_bits[i] & 1 : 0;
    }
}

dsc_delivery dsc_window_deliver(dsc_window *window, const dsc_reception *side)
{
    const size_t place = dsc_window_place(window, window->next);
    dsc_open_frame *frame = &window->open[place];
    dsc_delivery delivery = frame->so_far;
    delivery.frame = window->next++;
    delivery.bits = frame->bits;
    if (delivery.attempts == 0) {
        delivery.count = window->frame_bits;
        delivery.report = (dsc_report){.crossover = NAN, .noise_power = NAN, .snr_db = NAN};
        guess_from_side(frame->bits, delivery.count, side);
    }
    frame->so_far = (dsc_delivery){0};
    window->receiving->forget(window->state, place);
    return delivery;
}
