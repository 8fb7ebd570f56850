/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/error_rates/radio_link.h"

#include "base/fail.h"

#define NUMBERS (1 << 18)
/* A burst that is further on than this, or behind, is from a sender that has begun again. */
#define MOST_MISSED 4096
#define PROBE_SYMBOLS 4096
/* One burst measures the noise to 0.14 dB, and this mean of them to 0.03 dB. */
#define NOISE_WEIGHT 0.1

dsc_status dsc_radio_link_create(const dsc_radios *radios, dsc_radio_link **link)
{
    dsc_pool pool = {0};
    dsc_radio_link *made = DSC_TAKE(&pool, dsc_radio_link, 1);
    if (!made)
        return dsc_pool_status(&pool);
    *made =
        (dsc_radio_link){.pool = pool, .radios = *radios, .round = NUMBERS, .is_interrupted = true};
    dsc_status status =
        dsc_burst_transmitter_create(radios->sps, radios->amplitude, &made->transmitter);
    if (status == DSC_OK)
        status = dsc_burst_receiver_create(radios->sps, &made->receiver);
    if (status == DSC_OK)
        *link = made;
    else
        dsc_radio_link_destroy(made);
    return status;
}

void dsc_radio_link_destroy(dsc_radio_link *link)
{
    if (!link)
        return;
    dsc_burst_transmitter_destroy(link->transmitter);
    dsc_burst_receiver_destroy(link->receiver);
    dsc_pool_release(link->pool);
}

static dsc_status radio_failure(void)
{
    return DSC_FAIL(DSC_INVALID, "the radio failed");
}

static dsc_status send(const dsc_radio_link *link, const dsc_complex *payload, size_t symbols)
{
    const dsc_burst burst = {.kind = DSC_DSTTCM_BURST,
                             .payload_symbols = symbols,
                             .header = {.sequence = link->radios.signature,
                                        .frame = link->number,
                                        .oldest = link->number,
                                        .mode = 1,
                                        .bits = 1}};
    const dsc_complex *samples = NULL;
    size_t count = 0;
    DSC_TRY(dsc_burst_transmit(link->transmitter, &burst, payload, &samples, &count));
    return link->radios.send(link->radios.context, samples, count) ? DSC_OK : radio_failure();
}

/* What the old receiver holds would be joined to what comes after the gap. */
static dsc_status start_after_gap(dsc_radio_link *link)
{
    dsc_burst_receiver *fresh = NULL;
    DSC_TRY(dsc_burst_receiver_create(link->radios.sps, &fresh));
    dsc_burst_receiver_destroy(link->receiver);
    link->receiver = fresh;
    link->is_interrupted = true;
    return DSC_OK;
}

/* Leaves it holding a burst, unless the host's patience ends first. */
static dsc_status await_burst(dsc_radio_link *link)
{
    for (bool is_new_wait = true; !link->is_holding;) {
        if (link->unread_count == 0 && !link->may_have_more) {
            const dsc_listen_result result = link->radios.listen(
                link->radios.context, is_new_wait, &link->unread, &link->unread_count);
            is_new_wait = false;
            if (result == DSC_RADIO_FAILED)
                return radio_failure();
            if (result == DSC_WAITED_IN_VAIN)
                return DSC_OK;
            if (result == DSC_HEARD_A_GAP)
                DSC_TRY(start_after_gap(link));
        }
        const size_t taken =
            dsc_burst_receiver_push(link->receiver, link->unread, link->unread_count);
        link->unread += taken;
        link->unread_count -= taken;
        link->may_have_more = dsc_burst_receive(link->receiver, &link->held);
        link->is_holding = link->may_have_more && link->held.count > 0;
        if (link->is_holding && link->held.burst.header.sequence != link->radios.signature) {
            link->is_holding = false;
            if (!link->radios.send)
                return DSC_FAIL(DSC_INVALID,
                                "a sender is heard, but with another seed or other settings");
        }
    }
    const double noise_power = pow(10, -link->held.snr_db / 10);
    link->noise_power +=
        (link->noise_power > 0 ? NOISE_WEIGHT : 1) * (noise_power - link->noise_power);
    return DSC_OK;
}

static uint64_t bursts_ahead(const dsc_radio_link *link)
{
    return (link->held.burst.header.frame % NUMBERS + link->round - link->number) % link->round;
}

dsc_status dsc_radio_link_carry(dsc_radio_link *link, const dsc_complex *payload, size_t symbols,
                                const dsc_received_burst **heard)
{
    *heard = NULL;
    if (link->radios.send)
        DSC_TRY(send(link, payload, symbols));
    while (link->radios.listen) {
        if (!link->is_holding)
            DSC_TRY(await_burst(link));
        if (!link->is_holding || bursts_ahead(link) <= MOST_MISSED)
            break;
        /* On one host it is an earlier burst, which came too late. */
        link->is_holding = false;
        if (!link->radios.send) {
            link->is_interrupted = true;
            break;
        }
    }
    if (link->is_holding && (link->radios.send || bursts_ahead(link) == 0)) {
        *heard = bursts_ahead(link) == 0 && link->held.count == symbols ? &link->held : NULL;
        link->is_holding = false;
    }
    link->number = (link->number + 1) % link->round;
    return DSC_OK;
}

dsc_status dsc_radio_link_begin_frame(dsc_radio_link *link, unsigned hops, uint64_t *frame)
{
    if (link->radios.send && link->radios.listen) {
        link->is_interrupted = false;
        return DSC_OK;
    }
    link->round = (uint64_t)hops * DSC_FRAMES_IN_A_ROUND;
    while (link->radios.listen && link->is_interrupted) {
        link->is_holding = false;
        DSC_TRY(await_burst(link));
        link->number = link->held.burst.header.frame % NUMBERS % link->round;
        link->is_interrupted = !link->is_holding || link->number % hops != 0;
    }
    link->is_interrupted = false;
    *frame = link->number / hops;
    return DSC_OK;
}

dsc_status dsc_radio_link_probe(dsc_radio_link *link, int bursts, double *snr_db)
{
    dsc_complex payload[PROBE_SYMBOLS];
    for (size_t i = 0; i < PROBE_SYMBOLS; i++)
        payload[i] = (dsc_complex){1, 0};
    double sum = 0;
    int count = 0;
    for (int i = 0; i < bursts; i++) {
        const dsc_received_burst *heard = NULL;
        link->is_holding = false;
        if (link->radios.send) {
            DSC_TRY(dsc_radio_link_carry(link, payload, PROBE_SYMBOLS, &heard));
        } else {
            DSC_TRY(await_burst(link));
            heard = link->is_holding ? &link->held : NULL;
        }
        sum += heard ? pow(10, -heard->snr_db / 10) : 0;
        count += heard != NULL;
    }
    link->is_interrupted = true;
    link->noise_power = count > 0 ? sum / count : 0;
    *snr_db = count > 0 ? -10 * log10(link->noise_power) : NAN;
    return DSC_OK;
}
