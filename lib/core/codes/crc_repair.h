/* SPDX-License-Identifier: GPL-3.0-or-later */
/* CRC-aided list decoding (flip and check), for a frame whose few wrong bits are among its least
 * reliable. */
#ifndef DSC_CODES_CRC_REPAIR_H
#define DSC_CODES_CRC_REPAIR_H

#include "codes/frame_layout.h"

/* Each takes one bit from the CRC's 32: a frame whose errors lie elsewhere passes falsely with a
 * chance of 2^-20. */
#define DSC_SUSPECT_BITS 12

/* Looks for flips among the least sure of the `means` with which the CRC passes, and if there are
 * such, makes them there. `decided` is the means' signs, and `plain` is scratch. */
void dsc_repair_by_crc(const dsc_frame_layout *layout, dsc_row *means, dsc_word *decided,
                       dsc_word *plain);

#endif
