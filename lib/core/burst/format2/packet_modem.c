#include "burst/format2/packet_modem.h"

#include "base/fail.h"
#include "burst/clock_recovery.h"

/* In symbols. Beacons this close are one, sighted twice. */
#define SAME_BEACON 8
/* Of the last symbol's pulse, this much holds all but a thousandth. */
#define NEEDED_TAIL 2

dsc_status dsc_packet_modem_init(dsc_packet_modem *modem, int sps, double amplitude, dsc_pool *pool)
{
    dsc_packet_patterns_init(&modem->patterns);
    DSC_TRY(dsc_modulator_init(&modem->modulator, sps, amplitude, DSC_LONGEST_PACKET, pool));
    modem->message = DSC_TAKE(pool, dsc_complex, DSC_LONGEST_ANSWER);
    DSC_TRY(dsc_matched_filter_init(&modem->filter, sps));
    dsc_store_allocate(&modem->store, (DSC_LONGEST_PACKET + 2 * DSC_SEARCH_SYMBOLS) * (size_t)sps,
                       pool);
    dsc_demodulator_allocate(&modem->demodulator, &modem->patterns, &modem->filter,
                             DSC_LONGEST_PACKET, dsc_profiles[DSC_STURDIEST].cell, pool);
    modem->latest_start = -INFINITY;
    return dsc_beacon_search_init(&modem->search, &modem->patterns, &modem->filter, pool);
}

void dsc_packet_modem_release(const dsc_packet_modem *modem)
{
    dsc_beacon_search_release(&modem->search);
}

size_t dsc_transmit_packet(const dsc_packet_modem *modem, const dsc_packet *packet,
                           const dsc_complex **samples)
{
    const dsc_packet_header *header = &packet->header;
    const dsc_burst_layout layout = dsc_packet_layout(header);
    const bool is_message = header->kind != DSC_ANSWER && header->length > 0;
    if (is_message)
        dsc_encode_message(header->profile, packet->bits, header->length, modem->message);
    dsc_make_packet_beacon(&modem->patterns, header, modem->modulator.symbols);
    *samples = modem->modulator.samples;
    return dsc_modulate(&modem->modulator, &modem->patterns, &layout,
                        is_message ? modem->message : packet->symbols, DSC_RAMP,
                        dsc_guard_symbols(&dsc_profiles[header->profile], layout.payload_symbols));
}

size_t dsc_packet_modem_push(dsc_packet_modem *modem, const dsc_complex *samples, size_t count,
                             const dsc_found_packet *held)
{
    int64_t needed = dsc_search_earliest(&modem->search);
    if (held && held->place.start < (double)needed)
        needed = (int64_t)held->place.start;
    dsc_store_forget_before(&modem->store,
                            dsc_demodulator_first_sample(&modem->demodulator, needed));
    const size_t room = dsc_search_room(&modem->search, &modem->store);
    uint64_t bad_samples = 0;
    return dsc_store_push(&modem->store, samples, count < room ? count : room, &bad_samples);
}

static bool read_header(dsc_packet_modem *modem, const dsc_beacon *beacon, dsc_found_packet *found)
{
    *found = (dsc_found_packet){.header.profile = (unsigned)beacon->shape};
    dsc_fields at = dsc_fields_reading(modem->decoder.bits, DSC_PACKET_HEADER_BITS);
    if (!dsc_decode_message(&modem->decoder, found->header.profile, beacon->data, NULL,
                            DSC_PACKET_HEADER_BITS) ||
        !dsc_packet_header_fields(&at, &found->header))
        return false;
    found->place = (dsc_placed_burst){dsc_packet_layout(&found->header), beacon->start,
                                      beacon->frequency, beacon->centre};
    const double symbols = (double)found->place.layout.symbols * (1 + DSC_LARGEST_DRIFT);
    found->end = (int64_t)(beacon->start + (symbols + NEEDED_TAIL) * modem->filter.sps);
    return true;
}

bool dsc_find_packet(dsc_packet_modem *modem, dsc_found_packet *found)
{
    dsc_sighting sighting;
    while (dsc_next_sighting(&modem->search, &modem->store, INT64_MAX, DSC_EAGERLY, &sighting)) {
        dsc_beacon beacon;
        if (dsc_read_beacon(&modem->search.reader, &modem->store, &sighting, &beacon) &&
            fabs(beacon.start - modem->latest_start) > SAME_BEACON * modem->filter.sps &&
            read_header(modem, &beacon, found)) {
            modem->latest_start = beacon.start;
            return true;
        }
    }
    return false;
}

bool dsc_receive_packet(dsc_packet_modem *modem, const dsc_found_packet *found, dsc_packet *packet)
{
    const dsc_packet_header *header = &found->header;
    dsc_received_burst received;
    dsc_make_packet_beacon(&modem->patterns, header, modem->demodulator.beacons[0]);
    dsc_demodulate(&modem->demodulator, &modem->store, &found->place, found->place.layout.cells,
                   &received);
    *packet = (dsc_packet){*header, modem->decoder.bits, received.symbols, received.gains,
                           isfinite(received.snr_db) ? received.snr_db : 0};
    return header->kind == DSC_ANSWER || header->length == 0 ||
           dsc_decode_message(&modem->decoder, header->profile, received.symbols, received.gains,
                              header->length);
}
