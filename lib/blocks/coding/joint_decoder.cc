// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/joint_decoder.h>

#include "blocks/base/report.h"
#include "blocks/coding/decoding_block.h"

namespace gr::dsc
{
namespace
{

class joint_decoder_impl : public joint_decoder, public decoding_block
{
public:
    joint_decoder_impl(const code::sptr &code, const dsc_decoder_settings &settings, bool soft_side,
                       int threads)
        : gr::block("dsc_joint_decoder", input_ports(side_input::item_size(soft_side)),
                    io_signature::make(1, 1, 1)),
          decoding_block(code, frame_items::SYMBOLS, settings, soft_side, threads)
    {
    }

    void set_crossover(std::optional<double> crossover) override { change_crossover(crossover); }
    void set_noise_power(std::optional<double> power) override { change_noise_power(power); }
    void set_iterations(std::optional<int> iterations) override { change_iterations(iterations); }
};

} // namespace

joint_decoder::sptr joint_decoder::make(const code::sptr &code, std::optional<double> crossover,
                                        std::optional<double> noise_power,
                                        std::optional<int> iterations, bool early_stop,
                                        bool soft_side, bool fixed_point, int threads)
{
    dsc_decoder_settings settings =
        decoding_block::settings_for(code, crossover, iterations, early_stop, fixed_point);
    settings.noise_power = given_or_estimated("noise_power", noise_power);
    return gnuradio::make_block_sptr<joint_decoder_impl>(code, settings, soft_side, threads);
}

} // namespace gr::dsc
