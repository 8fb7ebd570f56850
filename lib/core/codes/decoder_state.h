/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The inside of a decoder. decoder.c reads a frame in and out, and passes.c iterates on it. */
#ifndef DSC_CODES_DECODER_STATE_H
#define DSC_CODES_DECODER_STATE_H

#include "codes/decoder.h"
#include "mapping/gain_refiner.h"

struct dsc_decoder {
    dsc_pool pool;
    const dsc_code *code;
    dsc_decoder_settings settings;
    bool takes_llrs;
    bool aborts_early;
    dsc_isa isa;
    void *scheme_state;

    dsc_gain_refiner refiner;
    dsc_row *likelihoods;
    /* The rest have one for each slot. */
    dsc_row *side;
    dsc_row *means; /* before the first iteration, the side values in plain order */
    dsc_word *decided;
    dsc_word *plain;
};

void dsc_start_pass(const dsc_decoder *decoder, bool fixed_point);

/* Decides the plain frame from the means. */
bool dsc_decisions_pass_crc(dsc_decoder *decoder);

/* Runs the passes that the settings call for, until one meets the CRC. Unless `early_abort`, a
 * frame that fails has been through the exact one. */
void dsc_run_passes(dsc_decoder *decoder, dsc_expectation expected, bool early_abort,
                    dsc_report *report);

#endif
