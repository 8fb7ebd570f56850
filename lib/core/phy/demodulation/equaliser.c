/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/demodulation/equaliser.h"

#include "base/fail.h"
#include "base/row.h"
#include "phy/pulse.h"

#include <string.h>

enum {
    /* Symbols that share one channel estimate. At a Doppler of 1.4e-4 of the symbol rate, the
     * channel's change within a block is 33 dB down. */
    BLOCK = 128,
    /* The FFT window extends half a block to either side, for the equaliser's long impulse response
     * when the channel has a deep notch. */
    WINDOW = 2 * BLOCK,
    LEAD = BLOCK / 2,
    /* The signal occupies the bins from -EDGE to EDGE, which is WINDOW * (1 + roll-off) / 2. Bins
     * WINDOW apart alias onto each other at the symbol rate. */
    EDGE = 172,
    BINS = 2 * EDGE + 1,
    TAPS = DSC_CHANNEL_TAPS,
};

/* In symbols. Just under 1 / (1 + roll-off), the widest spacing at which taps can represent any
 * delay between them. */
#define TAP_SPACING 0.7
/* A pass lowers the error by up to 9 dB. Passes stop once the measured error is within a factor of
 * SETTLED of the predicted one. */
#define MOST_PASSES 8
#define SETTLED 0.85
/* The cap on a block's weight in the mean error: about the pilots in a block of payload. Without
 * it, the preamble's many symbols would hide a poor fit in the payload. */
#define MOST_SAY_OF_A_BLOCK 4
/* Blocks to either side over which the local error is averaged, to find where tracking was poor.
 * That is about 15 pilots in all. */
#define MISFIT_REACH 2
/* The log-likelihood ratio, in nats, that a tap needs in order to be used. A barely significant tap
 * adds more noise than it removes. */
#define LEAST_EVIDENCE 6
/* A floor on the noise power, about 50 dB below the signal, which bounds the gain in a notch. */
#define LEAST_NOISE 1e-5

struct dsc_channel_basis {
    float shape[BINS]; /* the raised cosine */
    /* The taps' frequency responses, from the main path outwards, orthonormalised with `shape` as
     * the weight. */
    dsc_complex responses[TAPS][BINS];
};

typedef struct dsc_channel_block {
    dsc_complex taps[TAPS];
    float weight;      /* of the latest tap measurement, in training symbols */
    float gain;        /* the output's scale, which evens out the noise */
    float misfit, say; /* measured over predicted error power, and that ratio's weight */
} channel_block;

typedef struct {
    const dsc_equaliser *tools;
    const dsc_echoing_burst *burst;
    size_t blocks;
    bool is_used[TAPS];
    float noise_power;
} tracking;

/* One block in the frequency domain. */
typedef struct {
    dsc_complex heard[BINS], channel[BINS]; /* `channel` includes the raised cosine */
    dsc_complex estimate[WINDOW];
    float passed[WINDOW]; /* the MMSE gain at each frequency, from 0 to 1 */
    float error;          /* the predicted mean square error */
} spectra;

static void make_basis(struct dsc_channel_basis *basis)
{
    for (int bin = 0; bin < BINS; bin++)
        basis->shape[bin] = (float)dsc_raised_cosine((double)(bin - EDGE) / WINDOW);
    for (int tap = 0; tap < TAPS; tap++) {
        dsc_complex *response = basis->responses[tap];
        const int place = tap % 2 ? (tap + 1) / 2 : -tap / 2;
        const double step = -place * TAP_SPACING / WINDOW;
        for (int bin = 0; bin < BINS; bin++)
            response[bin] = (dsc_complex){1, 0};
        dsc_rotate(response, BINS, -EDGE * step, step);
        /* Gram-Schmidt orthonormalisation. */
        for (int other = 0; other <= tap; other++) {
            dsc_complex shaped[BINS];
            for (int bin = 0; bin < BINS; bin++)
                shaped[bin] = dsc_scaled(response[bin], basis->shape[bin] / WINDOW);
            const dsc_complex overlap = dsc_correlate(shaped, basis->responses[other], BINS);
            const dsc_complex part =
                other < tap ? overlap : (dsc_complex){1 - 1 / sqrtf(overlap.re), 0};
            for (int bin = 0; bin < BINS; bin++)
                response[bin] =
                    dsc_minus(response[bin], dsc_times(part, basis->responses[other][bin]));
        }
    }
}

