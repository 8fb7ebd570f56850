/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a station tells its recorder: the samples that it takes, and each burst among them. */
#ifndef DSC_MAC_RECORDER_H
#define DSC_MAC_RECORDER_H

#include <gnuradio/dsc/core/replay.h>

#include "phy/format3/packet_modem.h"

/* With a recorder of {0}, it does nothing. */
typedef struct {
    dsc_recorder recorder;
    double sps;     /* of the samples that are heard */
    uint64_t taken; /* samples so far */
} dsc_recording;

void dsc_record_samples(dsc_recording *recording, const dsc_complex *samples, size_t count);
void dsc_record_heard(const dsc_recording *recording, const dsc_found_packet *found);
void dsc_record_sent(const dsc_recording *recording, const dsc_packet *packet);
void dsc_record_timeout(const dsc_recording *recording);

/* The reverse of dsc_record_sent(). The packet points into the event's bits. */
bool dsc_packet_of_event(const dsc_air_event *event, dsc_packet *packet);

#endif
