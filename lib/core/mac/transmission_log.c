/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tells the observer of each transmission of a frame, once. A frame that waits for its side
 * information is tried later than it is heard, so a transmission is held until then. */
#include "mac/harq_receiver.h"

static void tell(const dsc_steering *steering, dsc_transmission *held)
{
    if (held->symbols > 0 && steering->observer.observe)
        steering->observer.observe(steering->observer.context, held);
    held->symbols = 0;
}

void dsc_note_transmission(dsc_harq_receiver *harq, const dsc_rv *rv, size_t side_bits)
{
    dsc_transmission *held = &harq->untold[dsc_window_process(&harq->window, rv->frame)];
    const dsc_delivery *so_far = dsc_window_frame(&harq->window, rv->frame);
    if (rv->symbols > 0) {
        tell(harq->steering, held);
        *held = (dsc_transmission){.time = harq->answer_time,
                                   .burst = harq->steering->answers - 1,
                                   .sender = harq->steering->address,
                                   .frame = rv->frame,
                                   .attempt = so_far->attempts - 1,
                                   .scheme = harq->scheme,
                                   .mode = dsc_mode_of_rv(harq->window.scheme, rv),
                                   .bits = rv->bits,
                                   .symbols = rv->symbols,
                                   .total_symbols = so_far->symbols,
                                   .report = so_far->report};
        if (harq->window.scheme->is_rateless) {
            held->shaped = (int)rv->form.increment.stretch.modulation != held->mode;
            held->design = rv->form.increment.design;
            held->lag = 1;
        } else {
            held->partial = rv->form.attempt.partial;
            held->lag = rv->form.attempt.lag;
        }
    }
    held->side_bits = side_bits < rv->bits ? side_bits : rv->bits;
}

void dsc_tell_of_transmission(dsc_harq_receiver *harq, uint64_t frame)
{
    dsc_transmission *held = &harq->untold[dsc_window_process(&harq->window, frame)];
    const dsc_report heard = held->report;
    held->report = dsc_window_frame(&harq->window, frame)->report;
    if (heard.noise_power > 0) { /* a later try has no symbols of its own to measure */
        held->report.noise_power = heard.noise_power;
        held->report.snr_db = heard.snr_db;
        held->report.fading = heard.fading;
        held->report.erased_symbols = heard.erased_symbols;
    }
    tell(harq->steering, held);
}
