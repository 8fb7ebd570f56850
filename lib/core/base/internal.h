/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Marks a function that libdsc exports for this project's own blocks and Python. Its header is not
 * installed, and it may change in any release. */
#ifndef DSC_BASE_INTERNAL_H
#define DSC_BASE_INTERNAL_H

#include <gnuradio/dsc/core/status.h>

#define DSC_INTERNAL DSC_FUNCTION

#endif
