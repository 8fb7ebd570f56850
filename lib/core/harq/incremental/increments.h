/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The codes that both ends hold under incremental redundancy: one for each length of
 * frame, with all its designs. */
#ifndef DSC_HARQ_INCREMENTAL_INCREMENTS_H
#define DSC_HARQ_INCREMENTAL_INCREMENTS_H

#include "codes/bicm/rate_compatible.h"
#include "harq/frame_lengths.h"
#include "harq/redundancy_version.h"

/* For frames of one length. */
typedef struct {
    dsc_code *code;
    size_t most_symbol_rows; /* in one transmission */
} dsc_increments;

/* Start from {0}. */
typedef struct {
    const dsc_rate_compatible *family;
    dsc_increments *at_step[DSC_LENGTH_STEPS]; /* NULL where no frame has that length */
    dsc_increments *longest;
    bool is_stepped; /* otherwise all frames take the longest, which is at step 0 */
} dsc_code_ladder;

/* Even one that failed must be released. */
dsc_status dsc_ladder_init(dsc_code_ladder *ladder, const dsc_rate_compatible *family,
                           dsc_frame_lengths lengths, dsc_pool *pool);
void dsc_ladder_release(const dsc_code_ladder *ladder);

/* The index in `at_step` of the shortest code that holds a frame of `bits`, as one must. */
static inline unsigned dsc_ladder_step(const dsc_code_ladder *ladder, size_t bits)
{
    unsigned step = ladder->is_stepped ? dsc_step_for(bits) : 0;
    while (!ladder->at_step[step])
        step++;
    return step;
}

static inline dsc_increments *dsc_increments_for(const dsc_code_ladder *ladder, size_t bits)
{
    return ladder->at_step[dsc_ladder_step(ladder, bits)];
}

static inline dsc_sequence dsc_sequence_for(const dsc_code_ladder *ladder, const dsc_rv *rv)
{
    return ladder->family->sequence(dsc_increments_for(ladder, rv->bits)->code,
                                    rv->form.increment.design);
}

/* Sets the RV's symbols, or fails if its increment is impossible. */
dsc_status dsc_measure_increment(const dsc_code_ladder *ladder, dsc_rv *rv);

#endif
