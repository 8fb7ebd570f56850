#include <gnuradio/dsc/joint_decoder.h>

#include "blocks/base/reconfigurable.h"
#include "blocks/base/report.h"
#include "blocks/coding/frame_aligner.h"
#include "blocks/coding/receiving_block.h"

namespace gr::dsc
{
namespace
{

class joint_decoder_impl : public joint_decoder, public receiving_block
{
public:
    joint_decoder_impl(const code::sptr &code, const dsc_decoder_settings &settings, bool soft_side)
        : gr::block("dsc_joint_decoder", input_ports(side_input::item_size(soft_side)),
                    io_signature::make(1, 1, 1)),
          receiving_block(code->frame_symbols(),
                          {code->frame_bits(), side_input::item_size(soft_side)}),
          d_code(code),
          d_decoder(create(dsc_decoder_create, dsc_decoder_destroy, code->core(), &settings),
                    settings),
          d_bits(code->frame_bits()), d_bits_if_padded(d_bits)
    {
        message_port_register_out(d_report_port);
    }

    void set_crossover(std::optional<double> crossover) override
    {
        d_decoder.change(&dsc_decoder_settings::crossover,
                         given_or_estimated("crossover", crossover));
    }

    void set_noise_power(std::optional<double> noise_power) override
    {
        d_decoder.change(&dsc_decoder_settings::noise_power,
                         given_or_estimated("noise_power", noise_power));
    }

    void set_iterations(std::optional<int> iterations) override
    {
        d_decoder.change(&dsc_decoder_settings::iterations,
                         iterations.value_or(dsc_decoder_defaults(d_code->core()).iterations));
    }

private:
    void begin_run() override
    {
        receiving_block::begin_run();
        d_aligner.begin_run(received());
    }

    void read_tag(int /*stream*/, const dictionary &tag) override
    {
        d_aligner.read_tag(tag, received(), *d_logger);
    }

    int needs() override
    {
        if (const int port = needs_for_frame(); port != NOTHING)
            return port;
        if (received().empty())
            return needs_to_finish();
        return d_side.has_frame() || exhausted(SIDE) ? NOTHING : SIDE;
    }

    void next_frame() override
    {
        if (d_aligner.is_tail(received()))
            d_logger->warn("{} untagged symbols after the last frame are dropped",
                           received().filled());
        else
            deliver_frame();
        d_aligner.finish_frame(received());
    }

    void deliver_frame()
    {
        const size_t bits = d_aligner.bits();
        dsc_reception reception = received().complete();
        reception.padding = d_bits.size() - bits;
        d_side.lend(reception, *d_logger);

        const dictionary report = describe(d_aligner.frame(), decode(reception))
                                      .merge(describe(*d_code))
                                      .set("bits", bits)
                                      .set("side_bits", std::min(reception.side_count, bits));
        d_side.finish_frame(d_aligner.frame(), bits, *d_logger);
        send_frame(d_bits.data(), bits, report);
        message_port_pub(d_report_port, report.entries());
    }

    dsc_report decode(dsc_reception reception)
    {
        dsc_report report{};
        d_decoder.call(dsc_decoder_decode, &reception, d_bits.data(), &report);

        /* Without a tag, side information that ends early hints at a padded last frame. */
        const bool ends_early = reception.side_count > 0 && reception.side_count < d_bits.size();
        if (report.crc_ok || d_aligner.is_tagged() || !ends_early)
            return report;
        reception.padding = d_bits.size() - reception.side_count;
        dsc_report if_padded{};
        d_decoder.call(dsc_decoder_decode, &reception, d_bits_if_padded.data(), &if_padded);
        if (!if_padded.crc_ok)
            return report;
        d_bits.swap(d_bits_if_padded);
        return if_padded;
    }

    const pmt::pmt_t d_report_port = pmt::intern("report");
    code::sptr d_code;
    reconfigurable<dsc_decoder, dsc_decoder_settings, dsc_check_decoder_settings,
                   dsc_decoder_configure>
        d_decoder;
    std::vector<uint8_t> d_bits, d_bits_if_padded;
    frame_aligner d_aligner{d_code};
};

} // namespace

joint_decoder::sptr joint_decoder::make(const code::sptr &code, std::optional<double> crossover,
                                        std::optional<double> noise_power,
                                        std::optional<int> iterations, bool early_stop,
                                        bool soft_side)
{
    dsc_decoder_settings settings = dsc_decoder_defaults(required(code)->core());
    settings.crossover = given_or_estimated("crossover", crossover);
    settings.noise_power = given_or_estimated("noise_power", noise_power);
    settings.iterations = iterations.value_or(settings.iterations);
    settings.early_stop = early_stop;
    return gnuradio::make_block_sptr<joint_decoder_impl>(code, settings, soft_side);
}

} // namespace gr::dsc
