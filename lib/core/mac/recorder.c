/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/recorder.h"

#include <string.h>

static const char *const kind_names[DSC_PACKET_KINDS] = {
    "hello",     "accept",  "offer", "request", "answer",
    "final ACK", "goodbye", "poll",  "status",  "polling list"};

void dsc_record_samples(dsc_recording *recording, const dsc_complex *samples, size_t count)
{
    recording->taken += count;
    if (count > 0 && recording->recorder.samples)
        recording->recorder.samples(recording->recorder.context, samples, count);
}

static void record_burst(const dsc_recording *recording, dsc_event_type type, uint64_t start,
                         dsc_packet_header header, const uint8_t *message)
{
    if (!recording->recorder.event)
        return;
    uint8_t bits[DSC_PACKET_HEADER_BITS + DSC_LONGEST_MESSAGE];
    dsc_fields at = dsc_fields_writing(bits, sizeof bits);
    dsc_packet_header_fields(&at, &header);
    const size_t length = message && header.kind != DSC_ANSWER ? header.length : 0;
    if (length > 0)
        memcpy(bits + at.used, message, length);
    const uint64_t count = (uint64_t)((double)dsc_packet_symbols(&header) * recording->sps);
    recording->recorder.event(recording->recorder.context,
                              &(dsc_air_event){type, start, count, kind_names[header.kind],
                                               header.mcs, bits, at.used + length});
}

void dsc_record_heard(const dsc_recording *recording, const dsc_found_packet *found)
{
    const double start = found->place.start * recording->sps / dsc_working_sps(recording->sps);
    record_burst(recording, DSC_HEARD_BURST, (uint64_t)fmax(start, 0), found->header, NULL);
}

void dsc_record_sent(const dsc_recording *recording, const dsc_packet *packet)
{
    record_burst(recording, DSC_SENT_BURST, recording->taken, packet->header, packet->bits);
}

void dsc_record_timeout(const dsc_recording *recording)
{
    if (recording->recorder.event)
        recording->recorder.event(
            recording->recorder.context,
            &(dsc_air_event){.type = DSC_REPLY_TIMEOUT, .start = recording->taken, .kind = ""});
}

bool dsc_packet_of_event(const dsc_air_event *event, dsc_packet *packet)
{
    if (event->bit_count < DSC_PACKET_HEADER_BITS)
        return false;
    *packet = (dsc_packet){.header.mcs = event->mcs, .bits = event->bits + DSC_PACKET_HEADER_BITS};
    dsc_fields at = dsc_fields_reading(event->bits, DSC_PACKET_HEADER_BITS);
    return event->mcs < DSC_CONTROL_MCS_COUNT && dsc_packet_header_fields(&at, &packet->header) &&
           packet->header.length <= event->bit_count - DSC_PACKET_HEADER_BITS;
}
