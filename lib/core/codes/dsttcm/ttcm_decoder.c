/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The turbo decoder: two BCJR decoders take turns. Both have the side information as a prior, so it
 * stays out of what they exchange. What each saw of the channel is in it, since the other never
 * sees that symbol. */
#include "codes/dsttcm/dsttcm.h"

#include "base/rows.h"
#include "channel/correlation.h"
#include "codes/dsttcm/depuncturer.h"
#include "trellis/map.h"
#include "trellis/window_edges.h"

typedef struct {
    const dsc_dsttcm *code;
    dsc_isa isa;
    const dsc_map_kernels *map_kernels; /* of the pass under way */
    const dsc_row_kernels *row_kernels;
    dsc_map first, second;
    dsc_row *interleaved_side;

    bool fixed_point;
    dsc_fixed_row *log_likelihoods, *side_ratios[2];
    float ratios_for; /* a correlation, or NAN */

    /* Of the rate-compatible form. */
    const dsc_row *of_symbols; /* the common decoder's likelihoods */
    dsc_row *of_branches;
    dsc_soft_buffer own;
    const dsc_soft_buffer *given;
} ttcm_decoder;

void *dsc_ttcm_create_decoder(const dsc_code *common, dsc_decoder_inputs inputs, dsc_isa isa,
                              dsc_pool *pool)
{
    const dsc_dsttcm *code = (const dsc_dsttcm *)common;
    ttcm_decoder *decoder = DSC_TAKE(pool, ttcm_decoder, 1);
    if (!decoder)
        return NULL;
    decoder->code = code;
    decoder->isa = isa;
    decoder->row_kernels = DSC_KERNELS_FOR(dsc_rows, isa);
    decoder->interleaved_side = DSC_TAKE(pool, dsc_row, common->layout.slots);

    /* With systematic bits, the first trellis has twice the likelihoods of the second. */
    const size_t rows = common->layout.slots / code->trellis.checks.data_bits;
    const size_t of_second = code->patterns ? 2 * rows : rows / 2 * common->constellation.size;
    const size_t of_first = code->patterns ? 2 * of_second : of_second;
    const size_t likelihoods = of_first + of_second;
    if (code->patterns) {
        decoder->of_symbols = inputs.likelihoods;
        inputs.likelihoods = decoder->of_branches =
            dsc_pool_reserve(pool, likelihoods, sizeof(dsc_row));
        dsc_soft_buffer_allocate(&decoder->own, rows, pool);
    }
    decoder->log_likelihoods = DSC_TAKE(pool, dsc_fixed_row, likelihoods);
    for (int i = 0; i < 2; i++)
        decoder->side_ratios[i] = DSC_TAKE(pool, dsc_fixed_row, common->layout.slots);
    if (pool->exhausted)
        return NULL;

    decoder->first = (dsc_map){.trellis = &code->trellis,
                               .rows = rows,
                               .sees_odd_rows = code->patterns,
                               .points = common->constellation.size,
                               .point_of_label = common->point_of_label};
    dsc_map_allocate(&decoder->first, pool);
    decoder->second = decoder->first;
    dsc_map_allocate(&decoder->second, pool);

    decoder->first.likelihoods = inputs.likelihoods;
    decoder->first.log_likelihoods = decoder->log_likelihoods;
    decoder->first.side = inputs.side;
    decoder->first.side_ratios = decoder->side_ratios[0];
    decoder->first.incoming = decoder->second.extrinsic;
    decoder->first.incoming_order = code->interleaver.inverse;

    decoder->second.likelihoods = inputs.likelihoods + of_first;
    decoder->second.log_likelihoods = decoder->log_likelihoods + of_first;
    decoder->second.side = decoder->interleaved_side;
    decoder->second.side_ratios = decoder->side_ratios[1];
    decoder->second.incoming = decoder->first.extrinsic;
    decoder->second.incoming_order = code->interleaver.forward;
    return decoder;
}

void dsc_ttcm_read_side(void *state)
{
    const ttcm_decoder *decoder = state;
    decoder->row_kernels->permute(decoder->first.side, decoder->code->slot_interleaver, NULL,
                                  decoder->code->common.layout.slots, decoder->interleaved_side);
}

void dsc_ttcm_use_soft_buffer(void *state, const dsc_soft_buffer *buffer)
{
    ttcm_decoder *decoder = state;
    decoder->given = buffer;
    if (buffer)
        decoder->first.trellis = decoder->second.trellis =
            &((const dsc_nested_pattern *)buffer->sequence.structure)->trellis;
}

bool dsc_ttcm_suits_fixed_point(const void *state)
{
    const ttcm_decoder *decoder = state;
    return dsc_max_log_kernels_for(&decoder->first, decoder->isa);
}

static bool has_systematic_bits(const dsc_soft_buffer *heard)
{
    const dsc_nested_pattern *pattern = heard->sequence.structure;
    for (size_t row = 0; row < pattern->rows; row++)
        if (heard->is_heard[pattern->place[DSC_SYSTEMATIC][row]])
            return true;
    return false;
}

