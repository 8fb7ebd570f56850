/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tools/dsttcm_search.h"

#include <gnuradio/dsc/core/channel.h>
#include <gnuradio/dsc/core/source.h>

#include "base/fail.h"
#include "channel/entropy.h"
#include "codes/decoder.h"
#include "codes/dsttcm/dsttcm.h"
#include "codes/incremental/designs.h"
#include "mapping/demapper.h"

#define FRAME_BITS 48000
/* Candidates are sifted on the first number of frames, and the best measured on the second. */
#define FEW_FRAMES 3
#define MANY_FRAMES 16
#define FINALISTS 3
/* A frame's need is found by halving, between these efficiencies, to 0.6%. */
#define WORST_EFFICIENCY 0.2
#define HALVINGS 8
#define SAMPLED_ROWS 500 /* of symbols, to measure the channel */
/* Twice the states take twice the time, so they must save this share of the airtime. */
#define WORTH_MORE_STATES 1.04

typedef struct {
    const char *modulation;
    double snr_db;
    long coded_bits; /* enough for each source bit with no side information */
} channel;

/* As the link would choose them, in rising order of a coded bit's capacity. */
static const channel channels[DSC_EFFICIENCY_CHART_ROWS] = {{"qpsk", -2.5, 5},
                                                            {"shaped-16qam", 4, 3},
                                                            {"shaped-64qam", 10, 3},
                                                            {"shaped-256qam", 18, 2},
                                                            {"shaped-1024qam", 27, 2}};
#define USUAL_CHANNEL 2

/* Where each number of states is used. */
static const double trellis_crossovers[DSC_BINARY_TRELLISES] = {0.1, 0.03, 0.008};

typedef struct {
    dsc_checks checks;
    unsigned systematic_tenths;
    double efficiency, capacity;
} candidate;

typedef struct {
    dsc_pool pool;
    dsc_code *code;
    dsc_decoder *decoder;
    dsc_source *source;
    dsc_channel *channel;
    dsc_isa isa;
    double crossover, noise_power;
    dsc_soft_buffer heard;
    uint8_t *bits, *side, *labels;
    dsc_word *plain, *slots;
    dsc_complex *symbols;
    dsc_row *likelihoods;
} bench;

static dsc_status set_up(bench *at, const candidate *tried, channel on, uint64_t seed)
{
    dsc_modulation modulation = DSC_QPSK;
    DSC_TRY(dsc_modulation_from_name(on.modulation, &modulation));
    const dsc_dsttcm_settings settings = {1,
                                          FRAME_BITS,
                                          true,
                                          (const int *)tried->checks.h,
                                          2,
                                          on.coded_bits * FRAME_BITS /
                                              dsc_modulation_bits(modulation),
                                          on.modulation,
                                          0};
    DSC_TRY(dsc_dsttcm_create_with(&settings, tried->systematic_tenths, &at->code));
    dsc_decoder_settings decoding = dsc_decoder_defaults(at->code);
    decoding.crossover = at->crossover;
    DSC_TRY(dsc_decoder_create(at->code, &decoding, &at->decoder));
    dsc_decoder_set_early_abort(at->decoder, true);
    DSC_TRY(dsc_source_create(at->crossover, seed, &at->source));
    DSC_TRY(dsc_channel_create(&(dsc_channel_settings){.snr_db = on.snr_db, .seed = seed},
                               &at->channel));
    DSC_TRY(dsc_choose_isa(&at->isa));
    const size_t slots = at->code->layout.slots;
    const size_t symbols = dsc_code_frame_symbols(at->code);
    at->noise_power = pow(10, -on.snr_db / 10);
    at->bits = DSC_TAKE(&at->pool, uint8_t, FRAME_BITS);
    at->side = DSC_TAKE(&at->pool, uint8_t, FRAME_BITS);
    at->labels = DSC_TAKE(&at->pool, uint8_t, 2 * symbols);
    at->plain = DSC_TAKE(&at->pool, dsc_word, DSC_LOWEST_RATE * slots);
    at->slots = DSC_TAKE(&at->pool, dsc_word, slots);
    at->symbols = DSC_TAKE(&at->pool, dsc_complex, symbols);
    at->likelihoods = DSC_TAKE(
        &at->pool, dsc_row, at->code->symbol_rows * dsc_likelihoods_of(&at->code->constellation));
    dsc_soft_buffer_allocate(&at->heard, slots, &at->pool);
    return dsc_pool_status(&at->pool);
}

