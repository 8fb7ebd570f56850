/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The decoder's soft input and output, for the parts of the core that decode a frame more than
 * once. Both are in the order of the plain frame, with dsc_slots_needed() rows. */
#ifndef DSC_CODES_DECODER_H
#define DSC_CODES_DECODER_H

#include <gnuradio/dsc/core/decoder.h>

#include "channel/correlation.h"
#include "codes/scheme.h"

/* For a link, on which frames fail by design and more is then sent. The fixed-point pass gives up
 * when it stalls, runs longer when it does not, and hands on only what it has nearly solved. */
void dsc_decoder_set_early_abort(dsc_decoder *decoder, bool aborts_early);

dsc_status dsc_check_reception(const dsc_reception *reception, size_t frame_bits);

/* The reception's side information and padding, as channel/correlation.h defines side values. */
void dsc_decoder_side_values(const dsc_decoder *decoder, const dsc_reception *reception,
                             dsc_row *side);

/* Decodes with `side` in place of the reception's side information. `posterior` gets P(1) - P(0)
 * of each bit. */
void dsc_decoder_decode_beliefs(dsc_decoder *decoder, const dsc_reception *reception,
                                const dsc_row *side, dsc_row *posterior, uint8_t *bits,
                                dsc_report *report);

/* Decodes a soft buffer of the code's scheme. Only the reception's side information is used. */
void dsc_decoder_decode_buffer(dsc_decoder *decoder, const struct dsc_soft_buffer *buffer,
                               const dsc_reception *reception, dsc_expectation expected,
                               uint8_t *bits, dsc_report *report);

/* As in dsc_report. It overwrites the decoder's posteriors. */
double dsc_conditional_entropy(dsc_decoder *decoder, const dsc_reception *reception,
                               double crossover);

/* In bits, of the side information that was last decoded with. */
double dsc_decoder_side_entropy(const dsc_decoder *decoder, double correlation);
/* The same for a frame that has passed, by its bits. The side information is taken as exact. */
double dsc_decoder_cross_entropy(const dsc_decoder *decoder);

/* Decoding one iteration at a time: read the channel, step until that returns true for the CRC,
 * and take the decisions. The caller flushes denormals. */
void dsc_decoder_read_channel(dsc_decoder *decoder, const dsc_reception *reception,
                              dsc_report *report);
bool dsc_decoder_step(dsc_decoder *decoder, const dsc_row *side, float correlation, bool first,
                      dsc_row *posterior);
void dsc_decoder_decisions(const dsc_decoder *decoder, uint8_t *bits);

/* For the scheme's own functions, such as its component decoders. */
void *dsc_decoder_scheme_state(const dsc_decoder *decoder);

/* What a step does before and after its iteration. */
void dsc_decoder_give_side(dsc_decoder *decoder, const dsc_row *side, bool first);
void dsc_decoder_posterior(dsc_decoder *decoder, dsc_row *posterior);

#endif
