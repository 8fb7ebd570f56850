// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/encoder.h>

#include "blocks/base/core_calls.h"
#include "blocks/base/framed_block.h"
#include "blocks/base/packed_bytes.h"
#include "blocks/base/report.h"
#include "blocks/base/ring.h"

#include <gnuradio/dsc/core/encoder.h>

namespace gr::dsc
{
namespace
{

class encoder_impl : public encoder, public framed_block
{
public:
    explicit encoder_impl(const code::sptr &code)
        : gr::block("dsc_encoder", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          d_code(code), d_encoder(create(dsc_encoder_create, dsc_encoder_destroy, code->core())),
          d_bits(code->frame_bits(), 1), d_labels(dsc_code_frame_labels(code->core()))
    {
        set_relative_rate(d_labels.size(), code->frame_bits());
    }

private:
    void take_input(const std::vector<arrivals> &inputs) override
    {
        consume(0, static_cast<int>(d_bits.push(inputs[0].items, inputs[0].count)));
    }

    bool can_take_input() override { return d_bits.room() > 0 && waiting(0) > 0; }

    int needs() override
    {
        if (d_has_refused)
            return FINISHED;
        if (d_bits.room() > 0 && !exhausted(0))
            return 0;
        return d_bits.empty() ? FINISHED : NOTHING;
    }

    void begin_run() override
    {
        d_bits.clear();
        d_frame = 0;
        d_has_refused = false;
    }

    void next_frame() override
    {
        const size_t count = d_bits.size();
        d_has_refused = refuses_packed(d_bits.front(), count, *d_logger);
        if (d_has_refused)
            return;
        dsc_encoder_encode(d_encoder.get(), static_cast<const uint8_t *>(d_bits.front()), count,
                           d_labels.data());
        d_bits.pop(count);
        send_frame(d_labels.data(), d_labels.size(), describe_sent(*d_code, d_frame++, count));
    }

    code::sptr d_code;
    owned<dsc_encoder> d_encoder;
    ring d_bits;
    std::vector<uint8_t> d_labels;
    uint64_t d_frame = 0;
    bool d_has_refused = false;
};

} // namespace

encoder::sptr encoder::make(const code::sptr &code)
{
    return gnuradio::make_block_sptr<encoder_impl>(required(code));
}

} // namespace gr::dsc
