// SPDX-License-Identifier: GPL-3.0-or-later
/* Bit streams hold one bit in each byte. Packed bytes are the commonest wiring mistake. */
#ifndef DSC_BLOCKS_PACKED_BYTES_WARNING_H
#define DSC_BLOCKS_PACKED_BYTES_WARNING_H

#include <gnuradio/logger.h>

#include <functional>
#include <numeric>

namespace gr::dsc
{

class packed_bytes_warning
{
public:
    void inspect(const void *bits, size_t count, const char *input, gr::logger &log)
    {
        const auto *bytes = static_cast<const uint8_t *>(bits);
        if (d_given || std::reduce(bytes, bytes + count, uint8_t{0}, std::bit_or<uint8_t>()) <= 1)
            return;
        d_given = true;
        log.warn("{} has bytes above 1, and only their lowest bit is used: put Unpack K Bits "
                 "(K = 8) before it",
                 input);
    }

private:
    bool d_given = false;
};

} // namespace gr::dsc

#endif