static void hear_frame(bench *at)
{
    const dsc_code *code = at->code;
    const size_t symbols = dsc_code_frame_symbols(code);
    dsc_source_draw(at->source, FRAME_BITS, at->bits, at->side);
    dsc_frame_assemble(&code->layout, at->bits, FRAME_BITS, at->plain, at->slots);
    code->scheme->encode(code, at->slots, at->plain, at->labels);
    dsc_map_labels(code->modulation, at->labels, symbols, at->symbols);
    dsc_channel_apply(at->channel, at->symbols, symbols, at->symbols, NULL);
    DSC_KERNELS_FOR(dsc_demapper, at->isa)
        ->demap(&(dsc_observation){&code->constellation, at->symbols, NULL, code->symbol_rows},
                NULL, (float)at->noise_power, at->likelihoods);
}

/* Keeps only the first rows of the frame's symbols, and returns their information. */
static double keep_first(bench *at, double rows)
{
    const dsc_code *code = at->code;
    dsc_soft_buffer_start(&at->heard,
                          dsc_sequence_of_pattern(((const dsc_dsttcm *)code)->patterns));
    dsc_demap_stretch(
        &at->heard,
        (dsc_stretch){0, (size_t)fmin(rows, (double)code->symbol_rows), code->modulation},
        at->likelihoods, at->isa);
    return dsc_heard_information(&at->heard, at->isa);
}

static bool passes_with(bench *at, double rows)
{
    keep_first(at, rows);
    dsc_report report = {0};
    dsc_decoder_decode_buffer(at->decoder, &at->heard,
                              &(dsc_reception){.side_bits = at->side, .side_count = FRAME_BITS},
                              (dsc_expectation){0}, at->bits, &report);
    return report.crc_ok;
}

static void run_frames(bench *at, int frames, candidate *tried)
{
    const double entropy = FRAME_BITS * dsc_binary_entropy(at->crossover);
    const unsigned long float_mode = dsc_flush_denormals();
    double needed = 0;
    for (int frame = 0; frame < frames; frame++) {
        hear_frame(at);
        const double of_row = keep_first(at, SAMPLED_ROWS) / SAMPLED_ROWS;
        double failed = entropy / of_row;
        double passed = failed / WORST_EFFICIENCY;
        for (int i = 0; i < HALVINGS; i++) {
            const double middle = sqrt(failed * passed);
            *(passes_with(at, middle) ? &passed : &failed) = middle;
        }
        needed += keep_first(at, passed);
        tried->capacity = of_row / DSC_LANES / at->code->mode;
    }
    dsc_restore_float_mode(float_mode);
    tried->efficiency = frames * entropy / needed;
}

static dsc_status measure(candidate *tried, double crossover, channel on, int frames, uint64_t seed)
{
    bench at = {.crossover = crossover};
    const dsc_status status = set_up(&at, tried, on, seed);
    if (status == DSC_OK)
        run_frames(&at, frames, tried);
    dsc_channel_destroy(at.channel);
    dsc_source_destroy(at.source);
    dsc_decoder_destroy(at.decoder);
    dsc_code_destroy(at.code);
    dsc_pool_release(at.pool);
    return status;
}

/* Whether the feedback goes through every state but 0. Of a polynomial and its mirror image, which
 * make the same code backwards, only the lesser counts. */
