// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/relay.h>

#include "blocks/base/core_calls.h"
#include "blocks/base/report.h"
#include "blocks/coding/aligned_streams_block.h"

#include <gnuradio/dsc/core/encoder.h>

namespace gr::dsc
{
namespace
{

class relay_impl : public relay, public aligned_streams_block
{
public:
    relay_impl(const code::sptr &heard, const code::sptr &sent,
               const dsc_decoder_settings &settings)
        : gr::block("dsc_relay", io_signature::make(1, 2, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          aligned_streams_block({heard}), d_sent(sent),
          d_decoder(create(dsc_decoder_create, dsc_decoder_destroy, heard->core(), &settings)),
          d_encoder(create(dsc_encoder_create, dsc_encoder_destroy, sent->core())),
          d_bits(sent->frame_bits()), d_labels(dsc_code_frame_labels(sent->core())),
          d_symbols(sent->frame_symbols())
    {
    }

private:
    void use_frames(uint64_t frame, size_t bits, const dsc_reception *reception) override
    {
        dsc_report report{};
        dsc_decoder_decode(d_decoder.get(), reception, d_bits.data(), &report);
        dsc_encoder_encode(d_encoder.get(), d_bits.data(), bits, d_labels.data());
        dsc_code_map(d_sent->core(), d_labels.data(), d_symbols.size(), d_symbols.data());
        send_frame(d_symbols.data(), d_symbols.size(), describe_sent(*d_sent, frame, bits));
    }

    code::sptr d_sent;
    owned<dsc_decoder> d_decoder;
    owned<dsc_encoder> d_encoder;
    std::vector<uint8_t> d_bits, d_labels;
    std::vector<dsc_complex> d_symbols;
};

} // namespace

relay::sptr relay::make(const code::sptr &heard_code, const code::sptr &sent_code, int iterations)
{
    if (required(heard_code)->frame_bits() != required(sent_code)->frame_bits())
        throw std::invalid_argument("the two codes must have the same frame_bits");
    dsc_decoder_settings settings = dsc_decoder_defaults(heard_code->core());
    settings.iterations = iterations;
    settings.rescue = false;
    settings.memoryless = true;
    return gnuradio::make_block_sptr<relay_impl>(heard_code, sent_code, settings);
}

} // namespace gr::dsc
