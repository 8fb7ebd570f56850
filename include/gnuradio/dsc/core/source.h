/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A pair of correlated binary sources: fair bits, and a copy with some of them flipped. */
#ifndef DSC_CORE_SOURCE_H
#define DSC_CORE_SOURCE_H

#include <gnuradio/dsc/core/status.h>

#include <stddef.h>
#include <stdint.h>

typedef struct dsc_source dsc_source;

/* `crossover` is the probability of a flip, 0 to 0.5. */
DSC_FUNCTION dsc_status dsc_source_create(double crossover, uint64_t seed, dsc_source **source);
DSC_FUNCTION void dsc_source_destroy(dsc_source *source);
DSC_FUNCTION dsc_status dsc_source_set_crossover(dsc_source *source, double crossover);

/* Groups the bits into symbols of 1 to 4. A symbol repeats the one before with probability
 * `rho_time`, and its side symbol is a copy with probability 1 - 2 * crossover; otherwise each is
 * drawn afresh. The default is 1 bit and no memory. */
DSC_FUNCTION dsc_status dsc_source_set_symbols(dsc_source *source, int bits, double rho_time);

/* For bits with memory: the chance that a 0, or a 1, is followed by the same. Both 0.5 is none. */
DSC_FUNCTION dsc_status dsc_source_set_stays(dsc_source *source, double stay_0, double stay_1);

/* Jumps to bit number `position`, and forgets the symbol before it. */
DSC_FUNCTION void dsc_source_seek(dsc_source *source, uint64_t position);

/* The next `count` bits of each. They do not depend on how the stream is cut into calls. */
DSC_FUNCTION void dsc_source_draw(dsc_source *source, size_t count, uint8_t *bits, uint8_t *side);

#endif