dsc_status dsc_equaliser_init(dsc_equaliser *equaliser, size_t most_symbols, dsc_pool *pool)
{
    const size_t most_blocks = dsc_divide_up(most_symbols, BLOCK);
    equaliser->basis = DSC_TAKE(pool, struct dsc_channel_basis, 1);
    equaliser->blocks = DSC_TAKE(pool, channel_block, most_blocks);
    dsc_smoother_allocate(&equaliser->smoother, most_blocks, pool);
    DSC_TRY(dsc_fft_init(&equaliser->of_oversampled, 2 * (size_t)WINDOW, true, pool));
    DSC_TRY(dsc_fft_init(&equaliser->of_symbols, WINDOW, true, pool));
    DSC_TRY(dsc_fft_init(&equaliser->to_symbols, WINDOW, false, pool));
    make_basis(equaliser->basis);
    return DSC_OK;
}

void dsc_equaliser_release(const dsc_equaliser *equaliser)
{
    dsc_fft_release(&equaliser->of_oversampled);
    dsc_fft_release(&equaliser->of_symbols);
    dsc_fft_release(&equaliser->to_symbols);
}

/* The bin of the symbol-rate spectrum that a signal bin aliases to. */
static size_t folded(int bin)
{
    return (unsigned)(bin - EDGE) % WINDOW;
}

static size_t length_of(const tracking *of, size_t block)
{
    const size_t left = of->burst->count - block * BLOCK;
    return left < BLOCK ? left : BLOCK;
}

static void transform_heard(const tracking *of, size_t block, dsc_complex *heard)
{
    const dsc_fft *fft = &of->tools->of_oversampled;
    const int64_t first = 2 * ((int64_t)block * BLOCK - LEAD + DSC_EQUALISER_REACH);
    const int64_t end = 2 * ((int64_t)of->burst->count + 2 * (int64_t)DSC_EQUALISER_REACH);
    for (int64_t i = 0; i < 2 * (int64_t)WINDOW; i++)
        fft->in[i] = first + i >= 0 && first + i < end ? of->burst->oversampled[first + i]
                                                       : (dsc_complex){0, 0};
    dsc_fft_run(fft);
    for (int bin = 0; bin < BINS; bin++)
        heard[bin] = dsc_scaled(fft->out[(unsigned)(bin - EDGE) % (2 * WINDOW)], 0.5F);
}

/* Returns the block's MMSE estimates, which are biased towards 0 by a factor of 1 - error. */
static const dsc_complex *equalise_block(const tracking *of, size_t block, spectra *at)
{
    const struct dsc_channel_basis *basis = of->tools->basis;
    transform_heard(of, block, at->heard);
    dsc_complex response[BINS] = {0};
    for (int tap = 0; tap < TAPS; tap++) {
        const dsc_complex size = of->tools->blocks[block].taps[tap];
        for (int bin = 0; of->is_used[tap] && bin < BINS; bin++)
            response[bin] = dsc_plus(response[bin], dsc_times(size, basis->responses[tap][bin]));
    }
    memset(at->estimate, 0, sizeof at->estimate);
    memset(at->passed, 0, sizeof at->passed);
    for (int bin = 0; bin < BINS; bin++) {
        const size_t i = folded(bin);
        at->channel[bin] = dsc_scaled(response[bin], basis->shape[bin]);
        at->estimate[i] =
            dsc_plus(at->estimate[i], dsc_times(at->heard[bin], dsc_conjugate(response[bin])));
        at->passed[i] += basis->shape[bin] * dsc_power(response[bin]);
    }
    const dsc_fft *fft = &of->tools->to_symbols;
    at->error = 0;
    for (size_t i = 0; i < WINDOW; i++) {
        const float inverse = 1 / (at->passed[i] + of->noise_power);
        at->estimate[i] = dsc_scaled(at->estimate[i], inverse);
        at->passed[i] *= inverse;
        at->error += of->noise_power * inverse / WINDOW;
        fft->in[i] = dsc_scaled(at->estimate[i], 1.0F / WINDOW);
    }
    dsc_fft_run(fft);
    return fft->out + LEAD;
}

