/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Bit streams hold one bit in each byte. Packed bytes are the commonest wiring mistake. */
#ifndef DSC_BLOCKS_PACKED_BYTES_H
#define DSC_BLOCKS_PACKED_BYTES_H

#include <gnuradio/logger.h>

#include <functional>
#include <numeric>

namespace gr::dsc
{

inline bool are_packed(const void *bits, size_t count)
{
    const auto *bytes = static_cast<const uint8_t *>(bits);
    return std::accumulate(bytes, bytes + count, uint8_t{0}, std::bit_or<uint8_t>()) > 1;
}

/* For a source's frame. To send only its lowest bits would lose the rest under a good CRC. */
inline bool refuses_packed(const void *bits, size_t count, gr::logger &log)
{
    if (!are_packed(bits, count))
        return false;
    log.error("the input has bytes above 1, so the stream ends here: put Unpack K Bits (K = 8) "
              "before it");
    return true;
}

inline bool warns_of_packed_side(const void *bits, size_t count, gr::logger &log)
{
    if (!are_packed(bits, count))
        return false;
    log.warn("the side information has bytes above 1, so it will not help: put Unpack K Bits (K = "
             "8) before it");
    return true;
}

} // namespace gr::dsc

#endif
