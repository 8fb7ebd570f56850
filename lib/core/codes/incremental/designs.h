/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which design suits which crossover and channel. */
#ifndef DSC_CODES_INCREMENTAL_DESIGNS_H
#define DSC_CODES_INCREMENTAL_DESIGNS_H

#include "codes/incremental/design.h"

#include <stdbool.h>

/* Half of the plain ones are "dense": for coded bits that each have more than this
 * capacity. */
#define DSC_DENSE_CAPACITY 0.46
#define DSC_FIRST_DENSE_DESIGN (DSC_PLAIN_DESIGNS / 2) /* it asks for no hint */

extern const dsc_design dsc_designs[DSC_DESIGNS];

/* For a fixed rate, where even an unlucky frame must decode. A crossover of NAN gives the design
 * that asks for no hint. */
unsigned dsc_design_for(double crossover, bool dense);

/* The heavy design for the same crossover and channel, or else the plain one itself. */
unsigned dsc_heavy_design_for(unsigned plain);

/* What a design is for. Only those for links have a capacity. */
dsc_design_family dsc_family_of(unsigned design);
double dsc_design_crossover(unsigned design);
double dsc_design_capacity(unsigned design);
bool dsc_design_is_dense(unsigned design);

#endif
