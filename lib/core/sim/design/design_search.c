/* Hill climbing on the number of iterations at fixed operating points, which move closer to the
 * limit whenever that number falls below a budget. The budget keeps the decoder's path wide, which
 * a short frame needs, and makes it fast. */
#include "base/fail.h"
#include "base/random.h"
#include "codes/incremental/designs.h"
#include "model/entropy.h"
#include "sim/design/density_evolution.h"
#include "sim/design/graph_search.h"

#include <math.h>

#define ITERATION_BUDGET 160
#define MOST_POINTS 4
#define MOST_MEAN_DEGREE 12

/* More of them would make light codewords, and so an error floor. */
#define MOST_OF_DEGREE_3 520

/* Frames of 12,000 bits mostly fail because bits of high degree have bad side information. */
#define BAD_LUCK (3 / sqrt(DSC_DESIGN_FRAME_BITS))

/* Late in decoding, the channel's luck matters more: this much of the capacity. */
#define BAD_CHANNEL 1.03

#define STARTS 4

typedef struct {
    double crossover, capacity;
    double slack; /* the efficiency that is asked for here, over that at the first point */
    double bad_luck;
} aim;

typedef struct {
    dsc_density_rules rules;
    aim aims[MOST_POINTS];
    dsc_operating_point points[MOST_POINTS];
    int count;
    double efficiency;
    dsc_dice dice;
} search;

static void choose_aims(search *self, unsigned number)
{
    const double crossover = dsc_design_crossover(number);
    const bool dense = dsc_design_is_dense(number);
    if (isnan(crossover)) {
        const double capacity = dense ? 0.55 : 0.35;
        self->aims[self->count++] = (aim){0.1, capacity, 1, BAD_LUCK};
        self->aims[self->count++] = (aim){0.05, capacity, 0.94, BAD_LUCK};
        self->aims[self->count++] = (aim){0.2, capacity, 0.94, BAD_LUCK};
        self->aims[self->count++] = (aim){0.3, capacity, 0.94, BAD_LUCK};
        return;
    }
    if (dense) {
        self->aims[self->count++] = (aim){crossover, 0.5, 1, BAD_LUCK};
        self->aims[self->count++] = (aim){crossover, 0.72, 1, BAD_LUCK};
        return;
    }
    /* One source bit on each QPSK symbol, with bad side information and then with a bad channel. */
    const double capacity = fmin(fmax(dsc_binary_entropy(crossover) / 1.8, 0.2), 0.4);
    self->aims[self->count++] = (aim){crossover, capacity, 1, BAD_LUCK};
    self->aims[self->count++] = (aim){crossover, capacity, BAD_CHANNEL, 0};
}

static void set_efficiency(search *self, double efficiency)
{
    self->efficiency = efficiency;
    for (int i = 0; i < self->count; i++)
        self->points[i].length = dsc_binary_entropy(self->aims[i].crossover) /
                                 (self->aims[i].capacity * self->aims[i].slack * efficiency);
}

/* The mean of the iterations, or INFINITY if above `bound`. */
static double score(const search *self, const dsc_design *design, double bound)
{
    double sum = 0;
    for (int i = 0; i < self->count && sum < bound * self->count; i++)
        sum += dsc_evolve(&self->rules, design, &self->points[i], bound * self->count - sum);
    return sum < bound * self->count ? sum / self->count : INFINITY;
}

static bool is_allowed(const dsc_design *design)
{
    static const int degrees[DSC_DESIGN_DEGREES] = {DSC_DEGREE_LIST};
    int edges = 0;
    for (int kind = 0; kind < DSC_DESIGN_DEGREES; kind++)
        edges += design->nodes[kind] * degrees[kind];
    return edges <= 1000 * MOST_MEAN_DEGREE && design->nodes[0] <= MOST_OF_DEGREE_3 &&
           design->systematic >= 0 && design->systematic <= 600 && design->even_length >= 50 &&
           design->even_length <= edges;
}

