/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Making beliefs of a given worth, and measuring the worth of others. Beliefs in symbols of `bits`
 * bits are [rows][2^bits], and values for each bit are [rows][bits]. */
#ifndef DSC_SIM_EXIT_EXIT_BELIEFS_H
#define DSC_SIM_EXIT_EXIT_BELIEFS_H

#include "base/cpu.h"
#include "base/row.h"

typedef struct {
    /* The log-likelihood ratios that BPSK would give: `size` times the signs, with noise of twice
     * that variance. The same key gives the same noise. */
    void (*draw_ratios)(uint64_t key, const dsc_row *signs, size_t rows, float size,
                        dsc_row *ratios);
    /* From the means of independent bits. */
    void (*join)(const dsc_row *means, size_t rows, unsigned bits, dsc_row *beliefs);
    /* Each bit of the likeliest value as +-1, or 0 where its two values are as likely. */
    void (*decide)(const dsc_row *beliefs, size_t rows, unsigned bits, dsc_row *signs);
    /* One less the bits of surprise, for each bit, that the true values give. That is the mutual
     * information if the beliefs are honest, and less if they are too sure. */
    double (*information)(const dsc_row *beliefs, const dsc_row *signs, size_t rows, unsigned bits);
} dsc_exit_kernels;

DSC_DECLARE_KERNELS(dsc_exit_kernels, dsc_exit_beliefs);

#endif
