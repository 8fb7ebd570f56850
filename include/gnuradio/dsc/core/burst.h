/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The burst modem: it carries any code's symbols, and the link's feedback, over a radio. */
#ifndef DSC_CORE_BURST_H
#define DSC_CORE_BURST_H

#include <gnuradio/dsc/core/link.h>

/* The modem works directly at a whole number of samples per symbol in this range, and resamples
 * any other. */
#define DSC_MIN_SPS 2
#define DSC_MAX_SPS 8
/* The signal is 1.35 symbol rates wide. The longest burst then takes 2 GB to send. */
#define DSC_MIN_FRACTIONAL_SPS 1.35
#define DSC_MAX_FRACTIONAL_SPS 256

/* A payload is a multiple of DSC_PAYLOAD_STEP symbols. */
#define DSC_PAYLOAD_STEP 8
#define DSC_MAX_PAYLOAD (131071 * DSC_PAYLOAD_STEP)

typedef enum {
    DSC_FEEDBACK_BURST = 0,
    DSC_DSTTCM_BURST = 1,
    DSC_UTCM_BURST = 2,
    DSC_RELAY_BURST = 3,
    DSC_RA_BURST = 4,
    DSC_INCREMENTAL_BURST = 5
} dsc_burst_kind;

/* On the air, sequences are modulo DSC_SEQUENCE_MODULUS, frame numbers wrap (a receiver counts
 * on past that), attempt and lag saturate or are left out, and only two of feedback's requests
 * survive. */
typedef struct {
    dsc_burst_kind kind;
    bool last; /* ends the stream; it has no payload, and repeats the highest frame's header */
    size_t payload_symbols;
    dsc_header header;     /* unless it is feedback */
    dsc_feedback feedback; /* if it is feedback */
} dsc_burst;

typedef struct dsc_burst_transmitter dsc_burst_transmitter;

/* `sps` is samples per symbol, which need not be whole. Neither part of a sample exceeds
 * `amplitude`. */
DSC_FUNCTION dsc_status dsc_burst_transmitter_create(double sps, double amplitude,
                                                     dsc_burst_transmitter **transmitter);
DSC_FUNCTION void dsc_burst_transmitter_destroy(dsc_burst_transmitter *transmitter);

/* Fails unless the burst fits the air format. */
DSC_FUNCTION dsc_status dsc_burst_check(const dsc_burst *burst);

/* The samples stay where they are until the next call. */
DSC_FUNCTION dsc_status dsc_burst_transmit(dsc_burst_transmitter *transmitter,
                                           const dsc_burst *burst, const dsc_complex *payload,
                                           const dsc_complex **samples, size_t *count);

typedef struct dsc_burst_receiver dsc_burst_receiver;

typedef struct {
    dsc_burst burst;
    /* Until the next call. The gains are real, with a mean square of 1. */
    const dsc_complex *symbols, *gains;
    size_t count; /* fewer than the payload if the burst was cut short */

    double start;          /* the sample number of its first symbol */
    double carrier_offset; /* over the symbol rate */
    double clock_ppm;      /* how much longer a symbol lasts than it should */
    double snr_db;
} dsc_received_burst;

typedef struct {
    uint64_t bursts;
    uint64_t cut_short;
    uint64_t unreadable_headers; /* a preamble, but no header that passed its CRC */
    uint64_t impossible_headers;
    uint64_t other_versions; /* headers of an air format that this release does not know */
    uint64_t bad_samples;    /* not finite, and taken as zero */
} dsc_burst_counts;

DSC_FUNCTION dsc_status dsc_burst_receiver_create(double sps, dsc_burst_receiver **receiver);
DSC_FUNCTION void dsc_burst_receiver_destroy(dsc_burst_receiver *receiver);

/* Takes samples until it needs dsc_burst_receive() to be called, and returns how many. */
DSC_FUNCTION size_t dsc_burst_receiver_push(dsc_burst_receiver *receiver,
                                            const dsc_complex *samples, size_t count);
/* Says that no more samples will come. */
DSC_FUNCTION void dsc_burst_receiver_close(dsc_burst_receiver *receiver);
/* False when there is no further burst in the samples so far. */
DSC_FUNCTION bool dsc_burst_receive(dsc_burst_receiver *receiver, dsc_received_burst *received);
DSC_FUNCTION const dsc_burst_counts *dsc_burst_counts_of(const dsc_burst_receiver *receiver);

/* A radio's transmitter takes time to come on, and keeps a burst's last samples in its filters. So
 * bursts for one lie between zeros. */
#define DSC_LEAD_IN_SECONDS 450e-6
#define DSC_TAIL_SAMPLES 64

#endif