static void mutate(dsc_dice *dice, dsc_design *design)
{
    const int size = 1 + (int)dsc_dice_below(dice, 2U << dsc_dice_below(dice, 7));
    const int sign = dsc_dice_below(dice, 2) ? 1 : -1;
    const uint32_t what = dsc_dice_below(dice, 8);
    if (what == 0) {
        design->systematic += sign * (size + 1) / 2;
    } else if (what == 1) {
        design->even_length += sign * design->even_length * size / 400;
    } else {
        int *from = &design->nodes[dsc_dice_below(dice, DSC_DESIGN_DEGREES)];
        const int moved = size < *from ? size : *from;
        *from -= moved;
        design->nodes[dsc_dice_below(dice, DSC_DESIGN_DEGREES)] += moved;
    }
}

static void climb(search *self, long candidates, dsc_design *best)
{
    double best_score = score(self, best, 2 * ITERATION_BUDGET);
    for (long tried = 0; tried < candidates; tried++) {
        while (best_score < ITERATION_BUDGET) {
            set_efficiency(self, self->efficiency +
                                     (best_score < ITERATION_BUDGET / 3.0 ? 0.004 : 0.001));
            best_score = score(self, best, 4 * ITERATION_BUDGET);
        }
        dsc_design candidate = *best;
        const dsc_dice before = self->dice;
        for (uint32_t changes = 1 + dsc_dice_below(&self->dice, 4); changes > 0; changes--)
            mutate(&self->dice, &candidate);
        if (!is_allowed(&candidate))
            continue;
        const double found = score(self, &candidate, fmin(best_score, 4 * ITERATION_BUDGET));
        /* A change that helped is tried again. */
        self->dice = found < best_score ? before : self->dice;
        if (found < best_score) {
            *best = candidate;
            best_score = found;
        }
    }
}

/* With few or many bits of high degree, and with even checks at the first point or between two. */
static dsc_design first_design(const search *self, int start)
{
    const aim *first = &self->aims[0];
    const double length = dsc_binary_entropy(first->crossover) / first->capacity / 0.9;
    dsc_design design = start % 2
                            ? (dsc_design){{500, 190, 0, 0, 80, 110, 70, 0, 0, 50}, 0, 0, 0}
                            : (dsc_design){{480, 80, 0, 0, 120, 100, 120, 0, 0, 100}, 0, 0, 0};
    design.systematic = (int)(4000 * pow(first->crossover, 3));
    design.even_length = (int)(length * (1000 - design.systematic) * (start / 2 ? 0.75 : 1));
    return design;
}

dsc_status dsc_search_design(int number, long candidates, uint64_t seed, dsc_design *design,
                             double *efficiency)
{
    DSC_TRY(dsc_check_range("number", number, 0, DSC_DESIGNS - 1));
    DSC_TRY(dsc_check_range("candidates", (double)candidates, 1, 1e9));
    search self = {.dice = dsc_dice_make(seed, DSC_FOR_SEARCH)};
    dsc_density_rules_init(&self.rules);
    choose_aims(&self, (unsigned)number);
    for (int i = 0; i < self.count; i++) {
        self.points[i].crossover = self.aims[i].crossover;
        self.points[i].bad_luck = self.aims[i].bad_luck;
        self.points[i].channel = dsc_fading_density(&self.rules, self.aims[i].capacity);
    }
    double best_efficiency = 0;
    for (int start = 0; start < STARTS; start++) {
        dsc_design tried = first_design(&self, start);
        set_efficiency(&self, 0.4);
        climb(&self, candidates / 2 / STARTS + 1, &tried);
        *design = self.efficiency > best_efficiency ? tried : *design;
        best_efficiency = fmax(best_efficiency, self.efficiency);
    }
    set_efficiency(&self, best_efficiency);
    climb(&self, candidates / 2, design);
    *efficiency = round(1000 * self.efficiency) / 1000;
    const aim *first = &self.aims[0];
    const double length = dsc_binary_entropy(first->crossover) / first->capacity / *efficiency;
    return dsc_search_graph(first->crossover, first->capacity, 1.04 * length, candidates / 8 + 1,
                            design);
}
