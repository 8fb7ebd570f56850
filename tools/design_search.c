/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Hill climbing on the number of iterations at fixed operating points, which move closer to the
 * limit whenever that number falls below a budget. */
#include "tools/design_search.h"
#include "base/fail.h"
#include "base/random.h"
#include "channel/entropy.h"
#include "tools/density_evolution.h"
#include "tools/design_brief.h"
#include "tools/graph_search.h"

#include <math.h>

#define EDGES_FOR_A_CHECK 3 /* in the decoder's time */
#define STARTS 4

typedef struct {
    dsc_density_rules rules;
    dsc_design_brief brief;
    dsc_operating_point points[DSC_MOST_AIMS];
    double efficiency;
    dsc_rng rng;
} search;

static void set_efficiency(search *self, double efficiency)
{
    self->efficiency = efficiency;
    for (int i = 0; i < self->brief.count; i++) {
        const dsc_aim *aim = &self->brief.aims[i];
        self->points[i].length =
            dsc_binary_entropy(aim->crossover) / (aim->capacity * aim->slack * efficiency);
    }
}

/* For a thousand source bits. */
static int edges_of(const dsc_design *design)
{
    static const int degrees[DSC_DESIGN_DEGREES] = {DSC_DEGREE_LIST};
    int edges = 0;
    for (int kind = 0; kind < DSC_DESIGN_DEGREES; kind++)
        edges += design->nodes[kind] * degrees[kind];
    return edges;
}

/* The work of an iteration, over that with the most edges allowed. Links are held to that. */
static double weight_of(const search *self, const dsc_design *design)
{
    if (!dsc_is_for_links(self->brief.family))
        return 1;
    const double checks = EDGES_FOR_A_CHECK * self->points[0].length;
    return (edges_of(design) / 1000.0 + checks) / (self->brief.most_mean_degree + checks);
}

/* The mean of the iterations, or INFINITY if above `bound`. */
static double score(const search *self, const dsc_design *design, double bound)
{
    const double scale = self->brief.count / weight_of(self, design);
    double sum = 0;
    for (int i = 0; i < self->brief.count && sum < bound * scale; i++)
        sum += dsc_evolve(&self->rules, design, &self->points[i], bound * scale - sum);
    return sum < bound * scale ? sum / scale : INFINITY;
}

static bool is_allowed(const search *self, const dsc_design *design)
{
    const int edges = edges_of(design);
    return edges <= 1000 * self->brief.most_mean_degree &&
           design->nodes[0] <= self->brief.most_of_degree_3 && design->systematic >= 0 &&
           design->systematic <= 600 &&
           (dsc_is_for_links(design->family) || design->planned_length >= 50) &&
           design->planned_length <= edges;
}

static void mutate(dsc_rng *rng, dsc_design *design)
{
    const int size = 1 + (int)dsc_rng_below(rng, 2U << dsc_rng_below(rng, 7));
    const int sign = dsc_rng_below(rng, 2) ? 1 : -1;
    const size_t kinds = design->family == DSC_HEAVY ? DSC_DESIGN_DEGREES : DSC_USUAL_DEGREES;
    const uint32_t what = dsc_rng_below(rng, 8);
    if (what == 0) {
        design->systematic += sign * (size + 1) / 2;
    } else if (what == 1 && design->family == DSC_PLAIN) {
        design->planned_length += sign * design->planned_length * size / 400;
    } else {
        int *from = &design->nodes[dsc_rng_below(rng, kinds)];
        const int moved = size < *from ? size : *from;
        *from -= moved;
        design->nodes[dsc_rng_below(rng, kinds)] += moved;
    }
}

static void climb(search *self, long candidates, dsc_design *best)
{
    const double budget = self->brief.budget;
    double best_score = score(self, best, 2 * budget);
    for (long tried = 0; tried < candidates; tried++) {
        while (best_score < budget) {
            set_efficiency(self, self->efficiency + (best_score < budget / 3.0 ? 0.004 : 0.001));
            best_score = score(self, best, 4 * budget);
        }
        dsc_design candidate = *best;
        const dsc_rng before = self->rng;
        for (uint32_t changes = 1 + dsc_rng_below(&self->rng, 4); changes > 0; changes--)
            mutate(&self->rng, &candidate);
        if (!is_allowed(self, &candidate))
            continue;
        const double found = score(self, &candidate, fmin(best_score, 4 * budget));
        /* A change that helped is tried again. */
        self->rng = found < best_score ? before : self->rng;
        if (found < best_score) {
            *best = candidate;
            best_score = found;
        }
    }
}

static double length_at(const dsc_aim *aim, double efficiency)
{
    return dsc_binary_entropy(aim->crossover) / aim->capacity / efficiency;
}

/* With few or many bits of high degree, and with even checks at the first point or between two. */
static dsc_design first_design(const search *self, int start)
{
    const dsc_aim *first = &self->brief.aims[0];
    dsc_design design = start % 2
                            ? (dsc_design){.nodes = {500, 190, 0, 0, 80, 110, 70, 0, 0, 50}}
                            : (dsc_design){.nodes = {480, 80, 0, 0, 120, 100, 120, 0, 0, 100}};
    design.family = self->brief.family;
    design.systematic = (int)(4000 * pow(first->crossover, 3));
    design.planned_length =
        (int)(length_at(first, 0.9) * (1000 - design.systematic) * (start / 2 ? 0.75 : 1));
    return design;
}

static void search_degrees(search *self, long candidates, dsc_design *design)
{
    /* Only the plain designs seek their even length. */
    const int starts = self->brief.family == DSC_PLAIN ? STARTS : STARTS / 2;
    double best_efficiency = 0;
    for (int start = 0; start < starts; start++) {
        dsc_design tried = first_design(self, start);
        set_efficiency(self, 0.4);
        climb(self, candidates / 2 / STARTS + 1, &tried);
        *design = self->efficiency > best_efficiency ? tried : *design;
        best_efficiency = fmax(best_efficiency, self->efficiency);
    }
    set_efficiency(self, best_efficiency);
    climb(self, candidates / 2, design);
    design->efficiency = round(1000 * self->efficiency) / 1000;
}

dsc_status dsc_search_design(int number, long candidates, uint64_t seed, dsc_design *design)
{
    DSC_TRY(dsc_check_range("number", number, 0, DSC_DESIGNS - 1));
    DSC_TRY(dsc_check_range("candidates", (double)candidates, 1, 1e9));
    search self = {.brief = dsc_brief_of((unsigned)number),
                   .rng = dsc_rng_make(seed, DSC_FOR_SEARCH)};
    dsc_density_rules_init(&self.rules);
    for (int i = 0; i < self.brief.count; i++) {
        const dsc_aim *aim = &self.brief.aims[i];
        const dsc_density channel = dsc_bpsk_density(&self.rules, aim->capacity, true);
        self.points[i] = (dsc_operating_point){aim->crossover, aim->bad_luck, channel, 0};
    }
    search_degrees(&self, candidates, design);
    if (dsc_is_for_links(self.brief.family)) /* on a link, any graph will do */
        return DSC_OK;
    const dsc_aim *first = &self.brief.aims[0];
    return dsc_search_graph(first->crossover, first->capacity,
                            1.04 * length_at(first, design->efficiency), candidates / 8 + 1,
                            design);
}
