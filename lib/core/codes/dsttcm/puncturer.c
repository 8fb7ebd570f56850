/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Puncturing leaves out one systematic bit of each label, and halves the constellation. It cannot
 * be the parity bit: that would leave an uncoded link. */
#include "codes/dsttcm/dsttcm.h"

#include "base/fail.h"

#include <stdio.h>

static const unsigned dropped_data_bit[DSC_MAX_DATA_BITS] = {0, 0, 2, 3};

/* The parity takes the label's top bit, which set partitioning protects best. */
static unsigned puncture(unsigned label, unsigned mode)
{
    const unsigned dropped = dropped_data_bit[mode - 1];
    const unsigned data = label / 2;
    const unsigned kept = data % (1U << dropped) | data >> (dropped + 1) << dropped;
    return label % 2 << (mode - 1) | kept;
}

dsc_status dsc_dsttcm_init_mapping(dsc_dsttcm *code, bool punctured)
{
    dsc_code *common = &code->common;
    const unsigned mode = code->trellis.checks.data_bits;
    const unsigned check_on_dropped = 1 + dropped_data_bit[mode - 1];
    if (punctured && code->trellis.checks.h[check_on_dropped] == 0)
        return DSC_FAIL(DSC_INVALID,
                        "generators: h%u is zero, so the bit that mode %u punctures would be lost",
                        check_on_dropped, mode);

    common->constellation = dsc_set_partitioned(punctured ? mode : mode + 1);
    common->labels = 2U << mode;
    for (unsigned label = 0; label < common->labels; label++)
        common->point_of_label[label] = punctured ? puncture(label, mode) : label;

    (void)snprintf(common->name, sizeof common->name, "DSTTCM mode %u, %s%s%s", mode,
                   dsc_set_partitioned(mode + 1).name, punctured ? "/" : " ",
                   punctured ? common->constellation.name : "unpunctured");
    return DSC_OK;
}
