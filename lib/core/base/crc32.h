/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The CRC-32 of Ethernet and zlib. */
#ifndef DSC_BASE_CRC32_H
#define DSC_BASE_CRC32_H

#include <stddef.h>
#include <stdint.h>

uint32_t dsc_crc32(const void *data, size_t size);

#endif
