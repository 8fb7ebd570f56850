/* Monte Carlo runs of a whole link: source, transmitter, channel and decoder. */
#ifndef DSC_CORE_SIMULATE_H
#define DSC_CORE_SIMULATE_H

#include <gnuradio/dsc/core/channel.h>
#include <gnuradio/dsc/core/decoder.h>

typedef struct {
    double crossover;             /* of the source pair */
    dsc_channel_settings channel; /* its seed is the source's too */
    dsc_decoder_settings decoder; /* the decoder is always given the true gains */
    int symbol_bits;              /* as for dsc_source_set_symbols(); 0 is taken as 1 */
    double rho_time;
} dsc_simulation;

typedef struct {
    uint64_t frames;
    uint64_t bit_errors;
    uint64_t symbol_errors;
    uint64_t frame_errors;      /* frames with a wrong bit or a failed CRC */
    uint64_t undetected_errors; /* frames with a wrong bit that passed the CRC */
    uint64_t missed_bursts;     /* only through the burst modem */
    uint64_t iterations;
    double transmit_seconds; /* encoding and mapping */
    double decode_seconds;   /* demapping and decoding */
} dsc_tally;

/* Runs `frames` frames from number `first_frame`. Each depends only on the seed and its number,
 * so a run can be cut up among threads. */
DSC_FUNCTION dsc_status dsc_simulate(const dsc_code *code, const dsc_simulation *simulation,
                                     uint64_t first_frame, uint64_t frames, dsc_tally *tally);

/* The number of places where the lowest bits of two byte streams differ. */
DSC_FUNCTION size_t dsc_count_bit_errors(const uint8_t *a, const uint8_t *b, size_t count);

#endif
