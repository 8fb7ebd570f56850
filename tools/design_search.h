/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds a design of the incremental code: its degrees by density evolution, and then its graph by
 * simulation. */
#ifndef DSC_TOOLS_DESIGN_SEARCH_H
#define DSC_TOOLS_DESIGN_SEARCH_H

#include "base/internal.h"
#include "codes/incremental/design.h"

DSC_INTERNAL dsc_status dsc_search_design(int number, long candidates, uint64_t seed,
                                          dsc_design *design);

#endif