static void read_coded_rows(ttcm_decoder *decoder)
{
    static const unsigned by_parity[] = {0, 1, 0, 1};
    static const unsigned by_label[] = {0, 1, 2, 3};
    const dsc_soft_buffer *heard = decoder->given ? decoder->given : &decoder->own;
    if (!decoder->given)
        dsc_demap_frame(&decoder->own, dsc_sequence_of_pattern(decoder->code->patterns),
                        &decoder->code->common, decoder->of_symbols, decoder->isa);
    for (dsc_row_kind kind = DSC_FIRST_PARITY; kind <= DSC_SECOND_PARITY; kind++) {
        dsc_map *map = kind == DSC_FIRST_PARITY ? &decoder->first : &decoder->second;
        const size_t first = (size_t)(map->likelihoods - decoder->of_branches);
        map->points = kind == DSC_FIRST_PARITY && has_systematic_bits(heard) ? 4 : 2;
        map->point_of_label = map->points == 4 ? by_label : by_parity;
        DSC_KERNELS_FOR(dsc_depuncturer, decoder->isa)
            ->depuncture(heard, kind, map->points,
                         decoder->fixed_point ? NULL : decoder->of_branches + first,
                         decoder->log_likelihoods + first);
    }
    dsc_fill_with_ones(decoder->second.extrinsic, 2 * decoder->second.rows);
}

static void read_symbols(const ttcm_decoder *decoder)
{
    const dsc_map *second = &decoder->second;
    dsc_map_guess_from_channel(second);
    if (decoder->fixed_point)
        decoder->row_kernels->take_logs(decoder->first.likelihoods, second->rows * second->points,
                                        decoder->log_likelihoods);
}

void dsc_ttcm_start_frame(void *state, const dsc_decoder_settings *settings)
{
    ttcm_decoder *decoder = state;
    const dsc_map *second = &decoder->second;
    dsc_map_start_frame(&decoder->first, settings->fixed_point);
    dsc_map_start_frame(&decoder->second, settings->fixed_point);
    decoder->fixed_point = settings->fixed_point;
    if (decoder->code->patterns)
        read_coded_rows(decoder);
    else
        read_symbols(decoder);
    if (!decoder->fixed_point) {
        decoder->map_kernels = dsc_map_kernels_for(second, decoder->isa);
        return;
    }
    decoder->map_kernels = dsc_max_log_kernels_for(second, decoder->isa);
    decoder->ratios_for = NAN;
    decoder->row_kernels->take_logs(second->extrinsic,
                                    second->rows << second->trellis->checks.data_bits,
                                    (dsc_fixed_row *)second->extrinsic);
}

dsc_components dsc_ttcm_components(void *state, dsc_pool *pool)
{
    (void)pool;
    const ttcm_decoder *decoder = state;
    return (dsc_components){.names = {"Second decoder", "First decoder"},
                            .rows = decoder->first.rows,
                            .bits = decoder->code->trellis.checks.data_bits,
                            .extrinsic = {decoder->second.extrinsic, decoder->first.extrinsic},
                            .order = decoder->code->interleaver.forward,
                            .of_source = true};
}

void dsc_ttcm_run_component(void *state, int component, float correlation)
{
    ttcm_decoder *decoder = state;
    dsc_map *map = component == 1 ? &decoder->first : &decoder->second;
    map->correlation = correlation;
    dsc_map_decode(map, decoder->map_kernels);
}

static void renew_side_ratios(ttcm_decoder *decoder, float correlation)
{
    const dsc_correlation_kernels *kernels = DSC_KERNELS_FOR(dsc_correlation, decoder->isa);
    const size_t slots = decoder->code->common.layout.slots;
    kernels->to_ratios(decoder->first.side, correlation, slots, decoder->side_ratios[0]);
    kernels->to_ratios(decoder->second.side, correlation, slots, decoder->side_ratios[1]);
    decoder->ratios_for = correlation;
}

void dsc_ttcm_iterate(void *state, float correlation)
{
    ttcm_decoder *decoder = state;
    if (decoder->fixed_point && correlation != decoder->ratios_for)
        renew_side_ratios(decoder, correlation);
    dsc_ttcm_run_component(state, 1, correlation);
    dsc_ttcm_run_component(state, 0, correlation);
}

void dsc_ttcm_posterior_means(void *state, dsc_row *means)
{
    const ttcm_decoder *decoder = state;
    decoder->map_kernels->bit_means(&decoder->first, means);
}

void dsc_ttcm_soft_symbols(void *state, dsc_row *moments)
{
    const ttcm_decoder *decoder = state;
    const dsc_code *code = &decoder->code->common;
    dsc_map_soft_symbols(decoder->first, decoder->isa, code->constellation.points, moments);
    dsc_map_soft_symbols(decoder->second, decoder->isa, code->constellation.points,
                         moments + code->symbol_rows / 2 * 3);
}
