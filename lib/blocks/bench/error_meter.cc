// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/error_meter.h>

#include "base/bits.h"
#include "blocks/base/framed_block.h"
#include "blocks/base/ring.h"

#include <array>
#include <mutex>

namespace gr::dsc
{
namespace
{

/* The reference runs a few frames ahead of the decoder, and a frame may be a million bits. */
constexpr size_t LONGEST_LEAD = 1 << 22;

class error_meter_impl : public error_meter, public framed_block
{
public:
    explicit error_meter_impl(size_t window)
        : gr::block("dsc_error_meter", io_signature::make(2, 2, 1),
                    io_signature::make(0, 1, sizeof(float))),
          d_window(window)
    {
    }

    uint64_t bits() const override { return total().bits; }
    uint64_t errors() const override { return total().errors; }
    double ber() const override { return total().rate(); }

    void reset() override
    {
        const std::lock_guard lock(d_mutex);
        d_total = {};
    }

    bool check_topology(int /*inputs*/, int outputs) override
    {
        d_has_output = outputs > 0;
        return true;
    }

private:
    struct tally {
        uint64_t bits = 0;
        uint64_t errors = 0;
        double rate() const { return static_cast<double>(errors) / static_cast<double>(bits); }
    };

    tally total() const
    {
        const std::lock_guard lock(d_mutex);
        return d_total;
    }

    size_t room_in_window() const { return d_has_output ? d_window - d_recent.bits : SIZE_MAX; }

    void compare(const void *a, const void *b, size_t count)
    {
        const size_t errors = dsc_count_bit_errors(static_cast<const uint8_t *>(a),
                                                   static_cast<const uint8_t *>(b), count);
        d_recent = {d_recent.bits + count, d_recent.errors + errors};
        const std::lock_guard lock(d_mutex);
        d_total = {d_total.bits + count, d_total.errors + errors};
    }

    void take_input(const std::vector<arrivals> &inputs) override
    {
        if (d_lead.empty())
            d_early = inputs[1].count > inputs[0].count ? 1 : 0;
        const arrivals early = inputs[d_early];
        const arrivals late = inputs[1 - d_early];

        const bool queued = !d_lead.empty();
        const size_t count =
            std::min({late.count, queued ? d_lead.contiguous() : early.count, room_in_window()});
        compare(queued ? d_lead.front() : early.items, late.items, count);
        consume(1 - d_early, static_cast<int>(count));
        if (queued)
            d_lead.pop(count);

        /* The last item stays: a sink is ended as soon as one of its inputs is used up. */
        size_t taken = queued ? 0 : count;
        if (early.count > taken)
            taken += d_lead.push(static_cast<const uint8_t *>(early.items) + taken,
                                 early.count - taken - 1);
        consume(d_early, static_cast<int>(taken));
    }

    bool can_take_input() override
    {
        const std::array<size_t, 2> counts{waiting(0), waiting(1)};
        if (d_lead.empty())
            return std::min(counts[0], counts[1]) > 0 || std::max(counts[0], counts[1]) > 1;
        return counts[1 - d_early] > 0 || (counts[d_early] > 1 && d_lead.room() > 0);
    }

    int needs() override
    {
        if (room_in_window() == 0)
            return NOTHING;
        const auto used_up = [this](int port) {
            return exhausted(port) && (d_lead.empty() || port != d_early);
        };
        if (used_up(0) || used_up(1))
            return d_has_output && d_recent.bits > 0 ? NOTHING : FINISHED;
        if (!d_lead.empty())
            return 1 - d_early;
        return waiting(0) == 0 ? 0 : 1;
    }

    void begin_run() override
    {
        d_lead.clear();
        d_recent = {};
    }

    void next_frame() override
    {
        d_rate = static_cast<float>(d_recent.rate());
        d_recent = {};
        send(&d_rate, 1);
    }

    const size_t d_window;
    bool d_has_output = false;
    ring d_lead{LONGEST_LEAD, 1};
    int d_early = 0;
    tally d_recent;
    float d_rate = 0;

    mutable std::mutex d_mutex;
    tally d_total;
};

} // namespace

error_meter::sptr error_meter::make(long window)
{
    if (window < 1)
        throw std::invalid_argument("window must be 1 or more, not " + std::to_string(window));
    return gnuradio::make_block_sptr<error_meter_impl>(window);
}

} // namespace gr::dsc
