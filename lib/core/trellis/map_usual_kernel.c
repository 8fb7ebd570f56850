/* SPDX-License-Identifier: GPL-3.0-or-later */
#define ARITHMETIC "trellis/sum_product.h"
#define TABLE DSC_KERNEL(dsc_map_usual)
#include "trellis/map_usual.h"
