/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a coding scheme fills in. Framing, CRC, mapping, demapping, side information, estimation
 * and stopping are the same for all, and are in encoder.c and decoder.c.
 *
 * A scheme's code begins with a dsc_code. It takes all memory from the pools that it is given, and
 * so has nothing to destroy. */
#ifndef DSC_CODES_SCHEME_H
#define DSC_CODES_SCHEME_H

#include <gnuradio/dsc/core/decoder.h>

#include "base/cpu.h"
#include "codes/frame_layout.h"
#include "mapping/modulation.h"

#define DSC_MAX_LABELS DSC_MAX_POINTS

/* Arrays that the common decoder fills before each frame. */
typedef struct {
    const dsc_row *likelihoods; /* [symbol rows][dsc_likelihoods_of()], in the order of air_row */
    const dsc_row *side;        /* [slots], as channel/correlation.h defines */
} dsc_decoder_inputs;

/* What hybrid ARQ keeps of a frame, in a form that is the scheme's own. */
struct dsc_soft_buffer;

/* An iteration as an EXIT chart takes it: two component decoders, of which number 1 is nearer the
 * source. They exchange beliefs about `rows` rows of symbols of `bits` bits. */
typedef struct {
    const char *names[2];
    size_t rows;
    unsigned bits;
    dsc_row *extrinsic[2]; /* [rows][2^bits]: each component writes its own, and reads the other */
    const dsc_origin *order; /* of extrinsic[0]'s rows in extrinsic[1], or NULL if the same */
    bool of_source;          /* the symbols are the slots themselves */
} dsc_components;

typedef enum {
    DSC_WORTH_A_LOOK,
    DSC_FAR_FROM_DONE, /* the CRC cannot pass yet */
    DSC_STUCK          /* more iterations are futile */
} dsc_convergence;

typedef struct {
    const char *name;

    /* `scratch` has a byte for each bit of each slot, and for each symbol. */
    void (*encode)(const dsc_code *code, const dsc_word *slots, void *scratch, uint8_t *labels);

    /* The `state` of the functions below. The caller checks the pool. */
    void *(*create_decoder)(const dsc_code *code, dsc_decoder_inputs inputs, dsc_isa isa,
                            dsc_pool *pool);
    /* Called when the side values have changed. May be NULL. */
    void (*read_side)(void *state);
    /* Decode from this in place of the likelihoods, until told NULL. May be NULL. */
    void (*use_soft_buffer)(void *state, const struct dsc_soft_buffer *buffer);
    /* Whether this frame should have a pass in fixed point. May be NULL, for never. */
    bool (*suits_fixed_point)(const void *state);
    /* The settings say whether the source's memory is to be used, whether estimated, and whether
     * this pass is in fixed point. */
    void (*start_frame)(void *state, const dsc_decoder_settings *settings);
    void (*iterate)(void *state, float correlation);
    /* For a scheme that can tell without its posteriors. May be NULL. */
    dsc_convergence (*convergence)(const void *state);
    /* P(1) - P(0) of every bit, as [slots]. */
    void (*posterior_means)(void *state, dsc_row *means);
    /* The mean of every symbol, in two parts, and its mean energy, as [symbol rows][3]. May be
     * NULL, and then gains are not refined. */
    void (*soft_symbols)(void *state, dsc_row *moments);
    /* Both may be NULL. The caller checks the pool. The posteriors hold after component 1. */
    dsc_components (*components)(void *state, dsc_pool *pool);
    void (*run_component)(void *state, int component, float correlation);

    /* The exact decoder may well finish a frame of which fixed point leaves less entropy than this
     * share of the side information's, and these bits. */
    struct {
        double share, bits;
    } nearly_solved;
    /* The same share for a frame that is worth more iterations, or 0 if none is to be rescued. */
    double overtime_share;
} dsc_scheme;

struct dsc_code {
    dsc_pool pool;
    const dsc_scheme *scheme;
    size_t size; /* in bytes, with the scheme's own part */
    char name[64];
    int mode;
    bool punctured;
    int design;
    int usual_iterations;

    size_t frame_bits;
    dsc_frame_layout layout;

    size_t symbol_rows;
    uint32_t *air_row; /* when each row of symbols is sent: shuffled, to break up slow fades */

    dsc_constellation constellation;
    dsc_modulation modulation;               /* where that is one of BICM's */
    unsigned labels;                         /* the values of a label's byte */
    unsigned point_of_label[DSC_MAX_LABELS]; /* where it is not */
};

dsc_status dsc_check_frame_bits(long frame_bits);

/* Makes a zeroed code of `size` bytes and has `init` fill it in. */
dsc_status dsc_code_create(const dsc_scheme *scheme, size_t size,
                           dsc_status (*init)(dsc_code *code, const void *settings),
                           const void *settings, dsc_code **code);

/* The same code with a point for every label, so that a decoder can be told of the bits that the
 * mapper punctures. It shares the tables of `code`. The caller checks the pool. */
const dsc_code *dsc_code_unpunctured(const dsc_code *code, dsc_pool *pool);

/* Sets the sizes, the layout and the air order. */
dsc_status dsc_code_init_frame(dsc_code *code, size_t frame_bits, size_t slots, size_t symbol_rows,
                               bool shuffled);

/* Undoes the shuffle of the air order. */
void dsc_code_send_in_order(dsc_code *code);

/* Both set the mode to the bits of a symbol. */
void dsc_code_use_bpsk(dsc_code *code);
dsc_status dsc_code_use_modulation(dsc_code *code, const char *modulation);

/* Puts rows of labels into the order in which they are sent. */
void dsc_code_place_rows(const dsc_code *code, const uint8_t *rows, uint8_t *labels);

#endif
