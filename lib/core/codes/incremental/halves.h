/* Both take and give beliefs as [edges][2]. */
#ifndef DSC_CODES_INCREMENTAL_HALVES_H
#define DSC_CODES_INCREMENTAL_HALVES_H

#include "codes/incremental/propagation.h"

void dsc_incremental_run_checks(const dsc_propagation *state, const dsc_row *from_bits,
                                dsc_row *to_bits);

/* The totals must hold only the priors and the channel, unturned. */
void dsc_incremental_run_bits(const dsc_propagation *state, const dsc_row *from_checks,
                              dsc_row *to_checks);

#endif
