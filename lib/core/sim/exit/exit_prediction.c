/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Walks the staircase between the transfer curves. They are measured on a grid, and only where the
 * staircase goes. */
#include "base/complex.h"
#include "sim/exit/exit_analysis.h"

#define LEAD_STEPS 48
#define SIDE_STEPS 16

/* With this much information about the source, the waterfall is passed. */
#define DECODED_INFORMATION 0.995

typedef struct {
    bool is_measured;
    dsc_exit_step step;
} cell;

typedef struct {
    dsc_exit *analysis;
    cell (*cells)[SIDE_STEPS + 1][LEAD_STEPS + 1]; /* for each stream */
} surfaces;

/* Levels are closest at the ends, where the curves bend most. */
static double level(int index, int steps)
{
    return (1 - cos(DSC_PI * index / steps)) / 2;
}

static const dsc_exit_step *measured(const surfaces *self, int stream, int side, int lead)
{
    cell *at = &self->cells[stream][side][lead];
    if (!at->is_measured)
        at->is_measured = dsc_exit_transfer(self->analysis, stream, level(lead, LEAD_STEPS),
                                            level(side, SIDE_STEPS), &at->step) == DSC_OK;
    return &at->step;
}

static dsc_exit_step between(const dsc_exit_step *low, const dsc_exit_step *high, double share)
{
    share = fmin(fmax(share, 0), 1);
    return (dsc_exit_step){
        .outer = low->outer + share * (high->outer - low->outer),
        .for_other_stream =
            low->for_other_stream + share * (high->for_other_stream - low->for_other_stream),
        .posterior = low->posterior + share * (high->posterior - low->posterior)};
}

static dsc_exit_step on_curve(const surfaces *self, int stream, int side, double prior)
{
    int low = 0;
    int high = LEAD_STEPS;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(measured(self, stream, side, middle)->prior > prior ? &high : &low) = middle;
    }
    const dsc_exit_step *below = measured(self, stream, side, low);
    const dsc_exit_step *above = measured(self, stream, side, high);
    return between(below, above, (prior - below->prior) / (above->prior - below->prior));
}

static dsc_exit_step on_surface(const surfaces *self, int stream, double side, double prior)
{
    const int column = (int)fmin(acos(1 - 2 * side) / DSC_PI * SIDE_STEPS, SIDE_STEPS - 1);
    const double start = level(column, SIDE_STEPS);
    const dsc_exit_step near = on_curve(self, stream, column, prior);
    if (side == 0)
        return near;
    const dsc_exit_step far = on_curve(self, stream, column + 1, prior);
    return between(&near, &far, (side - start) / (level(column + 1, SIDE_STEPS) - start));
}

static int walk(const surfaces *self)
{
    const dsc_network *network = &self->analysis->network;
    dsc_exit_step reached[2] = {0};
    for (int iteration = 1; iteration <= DSC_MAX_ITERATIONS; iteration++) {
        bool decoded = true;
        for (int i = network->streams - 1; i >= 0; i--) {
            const double side = fmin(reached[1 - i].for_other_stream, 1);
            reached[i] = on_surface(self, i, side, reached[i].outer);
            decoded &= i >= network->wanted || reached[i].posterior > DECODED_INFORMATION;
        }
        if (decoded)
            return iteration;
    }
    return 0;
}

dsc_status dsc_exit_predict(dsc_exit *analysis, int *iterations)
{
    dsc_pool pool = {0};
    surfaces self = {analysis, NULL};
    self.cells = dsc_pool_take(&pool, 2, sizeof *self.cells);
    if (!self.cells)
        return dsc_pool_status(&pool);
    *iterations = walk(&self);
    dsc_pool_release(pool);
    return DSC_OK;
}
