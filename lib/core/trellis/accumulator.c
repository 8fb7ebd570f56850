#include "trellis/accumulator.h"

const dsc_machine *dsc_accumulator(bool doped)
{
    static const dsc_machine machines[2] = {
        {2,
         2,
         2,
         true,
         {{{.next = 0, .output = 0}, {.next = 1, .output = 1}},
          {{.next = 1, .output = 1}, {.next = 0, .output = 0}}}},
        {2,
         2,
         4,
         true,
         {{{.next = 0, .output = 0}, {.next = 1, .output = 3}},
          {{.next = 1, .output = 1}, {.next = 0, .output = 2}}}},
    };
    return &machines[doped];
}

static bool sends_sum(size_t step, unsigned period)
{
    return period > 0 && (step + 1) % period == 0;
}

void dsc_accumulate(uint8_t *bits, size_t rows, unsigned period)
{
    uint8_t sum = 0;
    for (size_t lane = 0; lane < DSC_LANES; lane++) {
        for (size_t row = 0; row < rows; row++) {
            sum ^= bits[row * DSC_LANES + lane];
            if (sends_sum(lane * rows + row, period))
                bits[row * DSC_LANES + lane] = sum;
        }
    }
}

void dsc_doped_prior(const dsc_row *likelihoods, size_t rows, unsigned period, dsc_row *prior)
{
    for (size_t row = 0; row < rows; row++) {
        for (size_t lane = 0; lane < DSC_LANES; lane++) {
            const bool sum = sends_sum(lane * rows + row, period);
            for (size_t output = 0; output < 4; output++)
                prior[4 * row + output].lane[lane] =
                    likelihoods[2 * row + (sum ? output % 2 : output / 2)].lane[lane];
        }
    }
}
