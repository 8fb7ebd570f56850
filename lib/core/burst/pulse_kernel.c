/* VOLK's dot product spends most of its time on entry and exit when it is this short. */
#include "base/vector.h"
#include "burst/pulse.h"

#include <string.h>

typedef float quad __attribute__((vector_size(16)));

DSC_INLINE dsc_complex sum_of_pairs(dsc_vec pairs)
{
    quad parts[DSC_WIDTH / 4];
    memcpy(parts, &pairs, sizeof pairs);
    quad sum = parts[0];
    for (int i = 1; i < DSC_WIDTH / 4; i++)
        sum += parts[i];
    sum += __builtin_shufflevector(sum, sum, 2, 3, 2, 3);
    return (dsc_complex){sum[0], sum[1]};
}

DSC_INLINE void run_at(int sps, const dsc_matched_filter *filter, const dsc_complex *samples,
                       double first, double step, size_t count, dsc_complex *values)
{
    const int reach = DSC_PULSE_REACH * sps;
    double instant = first * DSC_PULSE_PHASES + 0.5;
    for (size_t i = 0; i < count; i++) {
        const uint64_t whole = (uint64_t)(int64_t)instant;
        const float *parts = &samples[whole / DSC_PULSE_PHASES + 1 - reach].re;
        const float *taps = filter->taps[whole % DSC_PULSE_PHASES];
        dsc_vec sums[2] = {{0}, {0}};
        for (int j = 0; j < 4 * reach; j += 2 * DSC_WIDTH) {
            sums[0] += dsc_load(parts + j) * dsc_load(taps + j);
            sums[1] += dsc_load(parts + j + DSC_WIDTH) * dsc_load(taps + j + DSC_WIDTH);
        }
        values[i] = sum_of_pairs(sums[0] + sums[1]);
        instant += step * DSC_PULSE_PHASES;
    }
}

static void run(const dsc_matched_filter *filter, const dsc_complex *samples, double first,
                double step, size_t count, dsc_complex *values)
{
    if (filter->sps == 2) /* as a constant, so that the loop unrolls */
        run_at(2, filter, samples, first, step, count, values);
    else
        run_at(filter->sps, filter, samples, first, step, count, values);
}

const dsc_pulse_kernels DSC_KERNEL(dsc_pulse) = {run};
