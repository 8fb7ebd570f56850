/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The joint decoder: received symbols, or the LLRs of coded bits, and side information to source
 * bits. */
#ifndef DSC_CORE_DECODER_H
#define DSC_CORE_DECODER_H

#include <gnuradio/dsc/core/code.h>

#include <math.h>
#include <stdbool.h>

/* As a crossover or noise power: estimate it from each frame. */
#define DSC_ESTIMATE NAN

#define DSC_MAX_ITERATIONS 1000

/* No posterior LLR is larger. */
#define DSC_SUREST_LLR 16.0F

typedef struct {
    double crossover;   /* probability that a side bit differs from the source bit, 0 to 0.5 */
    double noise_power; /* N0, per complex symbol */
    int iterations;     /* at most this many */
    bool early_stop;    /* stop at the first iteration whose result passes the CRC */
    /* Use no memory of the source. A relay must not, or the destination would count it twice. */
    bool memoryless;
    /* Where the code has a faster pass in fixed point, try that first. A frame that fails it is
     * decoded again exactly, so none is lost by this. Each pass may take all the iterations. */
    bool fixed_point;
    /* DSTTCM and the incremental code, with early stop and their usual iterations: a frame that
     * nearly decodes gets up to twice as many again, and then its 12 least sure bits are tried
     * against the CRC. One that is still wrong passes with a chance of 2^-20. */
    bool rescue;
} dsc_decoder_settings;

/* One received frame. Zero the fields that do not apply. */
typedef struct {
    const dsc_complex *symbols; /* frame_symbols of them; NaN marks one as missing */
    const dsc_complex *gains;   /* the channel's gain for each symbol, or NULL for 1 */
    const uint8_t *side_bits;   /* side information as bits, */
    const float *side_soft;     /* or as log-likelihood ratios, positive for 1 */
    size_t side_count;          /* bits past this count have no side information */
    size_t padding;             /* zeros that the encoder added to a short frame */
    bool rough_gains; /* they are estimates: if the frame fails, refine them and try again */
    /* In place of symbols and gains, for dsc_decoder_create_for_llrs(): label_bits for each of the
     * encoder's frame_labels, highest first and positive for 1. A bit that was not sent has 0 or
     * NaN, and one that is sure may have an infinity. */
    const float *llrs;
} dsc_reception;

typedef struct {
    bool crc_ok;
    bool fixed_point;      /* the result is that pass's, and the exact decoder did not run */
    int iterations;        /* of the last pass, and summed if gains were refined */
    double crossover;      /* counted if the CRC passed, else the estimate or the setting */
    double noise_power;    /* the estimate or the setting */
    double snr_db;         /* mean squared gain over noise_power, within +-100 dB */
    double fading;         /* variance of the squared gain over its squared mean: 1 for Rayleigh */
    size_t erased_symbols; /* ignored because they or their gains were not finite */
    /* Of a source bit given its side information at that crossover, from 0 to 1 bit. A selector
     * takes 0 to mean that the crossover says all. */
    double entropy;
} dsc_report;

typedef struct dsc_decoder dsc_decoder;

/* Estimates both parameters, stops early, tries fixed point first, rescues, and runs the code's
 * usual number of iterations. */
DSC_FUNCTION dsc_decoder_settings dsc_decoder_defaults(const dsc_code *code);

DSC_FUNCTION dsc_status dsc_decoder_create(const dsc_code *code,
                                           const dsc_decoder_settings *settings,
                                           dsc_decoder **decoder);
/* For a modem of one's own: this decoder takes a reception's `llrs`, and no symbols. Its reports
 * have NaN for noise_power, snr_db and fading, and count a symbol as erased if no LLR tells of it.
 */
DSC_FUNCTION dsc_status dsc_decoder_create_for_llrs(const dsc_code *code,
                                                    const dsc_decoder_settings *settings,
                                                    dsc_decoder **decoder);
DSC_FUNCTION void dsc_decoder_destroy(dsc_decoder *decoder);

/* Applies from the next frame. */
DSC_FUNCTION dsc_status dsc_decoder_configure(dsc_decoder *decoder,
                                              const dsc_decoder_settings *settings);

/* Writes frame_bits bits: the best guess if the CRC failed, which is not an error. Allocates
 * nothing, and keeps nothing from one frame to the next. */
DSC_FUNCTION dsc_status dsc_decoder_decode(dsc_decoder *decoder, const dsc_reception *reception,
                                           uint8_t *bits, dsc_report *report);
/* The same, and unless `posterior` is NULL, an LLR for each of those bits, positive for 1. It
 * includes the side information, and is +-DSC_SUREST_LLR throughout a frame that passes its CRC. */
DSC_FUNCTION dsc_status dsc_decoder_decode_soft(dsc_decoder *decoder,
                                                const dsc_reception *reception, uint8_t *bits,
                                                float *posterior, dsc_report *report);

#endif
