/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The puncturing of rate-compatible DSTTCM: one order of all its coded rows, so that a frame that
 * fails needs only more of them. Each kind of row is taken by the golden ratio, which leaves any
 * first part evenly spread along the trellis. */
#ifndef DSC_CODES_DSTTCM_NESTED_PATTERN_H
#define DSC_CODES_DSTTCM_NESTED_PATTERN_H

#include "codes/bicm/efficiency_chart.h"
#include "codes/bicm/rate_compatible.h"
#include "codes/incremental/design.h"
#include "trellis/trellis_encoder.h"

/* A design is one of dsc_binary_checks with a share of systematic bits, from 0 to 10 tenths. Their
 * numbers follow the incremental code's, so that one field on the air names either. */
#define DSC_SYSTEMATIC_STEPS 11
#define DSC_FIRST_DSTTCM_DESIGN DSC_DESIGNS
#define DSC_DSTTCM_DESIGNS (DSC_BINARY_TRELLISES * DSC_SYSTEMATIC_STEPS)

typedef enum { DSC_FIRST_PARITY, DSC_SECOND_PARITY, DSC_SYSTEMATIC, DSC_KINDS_OF_ROW } dsc_row_kind;

typedef struct {
    dsc_trellis trellis;
    dsc_trellis_encoder encoder;
    size_t rows;
    uint32_t *place[DSC_KINDS_OF_ROW]; /* [rows]: of each in the coded sequence */
    uint32_t *row_of_turn;             /* [rows]: the golden order */
    bool is_built;
} dsc_nested_pattern;

/* The caller checks the pool. */
void dsc_pattern_allocate(dsc_nested_pattern *pattern, size_t rows, dsc_pool *pool);
/* Its trellis must be set. Systematic bits have that share until they, or the parity, run out. */
void dsc_pattern_build(dsc_nested_pattern *pattern, unsigned systematic_tenths);

static inline dsc_sequence dsc_sequence_of_pattern(const dsc_nested_pattern *pattern)
{
    return (dsc_sequence){pattern, DSC_KINDS_OF_ROW * pattern->rows};
}

#endif
