// SPDX-License-Identifier: GPL-3.0-or-later
/* One frame of symbols and their gains, as it is collected from the streams. */
#ifndef DSC_BLOCKS_RECEIVED_FRAME_H
#define DSC_BLOCKS_RECEIVED_FRAME_H

#include <gnuradio/dsc/core/decoder.h>

#include <algorithm>
#include <vector>

namespace gr::dsc
{

class received_frame
{
public:
    explicit received_frame(size_t longest) : d_symbols(longest), d_gains(longest) {}

    void restart(size_t length)
    {
        d_length = length;
        d_filled = 0;
    }

    bool empty() const { return d_filled == 0; }
    size_t filled() const { return d_filled; }
    size_t room() const { return d_length - d_filled; }

    /* `gains` may be NULL. */
    void append(const void *symbols, const void *gains, size_t count)
    {
        std::copy_n(static_cast<const dsc_complex *>(symbols), count, d_symbols.data() + d_filled);
        if (gains)
            std::copy_n(static_cast<const dsc_complex *>(gains), count, d_gains.data() + d_filled);
        d_has_gains = gains != nullptr;
        d_filled += count;
    }

    void append_erasures(size_t count)
    {
        std::fill_n(d_symbols.data() + d_filled, count, dsc_complex{NAN, NAN});
        d_filled += count;
    }

    void mark_gains(bool rough) { d_rough_gains = rough; }

    /* Takes what has not arrived as missing. The result points into this frame. */
    dsc_reception complete()
    {
        append_erasures(room());
        dsc_reception reception{};
        reception.symbols = d_symbols.data();
        reception.gains = d_has_gains ? d_gains.data() : nullptr;
        reception.rough_gains = d_rough_gains;
        return reception;
    }

    /* Gives away what complete() pointed to, for vectors of the same length. */
    void trade_memory(std::vector<dsc_complex> &symbols, std::vector<dsc_complex> &gains)
    {
        d_symbols.swap(symbols);
        d_gains.swap(gains);
    }

private:
    std::vector<dsc_complex> d_symbols;
    std::vector<dsc_complex> d_gains;
    bool d_has_gains = false;
    bool d_rough_gains = false;
    size_t d_length = 0;
    size_t d_filled = 0;
};

} // namespace gr::dsc

#endif