static void transform_within_block(const tracking *of, const dsc_complex *values, size_t count,
                                   dsc_complex *spectrum)
{
    const dsc_fft *fft = &of->tools->of_symbols;
    memset(fft->in, 0, WINDOW * sizeof *fft->in);
    memcpy(fft->in + LEAD, values, count * sizeof *values);
    dsc_fft_run(fft);
    memcpy(spectrum, fft->out, WINDOW * sizeof *spectrum);
}

/* One Gauss-Newton step. If the true channel is the estimated one times 1 + e, the correlation of
 * the pilots' errors with the equalised signal gives e, at frequencies where the MMSE gain is near
 * 1. In notches, and in the first pass, direct correlation with the training symbols takes over. */
static void correct_taps(const tracking *of, const spectra *at, const dsc_complex *known,
                         const dsc_complex *errors, float count, dsc_complex *taps)
{
    dsc_complex change[BINS];
    for (int bin = 0; bin < BINS; bin++) {
        const size_t i = folded(bin);
        const dsc_complex equalised = dsc_times(errors[i], dsc_conjugate(at->estimate[i]));
        const dsc_complex unexplained =
            dsc_minus(at->heard[bin], dsc_times(at->channel[bin], known[i]));
        const dsc_complex plain = dsc_times(unexplained, dsc_conjugate(known[i]));
        change[bin] = dsc_plus(dsc_times(at->channel[bin], equalised),
                               dsc_scaled(plain, 1 - at->passed[i] * at->passed[i]));
    }
    for (int tap = 0; tap < TAPS; tap++)
        taps[tap] = dsc_plus(
            taps[tap], dsc_scaled(dsc_correlate(change, of->tools->basis->responses[tap], BINS),
                                  1 / (count * WINDOW)));
}

/* Replaces the block's smoothed taps by a new, noisy measurement, and sets its weight. */
static void measure_block(const tracking *of, size_t index)
{
    channel_block *block = &of->tools->blocks[index];
    const dsc_complex *known = of->burst->known + index * BLOCK;
    const size_t length = length_of(of, index);
    const float count = dsc_correlate(known, known, length).re;
    block->weight = block->say = 0;
    if (count == 0)
        return;
    spectra at;
    const dsc_complex *symbols = equalise_block(of, index, &at);
    dsc_complex errors[BLOCK];
    for (size_t i = 0; i < length; i++)
        errors[i] = dsc_scaled(dsc_minus(symbols[i], known[i]), dsc_power(known[i]));
    block->say = fminf(count, MOST_SAY_OF_A_BLOCK);
    block->misfit = dsc_correlate(errors, errors, length).re / (count * at.error);

    /* A notch raises the error above that of a flat channel of the same power, so the measurement
     * is weighted down by that ratio. */
    const float power = dsc_correlate(block->taps, block->taps, TAPS).re;
    block->weight = count * (power + of->noise_power > of->noise_power / at.error
                                 ? of->noise_power / (at.error * (power + of->noise_power))
                                 : 1);
    dsc_complex known_spectrum[WINDOW];
    dsc_complex error_spectrum[WINDOW];
    transform_within_block(of, known, length, known_spectrum);
    transform_within_block(of, errors, length, error_spectrum);
    correct_taps(of, &at, known_spectrum, error_spectrum, count, block->taps);
}

static void smooth_taps(tracking *of)
{
    const dsc_smoother *smoother = &of->tools->smoother;
    channel_block *blocks = of->tools->blocks;
    for (int tap = 0; tap < TAPS; tap++) {
        for (size_t i = 0; i < of->blocks; i++) {
            smoother->sums[i] = dsc_scaled(blocks[i].taps[tap], blocks[i].weight);
            smoother->weights[i] = blocks[i].weight;
        }
        of->is_used[tap] =
            dsc_smooth(smoother, of->blocks, of->noise_power).evidence > LEAST_EVIDENCE || tap == 0;
        for (size_t i = 0; i < of->blocks; i++)
            blocks[i].taps[tap] = of->is_used[tap] ? smoother->sums[i] : (dsc_complex){0, 0};
    }
}

