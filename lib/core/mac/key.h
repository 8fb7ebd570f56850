/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A link's shared key, as bytes. */
#ifndef DSC_MAC_KEY_H
#define DSC_MAC_KEY_H

#include <gnuradio/dsc/core/key.h>

#include "base/internal.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Public, for simulations: they then spend a private link's airtime, and repeat for everyone. */
#define DSC_SIMULATED_KEY "0000-0000-0000-0000-0000-0000-0000-0000-3747"

typedef struct {
    bool is_open; /* there is no key */
    uint8_t bytes[16];
} dsc_key;

/* `text` is as in dsc_station_settings. */
dsc_status dsc_key_from_text(const char *text, dsc_key *key);

/* Where dsc_user_key() keeps it. `path` has room for PATH_MAX bytes. */
DSC_INTERNAL dsc_status dsc_find_key_file(char *path);

/* From the operating system; up to 256. */
dsc_status dsc_random_bytes(void *bytes, size_t count);

#endif
