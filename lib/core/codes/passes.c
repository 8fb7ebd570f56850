/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A pass iterates on a frame from its start, estimates the correlation, and knows when to stop. The
 * first may be in fixed point, and the exact one takes the frames that this fails. */
#include "codes/decoder_state.h"

#include "base/rows.h"
#include "codes/crc_repair.h"

/* Each takes one bit from the CRC's 32. */
#define MOST_PINNED_BITS 4
#define UNDETERMINED 0.01F

/* Max-log-MAP needs a quarter more iterations to equal the exact decoder. With half more, it is
 * the better by about 0.05 dB, and still the faster. */
#define EARLY_ABORT_ITERATIONS(usual) ((usual)*3 / 2)
/* A turbo decoder has stalled if so many iterations remove less than this share of its posterior
 * entropy. With one fewer, short frames cost 3% more airtime. */
#define STALLED_ITERATIONS 4
#define LEAST_PROGRESS 0.03

/* A new estimate of the correlation costs half a sweep of belief propagation. After the first
 * sweeps it moves slowly, and it hardly moves at all if earlier frames have given the crossover to
 * within this share. */
#define SWEEPS_BETWEEN_ESTIMATES 4
#define ITERATIONS_BETWEEN_ESTIMATES_IF_KNOWN 16
#define WELL_KNOWN 0.08

/* In passes. It bounds what a frame that never decodes can cost. */
#define MOST_OVERTIME 2

typedef struct {
    bool fixed_point, early_abort;
    dsc_expectation expected;
    bool is_overtime; /* it goes on from the pass that the report is of, however stuck */
} pass;

typedef struct {
    double least_doubt;
    int idle_iterations;
} stall_watch;

void dsc_start_pass(const dsc_decoder *decoder, bool fixed_point)
{
    dsc_decoder_settings settings = decoder->settings;
    settings.fixed_point = fixed_point;
    decoder->code->scheme->start_frame(decoder->scheme_state, &settings);
}

bool dsc_decisions_pass_crc(dsc_decoder *decoder)
{
    const dsc_frame_layout *layout = &decoder->code->layout;
    DSC_KERNELS_FOR(dsc_rows, decoder->isa)
        ->decide(decoder->means, layout->slots, decoder->decided);
    return dsc_frame_syndrome(layout, decoder->decided, decoder->plain) == 0;
}

static dsc_evidence weigh_side_information(const dsc_decoder *decoder, double correlation)
{
    return DSC_KERNELS_FOR(dsc_correlation, decoder->isa)
        ->weigh(decoder->side, decoder->means, decoder->code->layout.slots, (float)correlation);
}

static dsc_convergence convergence_of(const dsc_decoder *decoder)
{
    const dsc_scheme *scheme = decoder->code->scheme;
    return decoder->settings.early_stop && scheme->convergence
               ? scheme->convergence(decoder->scheme_state)
               : DSC_WORTH_A_LOOK;
}

static bool has_stalled(stall_watch *watch, double doubt)
{
    if (doubt < (1 - LEAST_PROGRESS) * watch->least_doubt)
        *watch = (stall_watch){doubt, 0};
    else
        watch->idle_iterations++;
    return watch->idle_iterations >= STALLED_ITERATIONS;
}

static void count_crossover(const dsc_decoder *decoder, double correlation, dsc_report *report)
{
    const dsc_evidence evidence = weigh_side_information(decoder, correlation);
    report->crossover = (1 - dsc_counted_correlation(&evidence)) / 2;
}

/* Returns the correlation to begin with. */
static double begin_pass(const dsc_decoder *decoder, pass kind, const dsc_report *report)
{
    if (kind.is_overtime)
        return dsc_correlation_of(report->crossover);
    dsc_start_pass(decoder, kind.fixed_point);
    const double crossover = decoder->settings.crossover;
    return isnan(crossover) ? kind.expected.correlation : dsc_correlation_of(crossover);
}

static bool is_estimate_due(dsc_expectation expected, dsc_convergence convergence, int iteration)
{
    if (expected.variance > 0 && sqrt(expected.variance) < WELL_KNOWN * (1 - expected.correlation))
        return iteration % ITERATIONS_BETWEEN_ESTIMATES_IF_KNOWN == 0;
    return convergence != DSC_FAR_FROM_DONE || iteration < SWEEPS_BETWEEN_ESTIMATES ||
           iteration % SWEEPS_BETWEEN_ESTIMATES == 0;
}

static double refined(double correlation, const dsc_evidence *evidence, dsc_expectation expected,
                      int iteration)
{
    return expected.variance > 0 ? dsc_refine_expected(correlation, evidence, expected)
                                 : dsc_refine_correlation(correlation, evidence, iteration);
}

static int iterations_of(pass kind, const dsc_decoder_settings *settings)
{
    return kind.early_abort ? EARLY_ABORT_ITERATIONS(settings->iterations) : settings->iterations;
}

