// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/soft_decoder.h>

#include "blocks/coding/decoding_block.h"

namespace gr::dsc
{
namespace
{

class soft_decoder_impl : public soft_decoder, public decoding_block
{
public:
    soft_decoder_impl(const code::sptr &code, const dsc_decoder_settings &settings, bool soft_side,
                      int threads)
        : gr::block("dsc_soft_decoder",
                    io_signature::makev(2, 2, {sizeof(float), side_input::item_size(soft_side)}),
                    io_signature::makev(1, 2, {sizeof(uint8_t), sizeof(float)})),
          decoding_block(code, frame_items::LLRS, settings, soft_side, threads)
    {
    }

    void set_crossover(std::optional<double> crossover) override { change_crossover(crossover); }
    void set_iterations(std::optional<int> iterations) override { change_iterations(iterations); }
};

} // namespace

soft_decoder::sptr soft_decoder::make(const code::sptr &code, std::optional<double> crossover,
                                      bool soft_side, std::optional<int> iterations,
                                      bool early_stop, bool fixed_point, int threads)
{
    const dsc_decoder_settings settings =
        decoding_block::settings_for(code, crossover, iterations, early_stop, fixed_point);
    return gnuradio::make_block_sptr<soft_decoder_impl>(code, settings, soft_side, threads);
}

} // namespace gr::dsc
