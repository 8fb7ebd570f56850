/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/signal/pass_guesser.h"

#include <math.h>

/* The share of the error's shape that is kept broad: after learning on another level, and
 * otherwise as so many examples. */
#define DOUBT_ACROSS_LEVELS 0.5
#define DOUBTING_EXAMPLES 20.0
/* An example that misses by more than this many spreads counts for less, as in Huber's estimator.
 */
#define OUTLIER 2.0
/* The correlation of adjacent misses cannot pass 0.71 if the rest have none. */
#define STRONGEST_ECHO 0.55

static dsc_examples list_examples(dsc_pass_guesser *self, const dsc_track *track, dsc_instants pass)
{
    const dsc_instants known = dsc_begins_level(pass)
                                   ? (dsc_instants){2 * pass.stride, DSC_WHOLE_LEVEL}
                                   : (dsc_instants){pass.stride, pass.part - 1};
    const size_t all = dsc_count_instants(known, track->length);
    const size_t count = all < DSC_MOST_EXAMPLES ? all : DSC_MOST_EXAMPLES;
    for (size_t i = 0; i < count; i++) {
        self->instants[i] = dsc_instant_at(known, i * all / count);
        self->levels[i] = track->levels[self->instants[i]];
    }
    return (dsc_examples){known.stride, count, self->instants, dsc_begins_level(pass)};
}

static void find_misses(const dsc_pass_guesser *self, dsc_track *track, dsc_instants instants)
{
    const size_t count = dsc_count_instants(instants, track->length);
    for (size_t i = 0; i < count; i++) {
        const size_t at = dsc_instant_at(instants, i);
        track->misses[at] =
            (float)(track->levels[at] -
                    dsc_interpolated_level(&self->interpolator, track, at, instants.stride));
    }
}

/* Fits the predictor with the examples' expected errors, and then the spread to what it misses. */
static dsc_signs learn_once(dsc_pass_guesser *self, dsc_track *track, dsc_instants pass,
                            dsc_examples examples)
{
    dsc_interpolator_learn(&self->interpolator, track, examples, self->errors);
    if (dsc_begins_level(pass)) {
        find_misses(self, track, (dsc_instants){4 * pass.stride, DSC_WHOLE_LEVEL});
        find_misses(self, track, (dsc_instants){2 * pass.stride, DSC_WHOLE_LEVEL});
    } else {
        for (dsc_level_part part = DSC_RUNS; part < pass.part; part++)
            find_misses(self, track, (dsc_instants){pass.stride, part});
    }
    const dsc_level_view view =
        dsc_view_level(track, examples.stride, pass.part == DSC_ODD_REST ? 4 * pass.stride : 0);
    for (size_t i = 0; i < examples.count; i++) {
        const float miss = track->misses[self->instants[i]];
        self->guesses[i].centre = self->levels[i] - miss;
        self->errors[i] = fabsf(miss);
        self->signs[i] = dsc_signs_at(track, &view, self->instants[i], self->guesses[i].centre);
    }
    const dsc_signs weights = dsc_weigh_signs(self->signs, self->errors, examples.count);
    for (size_t i = 0; i < examples.count; i++) {
        const double spread = self->guesses[i].scale = dsc_spread_of(&weights, &self->signs[i]);
        self->errors[i] = spread * sqrt(fmax(self->errors[i] / spread / OUTLIER, 1));
    }
    return weights;
}

static dsc_signs learn(dsc_pass_guesser *self, dsc_track *track, dsc_instants pass)
{
    const dsc_examples examples = list_examples(self, track, pass);
    for (size_t i = 0; i < examples.count; i++)
        self->errors[i] = 1;
    learn_once(self, track, pass, examples);
    const dsc_signs weights = learn_once(self, track, pass, examples);
    const double doubt = DOUBTING_EXAMPLES / (DOUBTING_EXAMPLES + (double)examples.count);
    dsc_fit_error_shape(&track->shape, self->guesses, self->levels, examples.count,
                        dsc_begins_level(pass) ? fmax(doubt, DOUBT_ACROSS_LEVELS) : doubt);
    return weights;
}

/* The correlation between the misses of adjacent members of the level, from its runs. */
static double echo_of(const dsc_track *track, size_t stride)
{
    const dsc_instants runs = {stride, DSC_RUNS};
    double products = 0;
    double pairs = DOUBTING_EXAMPLES;
    for (size_t i = 1; i < dsc_count_instants(runs, track->length); i++) {
        const size_t at = dsc_instant_at(runs, i);
        if (i % DSC_RUN_LENGTH > 0) {
            const double a = track->misses[at - 2 * stride];
            const double b = track->misses[at];
            products += 2 * a * b / (a * a + b * b + 1e-9);
            pairs++;
        }
    }
    /* Each pair counts alike, however loud. For Gaussians this inverts their mean. */
    const double mean = products / pairs;
    return fmin(fmax(2 * mean / (1 + mean * mean), -STRONGEST_ECHO), STRONGEST_ECHO);
}

void dsc_guess_pass(dsc_pass_guesser *guesser, dsc_track *track, dsc_instants pass,
                    dsc_guess *guesses)
{
    const dsc_signs weights = learn(guesser, track, pass);
    const size_t gap = pass.part == DSC_ODD_REST ? 2 * pass.stride : 0;
    const dsc_level_view view = dsc_view_level(track, pass.stride, gap);
    const double echo = gap > 0 ? echo_of(track, pass.stride) : 0;
    const double factor = guesser->interpolator.optimism * sqrt(1 - 2 * echo * echo);
    const size_t count = dsc_count_instants(pass, track->length);
    for (size_t i = 0; i < count; i++) {
        const size_t at = dsc_instant_at(pass, i);
        double centre = dsc_interpolated_level(&guesser->interpolator, track, at, pass.stride);
        const dsc_signs signs = dsc_signs_at(track, &view, at, centre);
        if (gap > 0)
            centre += echo * (track->misses[at - gap] +
                              (at + gap < track->length ? track->misses[at + gap] : 0));
        guesses[i] =
            (dsc_guess){fmin(fmax(centre, 0), track->shape.top),
                        fmin(factor * dsc_spread_of(&weights, &signs), track->shape.top + 1)};
    }
}
