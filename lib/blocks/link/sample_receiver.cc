#include <gnuradio/dsc/sample_receiver.h>

#include "blocks/link/link_receiving_block.h"
#include "blocks/link/picture_size.h"

namespace gr::dsc
{
namespace
{

class sample_receiver_impl : public sample_receiver, public link_receiving_block
{
public:
    sample_receiver_impl(const picture_size &size, const link_settings &link)
        : gr::block("dsc_sample_receiver", input_ports(size.item_size()),
                    io_signature::make(1, 1, size.item_size())),
          link_receiving_block(link, {}, {size.samples(), size.item_size()}), d_size(size),
          d_predictor(
              create(dsc_predictor_create, dsc_predictor_destroy, &size.format, size.frame_bits)),
          d_samples(size.samples() * size.item_size())
    {
        d_lost.reserve(size.frames);
    }

    counter_map counters() const override { return link_counters(); }

private:
    void begin_run() override
    {
        link_receiving_block::begin_run();
        d_picture = d_symbols = 0;
        d_started = false;
        d_lost.clear();
    }

    int needs_side(uint64_t /*frame*/) const override
    {
        return d_started || d_side.has_frame() || exhausted(SIDE) ? NOTHING : SIDE;
    }

    void start_picture()
    {
        if (std::exchange(d_started, true))
            return;
        dsc_predictor_start(d_predictor.get(), d_side.oldest(), d_side.oldest_count());
        d_side.finish_frame(d_picture, d_size.samples(), *d_logger);
    }

    void lend_side(uint64_t frame, dsc_reception &reception) override
    {
        if (frame < d_picture * d_size.frames)
            return;
        start_picture();
        reception.side_soft = dsc_predict(d_predictor.get(), frame - d_picture * d_size.frames);
        reception.side_count = reception.side_soft ? d_size.frame_bits : 0;
    }

    bool holds_output() const override { return !d_lost.empty(); }

    void accept_frame()
    {
        const dsc_delivery delivery = take_delivery({});
        const bool is_right = delivery.report.crc_ok;
        dsc_predictor_accept(d_predictor.get(), is_right ? delivery.bits : nullptr, is_right);
        d_lost.push_back(!is_right);
        d_symbols += delivery.symbols;
    }

    /* The next frame is predicted first, so that the answer can ask for just what it needs. */
    void revise(dsc_feedback &feedback) override
    {
        while (d_started && is_ready() && d_lost.size() + 1 < d_size.frames)
            accept_frame();
        dsc_reception next{};
        if (d_started)
            lend_side(dsc_receiver_next_new_frame(d_receiver.get()), next);
        dsc_receiver_foresee(d_receiver.get(), &next, &feedback);
    }

    void deliver() override
    {
        start_picture();
        if (is_ready()) {
            accept_frame();
        } else { /* the stream has ended within the picture */
            dsc_predictor_accept(d_predictor.get(), nullptr, false);
            d_lost.push_back(true);
        }
        if (d_lost.size() == d_size.frames)
            send_picture();
    }

    void send_picture()
    {
        dsc_predictor_picture(d_predictor.get(), d_samples.data());
        send_frame(d_samples.data(), d_size.samples(),
                   dictionary()
                       .set("picture", d_picture++)
                       .set("crc_ok", std::count(d_lost.begin(), d_lost.end(), true) == 0)
                       .set("lost", d_lost)
                       .set("symbols", std::exchange(d_symbols, 0)));
        d_started = false;
        d_lost.clear();
    }

    const picture_size d_size;
    owned<dsc_predictor> d_predictor;
    std::vector<uint8_t> d_samples;
    uint64_t d_picture = 0;
    bool d_started = false;
    std::vector<uint8_t> d_lost; /* for each frame of the picture so far */
    uint64_t d_symbols = 0;
};

} // namespace

sample_receiver::sptr sample_receiver::make(const picture_format &format, long frame_bits,
                                            const std::string &scheme,
                                            const std::optional<std::string> &modulation)
{
    return gnuradio::make_block_sptr<sample_receiver_impl>(
        picture_size(format, frame_bits), link_settings{frame_bits, scheme, modulation, true});
}

} // namespace gr::dsc
