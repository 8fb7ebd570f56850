/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The bytes of the gaps before the horizon. Literal gaps are compressed with LZMA2, and the known
 * bytes around them are its dictionary. Placed gaps go as they are, and the receiver decodes them
 * against what its version has in their place. */
#ifndef DSC_SOURCES_VERSIONS_CHUNK_H
#define DSC_SOURCES_VERSIONS_CHUNK_H

#include "sources/source_model.h"
#include "sources/versions/block_map.h"

/* LZMA2 adds a few bytes to each 64 KiB that it cannot compress. */
#define DSC_MOST_PACKED_BYTES (DSC_CHUNK_BYTES + 8192)
#define DSC_MOST_CONTEXT_BYTES (1 << 19)

typedef struct {
    uint8_t *literal, *packed, *placed, *context;
    size_t packed_bytes;
} dsc_chunk;

void dsc_chunk_init(dsc_chunk *chunk, dsc_pool *pool);

/* These read the file at each block's start plus its shift. They fail if that is not there. */
dsc_status dsc_pack_literals(dsc_chunk *chunk, const dsc_block_map *map, dsc_reader file);
dsc_status dsc_unpack_literals(const dsc_chunk *chunk, const dsc_block_map *map, dsc_reader file);
/* The map's `placed_bytes`: all of the placed gaps, or a sample. */
dsc_status dsc_read_placed(const dsc_block_map *map, dsc_reader file, uint8_t *bytes);

/* A sample is taken in stretches of so many bytes, which lie evenly over the placed gaps. */
#define DSC_SAMPLE_STRETCH 64

#endif
