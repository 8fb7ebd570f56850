/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which instruction set the vector kernels run on. */
#ifndef DSC_CORE_KERNEL_H
#define DSC_CORE_KERNEL_H

#include <gnuradio/dsc/core/status.h>

/* The kernel that objects created now will use: "avx512", "avx2", "neon" or "portable". It is the
 * best that this CPU runs, unless the environment variable DSC_KERNEL names another. Fails if
 * DSC_KERNEL is unknown or beyond this CPU. */
DSC_FUNCTION dsc_status dsc_kernel_name(const char **name);

#endif
