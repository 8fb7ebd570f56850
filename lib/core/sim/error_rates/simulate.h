/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Monte Carlo runs of a whole link: source, transmitter, channel and decoder. */
#ifndef DSC_SIM_ERROR_RATES_SIMULATE_H
#define DSC_SIM_ERROR_RATES_SIMULATE_H

#include <gnuradio/dsc/core/channel.h>
#include <gnuradio/dsc/core/decoder.h>

#include "base/internal.h"

/* The burst modem, between two imperfect radios. Each frame draws its own offsets within these, and
 * its own delay, phase, DC offset of up to its amplitude, and level across 120 dB. */
typedef struct {
    int sps;
    double carrier_offset; /* over the symbol rate */
    double clock_ppm;
    double echo_db; /* of an echo up to two symbols late, or -INFINITY; the SNR counts its power */
    bool refine;    /* let the decoder refine the gains */
    struct dsc_radio_link *link; /* real radios, in place of all those; or NULL */
} dsc_radio_path;

/* A second sender, whose stream takes the place of the side information. Unless it is a relay, it
 * sends the source's side bits, and the bits of both streams are counted. */
typedef struct {
    const dsc_code *code;
    double gain_db; /* over the first stream's SNR */
    /* A relay hears the first stream at `relay_gain_db` over that SNR, and decodes it with one
     * iteration. */
    bool relayed;
    double relay_gain_db;
    double stay_0, stay_1; /* as for dsc_source_set_stays() */
} dsc_second_stream;

/* The decoder is given the true gains, unless there is a radio. With a radio or a second stream, it
 * estimates the noise power whatever its settings say. */
typedef struct {
    double crossover;             /* of the source pair */
    dsc_channel_settings channel; /* its seed is the source's too */
    dsc_decoder_settings decoder;
    int symbol_bits; /* as for dsc_source_set_symbols(); 0 is taken as 1 */
    double rho_time;
    const dsc_radio_path *radio;     /* or NULL */
    const dsc_second_stream *second; /* or NULL */
} dsc_simulation;

/* The frames of two senders count as one. */
typedef struct {
    uint64_t frames;
    uint64_t bits;
    uint64_t bit_errors;
    uint64_t symbol_errors;
    uint64_t frame_errors;      /* frames with a wrong bit or a failed CRC */
    uint64_t undetected_errors; /* frames with a wrong bit that passed the CRC */
    uint64_t missed_bursts;     /* which the decoder takes as erased */
    uint64_t iterations;
    uint64_t fixed_point_frames; /* on which the exact decoder did not run */
    double transmit_seconds;     /* encoding and mapping */
    double decode_seconds;       /* demapping and decoding */
} dsc_tally;

/* One stream of the latest frame. The arrays are the simulator's. */
typedef struct {
    size_t frame_bits, frame_symbols;
    const uint8_t *sent, *decoded;
    dsc_reception reception;
    dsc_report report;
} dsc_simulated_stream;

/* A frame depends only on the settings and its number, so a run can be cut up among threads and
 * machines, and any frame can be replayed. */
typedef struct dsc_simulator dsc_simulator;

DSC_INTERNAL dsc_status dsc_simulator_create(const dsc_code *code, const dsc_simulation *simulation,
                                             dsc_simulator **simulator);
DSC_INTERNAL void dsc_simulator_destroy(dsc_simulator *simulator);

/* Writes a tally for each of `frames` frames, from number `first_frame`. */
DSC_INTERNAL dsc_status dsc_simulator_run(dsc_simulator *simulator, uint64_t first_frame,
                                          size_t frames, dsc_tally *tallies);

/* `stream` is 0, or 1 for the second. */
DSC_INTERNAL dsc_status dsc_simulator_stream(const dsc_simulator *simulator, int stream,
                                             dsc_simulated_stream *view);

/* The same in one call, with one tally for all the frames. */
DSC_INTERNAL dsc_status dsc_simulate(const dsc_code *code, const dsc_simulation *simulation,
                                     uint64_t first_frame, uint64_t frames, dsc_tally *tally);

#endif