/* Measured over predicted error power, averaged within `reach` blocks of `middle`, with a weak
 * prior of 1. */
static float misfit_around(const tracking *of, size_t middle, size_t reach)
{
    float sum = 1;
    float say = 1;
    for (size_t i = middle > reach ? middle - reach : 0; i <= middle + reach && i < of->blocks;
         i++) {
        sum += of->tools->blocks[i].say * of->tools->blocks[i].misfit;
        say += of->tools->blocks[i].say;
    }
    return sum / say;
}

/* Measures and smooths all taps, and updates the noise power. Returns the measured over the
 * predicted error power. */
static double run_pass(tracking *of)
{
    for (size_t block = 0; block < of->blocks; block++)
        measure_block(of, block);
    const double ratio = misfit_around(of, 0, of->blocks);
    of->noise_power = (float)fmin(fmax(of->noise_power * ratio, LEAST_NOISE), 1e3);
    smooth_taps(of);
    return ratio;
}

static double share_of_echoes(const tracking *of)
{
    double main = 0;
    double echoes = 0;
    for (const channel_block *at = of->tools->blocks; at < of->tools->blocks + of->blocks; at++) {
        main += dsc_power(at->taps[0]);
        echoes += dsc_correlate(at->taps + 1, at->taps + 1, TAPS - 1).re;
    }
    return echoes > 0 && isfinite(main + echoes) ? echoes / (main + echoes) : 0;
}

/* Removes the MMSE bias and evens out the noise. The scale is interpolated between block centres,
 * so that the gain tracker can follow it afterwards. */
static void write_symbols(const tracking *of, dsc_complex *symbols)
{
    channel_block *blocks = of->tools->blocks;
    for (size_t block = 0; block < of->blocks; block++) {
        spectra at;
        const dsc_complex *biased = equalise_block(of, block, &at);
        const float passed = fmaxf(1 - at.error, 1e-6F);
        const float error = at.error * fmaxf(misfit_around(of, block, MISFIT_REACH), 1);
        blocks[block].gain = sqrtf(of->noise_power * passed / error);
        for (size_t i = 0; i < length_of(of, block); i++)
            symbols[block * BLOCK + i] = dsc_scaled(biased[i], 1 / passed);
    }
    for (size_t i = 0; i < of->burst->count; i++) {
        const size_t from_middle = i > LEAD ? i - LEAD : 0;
        const channel_block *before = &blocks[from_middle / BLOCK];
        const channel_block *after = before + 1 < blocks + of->blocks ? before + 1 : before;
        const float part = (float)(from_middle % BLOCK) / BLOCK;
        symbols[i] = dsc_scaled(symbols[i], before->gain + part * (after->gain - before->gain));
    }
}

double dsc_equalise(const dsc_equaliser *equaliser, const dsc_echoing_burst *burst,
                    dsc_complex *symbols)
{
    tracking of = {
        .tools = equaliser, .burst = burst, .blocks = dsc_divide_up(burst->count, BLOCK)};
    memset(equaliser->blocks, 0, of.blocks * sizeof *equaliser->blocks);
    /* The taps start at 0, so the first pass counts all the received power as noise. */
    of.noise_power = (float)fmax(dsc_mean_power(burst->oversampled, 2 * burst->count), LEAST_NOISE);
    run_pass(&of);
    of.noise_power = (float)fmax(burst->noise_power, LEAST_NOISE);
    for (int pass = 1; pass < MOST_PASSES; pass++)
        if (fabs(log(run_pass(&of))) < -log(SETTLED) && pass > 1)
            break;
    const double echoes = share_of_echoes(&of);
    if (echoes > 0)
        write_symbols(&of, symbols);
    return echoes;
}
