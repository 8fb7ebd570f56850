// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/station_filter.h>

#include "blocks/base/core_calls.h"
#include "blocks/base/framed_block.h"
#include "broadcast/time_slots.h"

namespace gr::dsc
{
namespace
{

class station_filter_impl : public station_filter, public framed_block
{
public:
    station_filter_impl(const code &code, const dsc_station_filter &filter)
        : gr::block("dsc_station_filter", io_signature::make(2, 2, sizeof(gr_complex)),
                    io_signature::make(2, 2, sizeof(gr_complex))),
          d_at_start(filter), d_filter(filter)
    {
        /* A leading station's frames wait in this buffer while the decoder waits for the other's.
         * If it filled, the receiver that feeds both filters would stop. */
        set_log_level("warn"); /* or the next call logs itself */
        set_min_output_buffer(static_cast<long>((filter.max_lag + 2) * code.frame_symbols()));
    }

private:
    /* Part of a frame. Only the first part has a tag. */
    struct stretch {
        std::optional<dictionary> tag;
        std::vector<gr_complex> symbols, gains;
    };

    void begin_run() override
    {
        d_filter = d_at_start;
        d_is_passing = false;
        d_next = {};
    }

    void read_tag(const dictionary &tag)
    {
        const std::optional<uint64_t> frame = tag.count("frame");
        const dsc_filter_action action =
            frame
                ? dsc_station_filter_hear(&d_filter, *frame, tag.count("sequence").value_or(*frame))
                : DSC_SKIP_BURST;
        d_is_passing = action == DSC_PASS_BURST;
        if (d_is_passing)
            d_next.tag = tag;
        if (action == DSC_GIVE_UP_FRAMES) {
            /* A tag needs an item, even if it only tells the decoder that a frame was missed. */
            const std::vector<gr_complex> missing(1, gr_complex(NAN, NAN));
            d_next = {dictionary().set("frame", d_filter.settled_until - 1), missing, missing};
        }
    }

    void take_input(const std::vector<arrivals> &inputs) override
    {
        if (!d_next.symbols.empty())
            return;
        const size_t count = read_up_to_next_tag(std::min(inputs[0].count, inputs[1].count),
                                                 [this](const dictionary &tag) { read_tag(tag); });
        if (d_is_passing) {
            const auto *symbols = static_cast<const gr_complex *>(inputs[0].items);
            const auto *gains = static_cast<const gr_complex *>(inputs[1].items);
            d_next.symbols.assign(symbols, symbols + count);
            d_next.gains.assign(gains, gains + count);
        }
        consume_each(static_cast<int>(count));
    }

    bool can_take_input() override
    {
        return d_next.symbols.empty() && waiting(0) > 0 && waiting(1) > 0;
    }

    int needs() override
    {
        if (!d_next.symbols.empty())
            return NOTHING;
        if (exhausted(0) || exhausted(1))
            return FINISHED;
        return waiting(0) == 0 ? 0 : 1;
    }

    void next_frame() override
    {
        std::swap(d_leaving, d_next);
        d_next.tag.reset();
        d_next.symbols.clear();
        const auto &[tag, symbols, gains] = d_leaving;
        if (tag)
            send_frame(symbols.data(), symbols.size(), *tag, gains.data());
        else
            send(symbols.data(), symbols.size(), gains.data());
    }

    const dsc_station_filter d_at_start;
    dsc_station_filter d_filter;
    bool d_is_passing = false;
    stretch d_next, d_leaving;
};

} // namespace

station_filter::sptr station_filter::make(const code::sptr &code, int station, int max_lag)
{
    dsc_station_filter filter{};
    check(dsc_station_filter_init(&filter, station, max_lag));
    return gnuradio::make_block_sptr<station_filter_impl>(*required(code), filter);
}

} // namespace gr::dsc