static bool is_worth_trying(unsigned feedback, unsigned memory)
{
    unsigned mirror = 0;
    for (unsigned bit = 0; bit <= memory; bit++)
        mirror |= (feedback >> bit & 1) << (memory - bit);
    const dsc_checks checks = {1, memory, {feedback, 1}};
    unsigned period = 1;
    for (unsigned state = dsc_branch_leaving(&checks, 1, 0).state; state != 1; period++)
        state = dsc_branch_leaving(&checks, state, 0).state;
    return feedback <= mirror && period + 1 == 1U << memory;
}

static void keep_if_better(candidate *finalists, candidate tried)
{
    for (int i = 0; i < FINALISTS; i++) {
        if (tried.efficiency > finalists[i].efficiency) {
            const candidate displaced = finalists[i];
            finalists[i] = tried;
            tried = displaced;
        }
    }
}

dsc_status dsc_search_trellis(int number, uint64_t seed, dsc_found_trellis *found)
{
    DSC_TRY(dsc_check_range("number", number, 0, DSC_BINARY_TRELLISES - 1));
    const unsigned memory = dsc_binary_checks[number].memory;
    const double crossover = trellis_crossovers[number];
    candidate finalists[FINALISTS] = {0};
    for (unsigned feedback = (1U << memory) + 1; feedback < 2U << memory; feedback += 2) {
        for (unsigned forward = (1U << memory) + 1; forward < 2U << memory; forward += 2) {
            candidate tried = {.checks = {1, memory, {feedback, forward}}};
            if (forward != feedback && is_worth_trying(feedback, memory))
                DSC_TRY(measure(&tried, crossover, channels[USUAL_CHANNEL], FEW_FRAMES, seed));
            keep_if_better(finalists, tried);
        }
    }
    *found = (dsc_found_trellis){.crossover = crossover};
    for (candidate *each = finalists; each < finalists + FINALISTS; each++) {
        DSC_TRY(measure(each, crossover, channels[USUAL_CHANNEL], MANY_FRAMES, seed + 1));
        if (each->efficiency > found->efficiency)
            *found = (dsc_found_trellis){each->checks, crossover, each->efficiency};
    }
    return DSC_OK;
}

/* The best share of systematic bits grows with the crossover, so it climbs from the last column's.
 */
static dsc_status climb(candidate *best, double crossover, channel on, uint64_t seed)
{
    DSC_TRY(measure(best, crossover, on, FEW_FRAMES, seed));
    candidate next = *best;
    for (int idle = 0; idle < 2 && ++next.systematic_tenths < DSC_SYSTEMATIC_STEPS; idle++) {
        DSC_TRY(measure(&next, crossover, on, FEW_FRAMES, seed));
        if (next.efficiency > best->efficiency) {
            *best = next;
            idle = -1;
        }
    }
    return DSC_OK;
}

dsc_status dsc_search_dsttcm_chart_row(int number, uint64_t seed, dsc_efficiency_row *row)
{
    DSC_TRY(dsc_check_range("number", number, 0, DSC_EFFICIENCY_CHART_ROWS - 1));
    candidate bests[DSC_BINARY_TRELLISES] = {0};
    int trellises = DSC_BINARY_TRELLISES; /* more states help less as the crossover grows */
    for (unsigned column = 0; column < DSC_GRID_CROSSOVERS; column++) {
        const double crossover = dsc_design_crossover(DSC_PLAIN_DESIGNS + column);
        int chosen = 0;
        for (int each = 0; each < trellises; each++) {
            bests[each].checks = dsc_binary_checks[each];
            DSC_TRY(climb(&bests[each], crossover, channels[number], seed + column));
            if (bests[each].efficiency >
                pow(WORTH_MORE_STATES, each - chosen) * bests[chosen].efficiency)
                chosen = each;
        }
        trellises = chosen + 2 < trellises ? chosen + 2 : trellises;
        candidate winner = bests[chosen];
        DSC_TRY(measure(&winner, crossover, channels[number], MANY_FRAMES, ~seed));
        row->capacity = winner.capacity;
        row->cells[column].design =
            (unsigned)chosen * DSC_SYSTEMATIC_STEPS + winner.systematic_tenths;
        row->cells[column].efficiency = winner.efficiency;
    }
    return DSC_OK;
}
