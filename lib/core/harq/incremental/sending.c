/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sender under incremental redundancy: it sends any stretch of the rateless code's output. */
#include "base/fail.h"
#include "harq/incremental/increments.h"
#include "harq/scheme.h"

typedef struct {
    dsc_code_ladder ladder;
    dsc_word *plain; /* and then the code's scratch */
    dsc_word *slots, *coded;
    uint8_t *labels;
    dsc_complex *symbols;
} sending;

static dsc_status init(void *state, const dsc_code_choice *codes, dsc_pool *pool)
{
    sending *self = state;
    DSC_TRY(
        dsc_ladder_init(&self->ladder, dsc_harq_of(codes->scheme)->family, codes->lengths, pool));
    const size_t slots = self->ladder.longest->code->layout.slots;
    self->plain = DSC_TAKE(pool, dsc_word, 3 * slots);
    self->slots = DSC_TAKE(pool, dsc_word, slots);
    self->coded = DSC_TAKE(pool, dsc_word, DSC_LOWEST_RATE * slots);
    const size_t most_symbols = self->ladder.longest->most_symbol_rows * DSC_LANES;
    self->labels = DSC_TAKE(pool, uint8_t, most_symbols * dsc_label_bytes(DSC_MOST_LABEL_BITS));
    self->symbols = DSC_TAKE(pool, dsc_complex, most_symbols);
    return DSC_OK;
}

static void release(void *state)
{
    dsc_ladder_release(&((sending *)state)->ladder);
}

static dsc_status measure(const void *state, dsc_rv *rv)
{
    const sending *self = state;
    return dsc_measure_increment(&self->ladder, rv);
}

static const dsc_complex *encode(void *state, const dsc_rv *rv, const uint8_t *bits)
{
    sending *self = state;
    const dsc_increment *increment = &rv->form.increment;
    dsc_increments *increments = dsc_increments_for(&self->ladder, rv->bits);
    const dsc_sequence sequence = dsc_sequence_for(&self->ladder, rv);
    dsc_frame_assemble(&increments->code->layout, bits, rv->bits, self->plain, self->slots);
    self->ladder.family->encode(increments->code, sequence, self->slots, self->plain, self->coded);
    dsc_label_stretch(self->coded, sequence.length, increment->stretch, self->labels);
    dsc_map_labels(increment->stretch.modulation, self->labels, rv->symbols, self->symbols);
    return self->symbols;
}

const dsc_sending dsc_incremental_sending = {sizeof(sending), init, release, measure, encode};
