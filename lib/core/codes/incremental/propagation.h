/* Exact belief propagation on the incremental graph, one check at a time.
 *
 * It needs no logarithms. A bit multiplies odds, P(0) / P(1), and a check multiplies means,
 * P(0) - P(1). */
#ifndef DSC_CODES_INCREMENTAL_PROPAGATION_H
#define DSC_CODES_INCREMENTAL_PROPAGATION_H

#include "base/cpu.h"
#include "codes/incremental/graph.h"

/* What the channel has said of a frame, in all its increments. */
typedef struct dsc_soft_buffer {
    const dsc_incremental_graph *graph;
    dsc_row *odds;  /* [length] */
    bool *is_heard; /* [length]; the odds of other rows are undefined */
} dsc_soft_buffer;

/* A row twice over, so that it can be read at any turn with plain loads. */
typedef struct {
    dsc_row twice[2];
} dsc_ring;

/* A cut that was heard, and the check before it. */
typedef struct {
    dsc_row channel, from_before, from_after;
} dsc_cut;

typedef struct {
    dsc_soft_buffer heard;
    size_t checks;
    uint32_t *first_edge; /* [checks + 1] */
    dsc_cut *cuts;        /* [checks + 1]; number 0 is the known start */
    dsc_row *messages;    /* [edges], from the checks */
    dsc_row *scratch;     /* [edges][2] */
    dsc_row *priors;      /* [variables], as they are in the totals */
    dsc_ring *totals;     /* [variables], each turned as by the edge that last wrote it */
    uint8_t *turns;       /* [variables]: those turns */
} dsc_propagation;

typedef struct {
    /* Multiplies `odds` by what one row of symbols says of label bit `bit`. */
    void (*hear_bit)(const dsc_row *likelihoods, unsigned points, unsigned bit, dsc_row *odds);
    /* The entropy, in bits, that a row of odds leaves. */
    double (*entropy)(const dsc_row *odds);
    void (*start)(dsc_propagation *state);
    void (*set_priors)(const dsc_propagation *state, const dsc_row *side, float correlation);
    /* Returns the sum over all checks of how well each is met, from -1 to 1. */
    double (*sweep)(const dsc_propagation *state, bool backwards);
    void (*posterior_means)(const dsc_propagation *state, dsc_row *means);
} dsc_propagation_kernels;

DSC_DECLARE_KERNELS(dsc_propagation_kernels, dsc_propagation);

#endif
