/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/adaptation/simulate_link.h"

#include "base/bits.h"
#include "base/fail.h"
#include "base/random.h"
#include "sim/error_rates/simulate.h"
#include "sim/error_rates/test_bench.h"

#define LONGEST_DELAY 64

typedef struct {
    dsc_test_bench bench;
    dsc_selector *selector;
    dsc_sender *sender;
    dsc_receiver *receiver;
    uint64_t position;
    dsc_feedback under_way[LONGEST_DELAY + 1];
} closed_loop;

static dsc_status init(closed_loop *loop, const dsc_link_simulation *simulation)
{
    const long frame_bits = simulation->frame_bits;
    DSC_TRY(dsc_check_range("feedback_loss", simulation->feedback_loss, 0, 1));
    DSC_TRY(dsc_check_range("feedback_delay", simulation->feedback_delay, 0, LONGEST_DELAY));
    DSC_TRY(dsc_check_range("patience", (double)simulation->patience, 1, INFINITY));
    DSC_TRY(dsc_selector_create(&simulation->selector, frame_bits, &loop->selector));
    DSC_TRY(dsc_sender_create(simulation->scheme, frame_bits, LONGEST_DELAY + 1,
                              simulation->patience, &loop->sender));
    const dsc_receiver_settings settings = {
        simulation->scheme,     frame_bits, loop->selector,
        simulation->modulation, false,      simulation->fixed_point};
    DSC_TRY(dsc_receiver_create(&settings, &loop->receiver));
    const size_t most_symbols = dsc_receiver_most_symbols(loop->receiver);
    return dsc_test_bench_init(&loop->bench, (size_t)frame_bits, most_symbols,
                               simulation->crossover, &simulation->channel);
}

static dsc_feedback send_forward(closed_loop *loop)
{
    dsc_header header;
    const dsc_complex *symbols = NULL;
    const size_t count = dsc_sender_transmit(loop->sender, &header, &symbols);
    dsc_test_bench_draw(&loop->bench, header.frame);
    const dsc_reception reception =
        dsc_test_bench_send(&loop->bench, symbols, count, header.sequence, loop->position);
    loop->position += count;

    dsc_report report;
    dsc_feedback feedback = {0};
    dsc_receiver_announce(loop->receiver, &header);
    dsc_receiver_take(loop->receiver, &reception, &report, &feedback);
    return feedback;
}

static void check_deliveries(const closed_loop *loop, dsc_link_tally *tally)
{
    while (dsc_receiver_is_ready(loop->receiver)) {
        const dsc_delivery delivery = dsc_receiver_deliver(loop->receiver, &(dsc_reception){0});
        dsc_test_bench_draw(&loop->bench, delivery.frame);
        tally->frames_delivered += delivery.report.crc_ok;
        tally->undetected_errors +=
            delivery.report.crc_ok &&
            dsc_count_bit_errors(delivery.bits, loop->bench.bits, delivery.count) > 0;
    }
}

static void run(closed_loop *loop, const dsc_link_simulation *simulation, uint64_t frames,
                dsc_link_tally *tally)
{
    dsc_rng rng = dsc_rng_make(simulation->channel.seed, DSC_FOR_FEEDBACK);
    const uint64_t places = (uint64_t)simulation->feedback_delay + 1;
    uint64_t added = 0;
    for (uint64_t sent = 0;;) {
        for (; added < frames && dsc_sender_has_room(loop->sender); added++) {
            dsc_test_bench_draw(&loop->bench, added);
            dsc_sender_add(loop->sender, loop->bench.bits, loop->bench.frame_bits);
        }
        const dsc_sender_state state = dsc_sender_state_of(loop->sender);
        if (state == DSC_SENDER_IDLE || state == DSC_SENDER_GAVE_UP)
            break;
        if (state == DSC_SENDER_WAITING)
            dsc_sender_time_out(loop->sender);
        loop->under_way[sent++ % places] = send_forward(loop);
        check_deliveries(loop, tally);
        if (sent >= places && dsc_rng_draw(&rng) >= simulation->feedback_loss * 0x1p32)
            dsc_sender_hear(loop->sender, &loop->under_way[sent % places]);
    }
    dsc_receiver_close(loop->receiver);
    check_deliveries(loop, tally);
    tally->sender = *dsc_sender_counts_of(loop->sender);
}

dsc_status dsc_simulate_link(const dsc_link_simulation *simulation, uint64_t frames,
                             dsc_link_tally *tally)
{
    *tally = (dsc_link_tally){0};
    closed_loop loop = {0};
    const dsc_status status = init(&loop, simulation);
    if (status == DSC_OK)
        run(&loop, simulation, frames, tally);
    dsc_test_bench_release(&loop.bench);
    dsc_receiver_destroy(loop.receiver);
    dsc_sender_destroy(loop.sender);
    dsc_selector_destroy(loop.selector);
    return status;
}
