/* SPDX-License-Identifier: GPL-3.0-or-later */
#define ARITHMETIC "trellis/max_log.h"
#define TABLE DSC_KERNEL(dsc_map_max_log)
#include "trellis/map_usual.h"
