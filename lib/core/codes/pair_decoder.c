/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Two decoders take turns, each with the other's extrinsic as soft side information. Weighing that
 * by the correlation is the papers' function f_c. */
#include <gnuradio/dsc/core/pair_decoder.h>

#include "base/fail.h"
#include "channel/correlation.h"
#include "channel/entropy.h"
#include "codes/decoder.h"
#include "codes/scheme.h"

#include <string.h>

/* Too little trust only slows the exchange, while too much locks in errors. */
#define FIRST_CORRELATION 0.5

struct dsc_pair_decoder {
    dsc_pool pool;
    dsc_decoder_settings settings;
    const dsc_correlation_kernels *beliefs;
    dsc_decoder *decoder[2];
    size_t frame_bits, rows;
    dsc_row *side, *posterior, *extrinsic[2];
};

static dsc_status init(dsc_pair_decoder *pair, const dsc_code *const codes[2])
{
    if (codes[0]->frame_bits != codes[1]->frame_bits)
        return DSC_FAIL(DSC_INVALID, "the two codes must have the same frame_bits, not %zu and %zu",
                        codes[0]->frame_bits, codes[1]->frame_bits);
    dsc_isa isa = DSC_PORTABLE;
    DSC_TRY(dsc_choose_isa(&isa));
    pair->beliefs = DSC_KERNELS_FOR(dsc_correlation, isa);
    pair->frame_bits = codes[0]->frame_bits;
    pair->rows = dsc_slots_needed(pair->frame_bits);
    pair->side = DSC_TAKE(&pair->pool, dsc_row, pair->rows);
    pair->posterior = DSC_TAKE(&pair->pool, dsc_row, pair->rows);
    for (int i = 0; i < 2; i++) {
        pair->extrinsic[i] = DSC_TAKE(&pair->pool, dsc_row, pair->rows);
        DSC_TRY(dsc_decoder_create(codes[i], &pair->settings, &pair->decoder[i]));
    }
    return dsc_pool_status(&pair->pool);
}

dsc_status dsc_pair_decoder_create(const dsc_code *first, const dsc_code *second,
                                   const dsc_decoder_settings *settings, dsc_pair_decoder **decoder)
{
    dsc_pool pool = {0};
    dsc_pair_decoder *made = DSC_TAKE(&pool, dsc_pair_decoder, 1);
    if (!made)
        return dsc_pool_status(&pool);
    *made = (dsc_pair_decoder){.pool = pool, .settings = *settings};
    const dsc_status status = init(made, (const dsc_code *const[]){first, second});
    if (status == DSC_OK)
        *decoder = made;
    else
        dsc_pair_decoder_destroy(made);
    return status;
}

void dsc_pair_decoder_destroy(dsc_pair_decoder *decoder)
{
    if (!decoder)
        return;
    dsc_decoder_destroy(decoder->decoder[0]);
    dsc_decoder_destroy(decoder->decoder[1]);
    dsc_pool_release(decoder->pool);
}

/* Returns what the turn says of the correlation. A stream that has passed its CRC is certain. */
static dsc_evidence take_turn(const dsc_pair_decoder *pair, int stream, size_t padding,
                              double correlation, dsc_report *report)
{
    const size_t source_bits = pair->frame_bits - padding;
    dsc_decoder *decoder = pair->decoder[stream];
    dsc_decoder_side_values(decoder, &(dsc_reception){.padding = padding}, pair->side);
    memcpy(pair->side, pair->extrinsic[1 - stream], source_bits * sizeof(float));
    report->crc_ok = dsc_decoder_step(decoder, pair->side, (float)correlation,
                                      report->iterations == 0, pair->posterior);
    report->iterations++;

    float *extrinsic = (float *)pair->extrinsic[stream];
    memcpy(extrinsic, pair->posterior, pair->rows * sizeof(dsc_row));
    if (report->crc_ok) {
        for (size_t i = 0; i < source_bits; i++)
            extrinsic[i] = extrinsic[i] > 0 ? 1 : -1;
    } else {
        pair->beliefs->merge(pair->extrinsic[stream], pair->side, (float)-correlation, pair->rows);
    }
    return pair->beliefs->weigh(pair->side, pair->posterior, pair->rows, (float)correlation);
}

dsc_status dsc_pair_decoder_decode(dsc_pair_decoder *decoder, const dsc_reception receptions[2],
                                   int wanted, uint8_t *const bits[2], dsc_report reports[2])
{
    DSC_TRY(dsc_check_range("wanted", wanted, 1, 2));
    for (int i = 0; i < 2; i++)
        DSC_TRY(dsc_check_reception(&receptions[i], decoder->frame_bits));
    const unsigned long float_mode = dsc_flush_denormals();
    for (int i = 0; i < 2; i++) {
        reports[i] = (dsc_report){0};
        dsc_decoder_read_channel(decoder->decoder[i], &receptions[i], &reports[i]);
        memset(decoder->extrinsic[i], 0, decoder->rows * sizeof(dsc_row));
    }

    const bool estimating = isnan(decoder->settings.crossover);
    double correlation =
        estimating ? FIRST_CORRELATION : dsc_correlation_of(decoder->settings.crossover);
    for (int round = 1; round <= decoder->settings.iterations; round++) {
        for (int i = 1; i >= 0; i--) {
            if (reports[i].crc_ok)
                continue;
            const dsc_evidence evidence =
                take_turn(decoder, i, receptions[i].padding, correlation, &reports[i]);
            if (estimating && evidence.information > 1)
                correlation = dsc_refine_correlation(correlation, &evidence, round);
        }
        if (reports[0].crc_ok && (wanted == 1 || reports[1].crc_ok))
            break;
    }
    dsc_restore_float_mode(float_mode);

    for (int i = 0; i < 2; i++) {
        dsc_decoder_decisions(decoder->decoder[i], bits[i]);
        reports[i].crossover = (1 - correlation) / 2;
        reports[i].entropy = dsc_binary_entropy(reports[i].crossover);
    }
    return DSC_OK;
}
