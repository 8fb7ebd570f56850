// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/pair_decoder.h>

#include "blocks/base/core_calls.h"
#include "blocks/base/report.h"
#include "blocks/coding/aligned_streams_block.h"

#include <gnuradio/dsc/core/pair_decoder.h>

namespace gr::dsc
{
namespace
{

class pair_decoder_impl : public pair_decoder, public aligned_streams_block
{
public:
    pair_decoder_impl(const code::sptr &first, const code::sptr &second,
                      const dsc_decoder_settings &settings)
        : gr::block("dsc_pair_decoder", io_signature::make(2, 4, sizeof(gr_complex)),
                    io_signature::make(1, 2, 1)),
          aligned_streams_block({first, second}),
          d_decoder(create(dsc_pair_decoder_create, dsc_pair_decoder_destroy, first->core(),
                           second->core(), &settings)),
          d_first(first->frame_bits()), d_second(first->frame_bits())
    {
        message_port_register_out(d_report_port);
    }

private:
    void use_frames(uint64_t frame, size_t bits, const dsc_reception *receptions) override
    {
        const std::array<uint8_t *, 2> outputs{d_first.data(), d_second.data()};
        std::array<dsc_report, 2> reports{};
        dsc_pair_decoder_decode(d_decoder.get(), receptions, connected_outputs(), outputs.data(),
                                reports.data());
        for (int stream = 0; stream < connected_outputs(); stream++) {
            const pmt::pmt_t report =
                describe(frame, reports[stream]).set("bits", bits).set("stream", stream).entries();
            add_item_tag(stream, nitems_written(stream), frame_tag_key(), report, alias_pmt());
            message_port_pub(d_report_port, report);
        }
        send(d_first.data(), bits, d_second.data());
    }

    const pmt::pmt_t d_report_port = pmt::intern("report");
    owned<dsc_pair_decoder> d_decoder;
    std::vector<uint8_t> d_first, d_second;
};

} // namespace

pair_decoder::sptr pair_decoder::make(const code::sptr &first_code, const code::sptr &second_code,
                                      std::optional<double> crossover,
                                      std::optional<int> iterations)
{
    dsc_decoder_settings settings = dsc_decoder_defaults(required(first_code)->core());
    const int second_usual = dsc_decoder_defaults(required(second_code)->core()).iterations;
    settings.crossover = given_or_estimated("crossover", crossover);
    settings.iterations = iterations.value_or(std::max(settings.iterations, second_usual));
    return gnuradio::make_block_sptr<pair_decoder_impl>(first_code, second_code, settings);
}

} // namespace gr::dsc