static void run_pass(dsc_decoder *decoder, pass kind, dsc_report *report)
{
    const dsc_scheme *scheme = decoder->code->scheme;
    const dsc_decoder_settings *settings = &decoder->settings;
    const bool estimating = isnan(settings->crossover);
    const int done = kind.is_overtime ? report->iterations : 0;
    const int most = done + iterations_of(kind, settings);
    double correlation = begin_pass(decoder, kind, report);
    stall_watch watch = {INFINITY, 0};

    report->fixed_point = kind.fixed_point;
    for (report->iterations = done + 1;; report->iterations++) {
        scheme->iterate(decoder->scheme_state, (float)correlation);
        const dsc_convergence convergence = convergence_of(decoder);
        bool last = report->iterations == most || (convergence == DSC_STUCK && !kind.is_overtime);
        const bool checking = last || (settings->early_stop && convergence != DSC_FAR_FROM_DONE);
        const bool is_due =
            estimating && (last || is_estimate_due(kind.expected, convergence, report->iterations));
        const bool watching = estimating && kind.early_abort && !scheme->convergence;
        if (checking || is_due || watching)
            scheme->posterior_means(decoder->scheme_state, decoder->means);
        report->crc_ok = checking && dsc_decisions_pass_crc(decoder);
        if (report->crc_ok) {
            count_crossover(decoder, correlation, report);
            return;
        }
        if (is_due || watching) {
            const dsc_evidence evidence = weigh_side_information(decoder, correlation);
            last |= watching && has_stalled(&watch, evidence.doubt);
            if (is_due || last)
                correlation = refined(correlation, &evidence, kind.expected, report->iterations);
        }
        if (last)
            break;
    }
    report->crossover = estimating ? (1 - correlation) / 2 : settings->crossover;
}

/* The CRC has no side information. In a frame of a few words, its two may meet every check
 * together: a stopping set, in which no bit can be the first to be found. So one of them is set to
 * what the decided source bits imply, and the rest must follow from what was heard. */
static bool pin_a_crc_bit(dsc_decoder *decoder)
{
    const dsc_frame_layout *layout = &decoder->code->layout;
    const float *means = (const float *)decoder->means;
    size_t chosen = SIZE_MAX;
    for (size_t i = 0; i < layout->slots * DSC_LANES; i++) {
        if (!(fabsf(means[i]) < UNDETERMINED))
            continue;
        if (!dsc_slot_holds_crc(layout, i / DSC_LANES))
            return false;
        chosen = i;
    }
    if (chosen == SIZE_MAX)
        return false;
    dsc_frame_seal(layout, decoder->plain, decoder->decided);
    const bool is_one = decoder->decided[chosen / DSC_LANES] >> chosen % DSC_LANES & 1;
    ((float *)decoder->side)[chosen] = is_one ? DSC_KNOWN_BIT : -DSC_KNOWN_BIT;
    decoder->code->scheme->read_side(decoder->scheme_state);
    return true;
}

static bool leaves_less_than(double share, const dsc_decoder *decoder, const dsc_report *report)
{
    const dsc_code *code = decoder->code;
    const double before = dsc_decoder_side_entropy(decoder, dsc_correlation_of(report->crossover));
    const double left = DSC_KERNELS_FOR(dsc_correlation, decoder->isa)
                            ->entropy(decoder->means, code->layout.slots, 1);
    return left < share * before + code->scheme->nearly_solved.bits;
}

static bool is_nearly_solved(const dsc_decoder *decoder, const dsc_report *report)
{
    return leaves_less_than(decoder->code->scheme->nearly_solved.share, decoder, report);
}

static bool is_worth_overtime(const dsc_decoder *decoder, const dsc_report *report)
{
    return leaves_less_than(decoder->code->scheme->overtime_share, decoder, report);
}

/* An error floor is made of frames that are slow to converge, and of low-weight codewords. */
static void rescue(dsc_decoder *decoder, pass exact, dsc_report *report)
{
    exact.is_overtime = true;
    for (int more = 0;
         more < MOST_OVERTIME && !report->crc_ok && is_worth_overtime(decoder, report); more++)
        run_pass(decoder, exact, report);
    if (report->crc_ok || !is_nearly_solved(decoder, report))
        return;
    dsc_repair_by_crc(&decoder->code->layout, decoder->means, decoder->decided, decoder->plain);
    report->crc_ok = dsc_decisions_pass_crc(decoder);
    if (report->crc_ok)
        count_crossover(decoder, dsc_correlation_of(report->crossover), report);
}

/* Not where more symbols can be had, since those cost no strength of the CRC. */
static bool may_rescue(const dsc_decoder *decoder)
{
    const dsc_decoder_settings *settings = &decoder->settings;
    return settings->rescue && settings->early_stop && !decoder->aborts_early &&
           settings->iterations == decoder->code->usual_iterations &&
           decoder->code->scheme->overtime_share > 0;
}

void dsc_run_passes(dsc_decoder *decoder, dsc_expectation expected, bool early_abort,
                    dsc_report *report)
{
    const dsc_scheme *scheme = decoder->code->scheme;
    if (decoder->settings.fixed_point && scheme->suits_fixed_point &&
        scheme->suits_fixed_point(decoder->scheme_state)) {
        run_pass(decoder, (pass){true, early_abort, expected, false}, report);
        if (report->crc_ok || (early_abort && !is_nearly_solved(decoder, report)))
            return;
    }
    const pass exact = {.expected = expected};
    const bool propagates_beliefs = scheme->convergence;
    run_pass(decoder, exact, report);
    if (!report->crc_ok && may_rescue(decoder))
        rescue(decoder, exact, report);
    for (int pinned = 0; propagates_beliefs && !report->crc_ok && pinned < MOST_PINNED_BITS &&
                         pin_a_crc_bit(decoder);
         pinned++)
        run_pass(decoder, exact, report);
}

double dsc_decoder_side_entropy(const dsc_decoder *decoder, double correlation)
{
    return DSC_KERNELS_FOR(dsc_correlation, decoder->isa)
        ->entropy(decoder->side, decoder->code->layout.slots, (float)correlation);
}
