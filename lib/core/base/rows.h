/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Operations on whole arrays of rows. */
#ifndef DSC_BASE_ROWS_H
#define DSC_BASE_ROWS_H

#include "base/cpu.h"
#include "base/row.h"

typedef struct {
    /* Then negates the lanes of to[i] that are set in negate[i], unless that is NULL. */
    void (*permute)(const dsc_row *from, const dsc_origin *order, const dsc_word *negate,
                    size_t count, dsc_row *to);
    /* A 1 for each positive number. */
    void (*decide)(const dsc_row *rows, size_t count, dsc_word *words);
    /* In fixed point. `logs` may be the same memory. */
    void (*take_logs)(const dsc_row *rows, size_t count, dsc_fixed_row *logs);
} dsc_row_kernels;

DSC_DECLARE_KERNELS(dsc_row_kernels, dsc_rows);

/* Between a stream and `count` rows of its 16 windows. */
void dsc_rows_from_stream(const float *stream, size_t count, dsc_row *rows);
void dsc_rows_to_stream(const dsc_row *rows, size_t count, float *stream);

#endif
