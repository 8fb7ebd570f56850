/* Walks the staircase between the transfer curves. They are measured on a grid, and only where the
 * staircase goes. */
#include "base/complex.h"
#include "sim/exit_analysis.h"

#define PRIOR_STEPS 48
#define SIDE_STEPS 16

typedef struct {
    bool is_measured;
    dsc_exit_output output;
} cell;

typedef struct {
    dsc_exit *analysis;
    cell (*cells)[2][PRIOR_STEPS + 1][SIDE_STEPS + 1]; /* for each stream and half */
} surfaces;

/* Levels are closest at the ends, where the curves bend most. */
static double level(int index, int steps)
{
    return (1 - cos(DSC_PI * index / steps)) / 2;
}

/* The level below, and how far it is from there to the next. */
static int locate(double information, int steps, double *share)
{
    const int index = (int)fmin(acos(1 - 2 * information) / DSC_PI * steps, steps - 1);
    *share = (information - level(index, steps)) / (level(index + 1, steps) - level(index, steps));
    return index;
}

static dsc_exit_output interpolate(const surfaces *self, int stream, int half, double prior,
                                   double side)
{
    double shares[2];
    const int first_row = locate(prior, PRIOR_STEPS, &shares[0]);
    const int first_column = locate(side, SIDE_STEPS, &shares[1]);
    dsc_exit_output sum = {0};
    for (int corner = 0; corner < 4; corner++) {
        const int row = first_row + corner % 2;
        const int column = first_column + corner / 2;
        const double weight =
            (corner % 2 ? shares[0] : 1 - shares[0]) * (corner / 2 ? shares[1] : 1 - shares[1]);
        cell *at = &self->cells[stream][half][row][column];
        if (weight > 0 && !at->is_measured)
            at->is_measured =
                dsc_exit_transfer(self->analysis, stream, half, level(row, PRIOR_STEPS),
                                  level(column, SIDE_STEPS), &at->output) == DSC_OK;
        sum.extrinsic += weight * at->output.extrinsic;
        sum.for_other_stream += weight * at->output.for_other_stream;
        sum.posterior += weight * at->output.posterior;
    }
    return (dsc_exit_output){fmin(sum.extrinsic, 1), fmin(sum.for_other_stream, 1), sum.posterior};
}

static int walk(const surfaces *self)
{
    const dsc_network *network = &self->analysis->network;
    dsc_exit_output reached[2] = {{0}, {0}};
    for (int iteration = 1; iteration <= DSC_MAX_ITERATIONS; iteration++) {
        bool decoded = true;
        for (int i = network->streams - 1; i >= 0; i--) {
            const double side = reached[1 - i].for_other_stream;
            const bool both_hear_it = self->analysis->stream[i].halves.of_source;
            const dsc_exit_output inner =
                interpolate(self, i, 0, reached[i].extrinsic, both_hear_it ? side : 0);
            reached[i] = interpolate(self, i, 1, inner.extrinsic, side);
            decoded &= i >= network->wanted || reached[i].posterior > DSC_DECODED_INFORMATION;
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
