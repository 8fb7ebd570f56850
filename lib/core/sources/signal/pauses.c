/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <gnuradio/dsc/core/words.h>

#include <string.h>

/* Without its pauses a signal no longer lines up with another sender's while that arrives. */
#define LEAST_SHARE 0.05

size_t dsc_find_pauses(const void *signal, uint32_t instants, size_t instant_bytes,
                       dsc_pause *pauses)
{
    const char *bytes = signal;
    size_t count = 0;
    double paused = 0;
    for (uint32_t start = 1, end = 1; start < instants; start = ++end) {
        while (end < instants && memcmp(bytes + end * instant_bytes,
                                        bytes + (end - 1) * instant_bytes, instant_bytes) == 0)
            end++;
        if (end - start >= DSC_SHORTEST_PAUSE) {
            pauses[count++] = (dsc_pause){start, end - start};
            paused += end - start;
        }
    }
    return paused >= LEAST_SHARE * instants ? count : 0;
}
