/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A spread interleaver that permutes rows and turns the lanes of each, so that it costs one
 * shuffle per vector. It exchanges odd rows with even ones. */
#ifndef DSC_TRELLIS_INTERLEAVER_H
#define DSC_TRELLIS_INTERLEAVER_H

#include "base/pool.h"
#include "base/row.h"

typedef struct {
    dsc_origin *forward; /* where each interleaved row comes from */
    dsc_origin *inverse; /* where each row in the original order comes from */
} dsc_interleaver;

/* `rows` is even, and decides the result alone. */
dsc_status dsc_interleaver_init(dsc_interleaver *interleaver, size_t rows, dsc_pool *pool);

#endif
