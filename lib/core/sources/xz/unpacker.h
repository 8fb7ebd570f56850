/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Unpacks an xz stream as its parts arrive. */
#ifndef DSC_SOURCES_XZ_UNPACKER_H
#define DSC_SOURCES_XZ_UNPACKER_H

#include <gnuradio/dsc/core/xz.h>

#include "sources/source_model.h"

#include <lzma.h>

/* Start from {0}. */
typedef struct {
    lzma_stream stream;
    uint64_t packed_size, unpacked_size;
} dsc_unpacker;

/* For an offer whose packing is DSC_XZ. It may be started again. */
dsc_status dsc_unpacker_start(dsc_unpacker *unpacker, const dsc_offer *offer);
void dsc_unpacker_release(dsc_unpacker *unpacker);

/* The stream comes from the air, so this fails as soon as it passes the offer's size, and after its
 * last part unless it has exactly that. */
dsc_status dsc_unpack(dsc_unpacker *unpacker, dsc_span part, dsc_writer file);

#endif
