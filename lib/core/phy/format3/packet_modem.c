/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/format3/packet_modem.h"

#include "base/fail.h"
#include "phy/demodulation/clock_recovery.h"

/* In symbols. Preambles that begin this close together are one, detected twice. */
#define SAME_PREAMBLE 8
/* Symbols to wait for after the last one. Only a thousandth of its pulse's energy comes later. */
#define NEEDED_TAIL 1
/* Symbols at the end of a skipped burst that are searched, since the next one's pulses and the
 * detector's lags begin there. */
#define SEARCHED_TAIL 256
/* Clipping is reported only above this SNR. Below it, noise or interference may be what overloads
 * the ADC, and less transmit power would not help. */
#define CLIPPING_SNR_DB 5

dsc_status dsc_packet_modem_init(dsc_packet_modem *modem, double sps, double sending_sps,
                                 double amplitude, dsc_pool *pool)
{
    dsc_packet_patterns_init(&modem->patterns);
    DSC_TRY(
        dsc_modulator_init(&modem->modulator, sending_sps, amplitude, DSC_LONGEST_PACKET, pool));
    modem->message = DSC_TAKE(pool, dsc_complex, DSC_LONGEST_ANSWER);
    modem->latest_start = -INFINITY;
    return dsc_chain_init(&modem->chain, &modem->patterns, sps,
                          (dsc_chain_limits){DSC_LONGEST_PACKET,
                                             dsc_control_mcs_table[DSC_MOST_ROBUST].pilot_block, 0},
                          pool);
}

void dsc_packet_modem_release(const dsc_packet_modem *modem)
{
    dsc_chain_release(&modem->chain);
}

size_t dsc_transmit_packet(const dsc_packet_modem *modem, const dsc_packet *packet,
                           const dsc_complex **samples)
{
    const dsc_packet_header *header = &packet->header;
    const dsc_burst_layout layout = dsc_packet_layout(header);
    const bool is_message = header->kind != DSC_ANSWER && header->length > 0;
    if (is_message)
        dsc_encode_message(header->mcs, packet->bits, header->length, modem->message);
    dsc_make_packet_preamble(&modem->patterns, header, modem->modulator.symbols);
    *samples = modem->modulator.samples;
    return dsc_modulate(
        &modem->modulator, &modem->patterns, &layout, is_message ? modem->message : packet->symbols,
        DSC_RAMP, dsc_guard_symbols(&dsc_control_mcs_table[header->mcs], layout.payload_symbols));
}

size_t dsc_packet_modem_push(dsc_packet_modem *modem, const dsc_complex *samples, size_t count,
                             const dsc_found_packet *held)
{
    return dsc_chain_push(&modem->chain, samples, count,
                          held ? (int64_t)held->place.start : INT64_MAX);
}

static bool read_header(dsc_packet_modem *modem, const dsc_preamble *preamble,
                        dsc_found_packet *found)
{
    *found = (dsc_found_packet){.header.mcs = (unsigned)preamble->shape};
    dsc_fields at = dsc_fields_reading(modem->decoder.bits, DSC_PACKET_HEADER_BITS);
    if (!dsc_decode_message(&modem->decoder, found->header.mcs, preamble->data, NULL,
                            DSC_PACKET_HEADER_BITS))
        return false;
    dsc_fields version = at;
    modem->has_heard_other_version |= dsc_field(&version, DSC_VERSION_BITS, 0) != DSC_LINK_VERSION;
    if (!dsc_packet_header_fields(&at, &found->header))
        return false;
    found->place = (dsc_placed_burst){dsc_packet_layout(&found->header), preamble->start,
                                      preamble->tuning, preamble->centre};
    const double symbols = (double)found->place.layout.symbols * (1 + DSC_LARGEST_DRIFT);
    found->end = (int64_t)(preamble->start + (symbols + NEEDED_TAIL) * modem->chain.filter.sps);
    return true;
}

bool dsc_find_packet(dsc_packet_modem *modem, dsc_found_packet *found)
{
    dsc_receive_chain *chain = &modem->chain;
    dsc_detection detection;
    while (dsc_next_detection(&chain->search, &chain->buffer, INT64_MAX, DSC_EAGERLY, &detection)) {
        dsc_preamble preamble;
        if (!dsc_read_preamble(&chain->search.reader, &chain->buffer, &detection,
                               modem->peer_frequency, &preamble) ||
            fabs(preamble.start - modem->latest_start) <= SAME_PREAMBLE * chain->filter.sps)
            continue;
        const size_t length = dsc_control_mcs_table[preamble.shape].preamble + NEEDED_TAIL;
        const int64_t end = (int64_t)preamble.start + (int64_t)length * chain->filter.sps;
        if (end > chain->buffer.end) {
            dsc_postpone_detection(&chain->search, detection, end);
        } else if (read_header(modem, &preamble, found)) {
            modem->latest_start = preamble.start;
            return true;
        }
    }
    return false;
}

void dsc_skip_packet(dsc_packet_modem *modem, const dsc_found_packet *found)
{
    const double doubt =
        2 * DSC_LARGEST_DRIFT * (double)found->place.layout.symbols + SEARCHED_TAIL;
    dsc_skip_search(&modem->chain.search, found->end - (int64_t)(doubt * modem->chain.filter.sps));
}

bool dsc_receive_packet(dsc_packet_modem *modem, const dsc_found_packet *found, dsc_packet *packet)
{
    const dsc_packet_header *header = &found->header;
    dsc_received_burst received;
    dsc_make_packet_preamble(&modem->patterns, header, modem->chain.demodulator.preambles[0]);
    const dsc_header_snr header_snr =
        dsc_demodulate(&modem->chain.demodulator, &modem->chain.buffer, &found->place,
                       found->place.layout.pilot_blocks, &received);
    modem->peer_frequency = found->place.tuning.frequency;
    dsc_detector_tune(&modem->chain.search.detector, found->place.tuning);
    const size_t preamble = found->place.layout.preamble * (size_t)modem->chain.filter.sps;
    const bool is_clipped =
        received.snr_db > CLIPPING_SNR_DB &&
        dsc_sample_buffer_is_clipped(&modem->chain.buffer, (int64_t)found->place.start, preamble,
                                     modem->full_scale);
    dsc_path_figures *figures = &modem->chain.demodulator.figures;
    const dsc_span_level level = dsc_sample_buffer_level(
        &modem->chain.buffer, (int64_t)found->place.start, preamble, modem->full_scale);
    figures->clipped += (level.clipped - figures->clipped) / (double)figures->bursts;
    figures->power += (level.power - figures->power) / (double)figures->bursts;
    *packet = (dsc_packet){*header,
                           modem->decoder.bits,
                           received.symbols,
                           received.gains,
                           isfinite(received.snr_db) ? received.snr_db : 0,
                           is_clipped,
                           false,
                           header_snr.mean_db,
                           header_snr.weakest_db,
                           0};
    return header->kind == DSC_ANSWER || header->length == 0 ||
           dsc_decode_message(&modem->decoder, header->mcs, received.symbols, received.gains,
                              header->length);
}
