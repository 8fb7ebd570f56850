/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/signal/interpolator.h"

#include <math.h>
#include <string.h>

/* In pairs of samples, to either side. Twice as many save under half a percent. */
#define OWN_RINGS 6
#define NEIGHBOUR_RINGS 8
#define EXAMPLES_FOR_A_TERM 4
/* A term is dropped unless it removes this many times the error that it would by chance, as in
 * Akaike's criterion, and is shrunk above that. */
#define CHANCE_GAIN 2.0

static const dsc_ridge ridge = {1e-12, 1e-9};

typedef struct {
    double values[DSC_MOST_UNKNOWNS + 1];
    int count;
} term_list;

static void add_ring(term_list *terms, const double *levels, size_t length, size_t at, long strides,
                     size_t stride, double base)
{
    const double before = dsc_tap(levels, length, at, -strides, stride);
    const double after = dsc_tap(levels, length, at, strides, stride);
    terms->values[terms->count++] = (before + after) / 2 - base;
    terms->values[terms->count++] = after - before;
}

/* Sums and differences of pairs, the nearest first, so that the terms that matter come early.
 * Returns the mean of the two nearest samples, which the terms correct. */
static double list_terms(const dsc_interpolator *self, const dsc_track *track, size_t at,
                         size_t stride, term_list *terms)
{
    const size_t length = track->length;
    const int count = track->neighbour_count;
    const double *signals[1 + DSC_TRACK_NEIGHBOURS] = {track->levels};
    double bases[1 + DSC_TRACK_NEIGHBOURS] = {0};
    for (int i = 1; i <= count; i++)
        signals[i] = track->neighbours[i - 1].levels;
    for (int i = 0; i <= count; i++)
        bases[i] = (signals[i][at - stride] + dsc_tap(signals[i], length, at, 1, stride)) / 2;

    terms->count = 0;
    for (int i = 1; i <= count; i++)
        terms->values[terms->count++] = signals[i][at] - bases[i];
    /* Only gains and curvature carry over. The other terms fit what a level aliases, as of hum. */
    if (self->is_for_next_level) {
        for (int i = 0; i <= count; i++)
            terms->values[terms->count++] = (dsc_tap(signals[i], length, at, -3, stride) +
                                             dsc_tap(signals[i], length, at, 3, stride)) /
                                                2 -
                                            bases[i];
        return bases[0];
    }
    for (int i = 0; i <= count; i++) {
        terms->values[terms->count++] = bases[i] - self->means[i];
        terms->values[terms->count++] = bases[i] - signals[i][at - stride];
    }
    /* For a delay of part of a sample. At the finest level they repeat others, and are dropped. */
    for (int i = 1; i <= count; i++)
        add_ring(terms, signals[i], length, at, 1, 1, signals[i][at]);
    for (long ring = 2; ring < 2L * OWN_RINGS; ring++)
        for (int i = ring % 2 ? 0 : 1; i <= (ring <= NEIGHBOUR_RINGS ? count : 0); i++)
            add_ring(terms, signals[i], length, at, ring, stride, bases[i]);
    return bases[0];
}

static void find_means(dsc_interpolator *self, const dsc_track *track, dsc_examples examples)
{
    for (int i = 0; i <= track->neighbour_count; i++) {
        const double *levels = i > 0 ? track->neighbours[i - 1].levels : track->levels;
        self->means[i] = 0;
        for (size_t n = 0; n < examples.count; n++)
            self->means[i] += levels[examples.instants[n]] / (double)examples.count;
    }
}

static void add_products(dsc_interpolator *self, const double *values, int terms, double weight)
{
    for (int i = 0; i <= terms; i++) {
        const double weighted = weight * values[i];
        for (int j = 0; j <= i; j++)
            self->products[i][j] += weighted * values[j];
    }
}

static void shrink(dsc_interpolator *self, double examples)
{
    dsc_least_squares *fit = &self->fit;
    double left = self->products[fit->terms][fit->terms];
    for (int i = 0; i < fit->terms; i++)
        left -= fit->solution[i] * fit->solution[i];
    const double by_chance = CHANCE_GAIN * fmax(left, 0) / fmax(examples - fit->terms, 1);
    double kept = 0;
    for (int i = 0; i < fit->terms; i++) {
        const double gain = fit->solution[i] * fit->solution[i];
        kept += gain > by_chance;
        fit->solution[i] *= gain > by_chance ? 1 - by_chance / gain : 0;
    }
    self->optimism = sqrt((examples + 1 + kept) / (examples + 1 - kept));
}

void dsc_interpolator_learn(dsc_interpolator *interpolator, const dsc_track *track,
                            dsc_examples examples, const double *expected_errors)
{
    interpolator->is_for_next_level = examples.are_for_next_level;
    find_means(interpolator, track, examples);
    memset(interpolator->products, 0, sizeof interpolator->products);
    int used = 0;
    for (size_t n = 0; n < examples.count; n++) {
        term_list terms;
        const size_t at = examples.instants[n];
        const double base = list_terms(interpolator, track, at, examples.stride, &terms);
        const size_t affordable = examples.count / EXAMPLES_FOR_A_TERM;
        used = affordable < (size_t)terms.count ? (int)affordable : terms.count;
        terms.values[used] = track->levels[at] - base;
        add_products(interpolator, terms.values, used,
                     1 / (expected_errors[n] * expected_errors[n]));
    }
    dsc_project_target(&interpolator->fit, (const double *)interpolator->products,
                       DSC_MOST_UNKNOWNS + 1, used, ridge);
    shrink(interpolator, (double)examples.count);
    dsc_back_substitute(&interpolator->fit);
}

double dsc_interpolated_level(const dsc_interpolator *interpolator, const dsc_track *track,
                              size_t at, size_t stride)
{
    term_list terms;
    double sum = list_terms(interpolator, track, at, stride, &terms);
    for (int i = 0; i < interpolator->fit.terms && i < terms.count; i++)
        sum += interpolator->fit.solution[i] * terms.values[i];
    return fmin(fmax(sum, 0), track->shape.top);
}
