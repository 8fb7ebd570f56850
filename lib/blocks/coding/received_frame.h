// SPDX-License-Identifier: GPL-3.0-or-later
/* One frame of symbols and their gains, or of LLRs, as it is collected from the streams. */
#ifndef DSC_BLOCKS_RECEIVED_FRAME_H
#define DSC_BLOCKS_RECEIVED_FRAME_H

#include <gnuradio/dsc/core/decoder.h>

#include <algorithm>
#include <vector>

namespace gr::dsc
{

enum class frame_items { SYMBOLS, LLRS };

class received_frame
{
public:
    explicit received_frame(size_t longest, frame_items items = frame_items::SYMBOLS)
        : d_symbols(items == frame_items::SYMBOLS ? longest : 0), d_gains(d_symbols.size()),
          d_llrs(longest - d_symbols.size())
    {
    }

    bool holds_llrs() const { return !d_llrs.empty(); }
    size_t longest() const { return d_symbols.size() + d_llrs.size(); }

    void restart(size_t length)
    {
        d_length = length;
        d_filled = 0;
    }

    bool empty() const { return d_filled == 0; }
    size_t filled() const { return d_filled; }
    size_t room() const { return d_length - d_filled; }

    /* `gains` may be NULL. */
    void append(const void *items, const void *gains, size_t count)
    {
        if (holds_llrs())
            std::copy_n(static_cast<const float *>(items), count, d_llrs.data() + d_filled);
        else
            std::copy_n(static_cast<const dsc_complex *>(items), count,
                        d_symbols.data() + d_filled);
        if (gains)
            std::copy_n(static_cast<const dsc_complex *>(gains), count, d_gains.data() + d_filled);
        d_has_gains = gains != nullptr;
        d_filled += count;
    }

    void append_erasures(size_t count)
    {
        if (holds_llrs())
            std::fill_n(d_llrs.data() + d_filled, count, 0.0F);
        else
            std::fill_n(d_symbols.data() + d_filled, count, dsc_complex{NAN, NAN});
        d_filled += count;
    }

    void mark_gains(bool rough) { d_rough_gains = rough; }

    /* Takes what has not arrived as missing. The result points into this frame. */
    dsc_reception complete()
    {
        append_erasures(room());
        dsc_reception reception{};
        reception.symbols = holds_llrs() ? nullptr : d_symbols.data();
        reception.llrs = holds_llrs() ? d_llrs.data() : nullptr;
        reception.gains = d_has_gains ? d_gains.data() : nullptr;
        reception.rough_gains = d_rough_gains;
        return reception;
    }

    /* Gives away what complete() pointed to, for the memory of a frame of the same kind. */
    void trade_memory(received_frame &other)
    {
        d_symbols.swap(other.d_symbols);
        d_gains.swap(other.d_gains);
        d_llrs.swap(other.d_llrs);
    }

private:
    std::vector<dsc_complex> d_symbols;
    std::vector<dsc_complex> d_gains;
    std::vector<float> d_llrs;
    bool d_has_gains = false;
    bool d_rough_gains = false;
    size_t d_length = 0;
    size_t d_filled = 0;
};

} // namespace gr::dsc

#endif
