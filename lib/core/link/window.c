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
    return dsc_pool_status(pool);
}

void dsc_window_release(const dsc_window *window)
{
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

dsc_report dsc_window_take(dsc_window *window, const dsc_piece *piece, dsc_reception reception)
{
    const size_t place = dsc_window_place(window, piece->frame);
    dsc_open_frame *frame = &window->open[place];
    reception.padding = window->frame_bits - piece->bits;
    frame->so_far.report =
        window->receiving->decode(window->state, place, piece, &reception, frame->bits);
    frame->so_far.attempts++;
    frame->so_far.count = piece->bits;
    frame->so_far.symbols += piece->symbols;
    if (window->begun <= piece->frame)
        window->begun = piece->frame + 1;
    return frame->so_far.report;
}

void dsc_window_catch_up(const dsc_window *window, uint64_t frame, dsc_reception side)
{
    const size_t place = dsc_window_place(window, frame);
    dsc_open_frame *open = &window->open[place];
    side.padding = window->frame_bits - open->so_far.count;
    open->so_far.report = window->receiving->catch_up(window->state, place, &side, open->bits);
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
