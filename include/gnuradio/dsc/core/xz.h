/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Packs a file with xz, for a sender's fallback. A receiving station unpacks that by itself. */
#ifndef DSC_CORE_XZ_H
#define DSC_CORE_XZ_H

#include <gnuradio/dsc/core/offer.h>

/* A fallback's sketch costs up to 3% to offer, so xz must leave less than this share. */
#define DSC_WORTH_PACKING 0.95

typedef struct {
    void *context;
    bool (*write)(void *context, const void *bytes, size_t count); /* false stops the work */
} dsc_writer;

/* The size that xz would leave. It is exact up to 1 MiB, and beyond that is scaled from as much. */
DSC_FUNCTION dsc_status dsc_xz_estimate(dsc_reader file, uint64_t size, uint64_t *packed_size);

/* `packed_size` is 0 if xz saves too little to pay for a fallback, whatever was written. */
DSC_FUNCTION dsc_status dsc_xz_pack(dsc_reader file, uint64_t size, dsc_writer packed,
                                    uint64_t *packed_size);

#endif
