// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/fading_channel.h>

#include "blocks/base/dictionary.h"
#include "blocks/base/reconfigurable.h"
#include "blocks/bench/seeded_block.h"

#include <gnuradio/dsc/core/channel.h>

namespace gr::dsc
{
namespace
{

dsc_fading fading_named(const std::string &name)
{
    dsc_fading fading = DSC_AWGN;
    check(dsc_fading_from_name(name.c_str(), &fading));
    return fading;
}

class fading_channel_impl : public fading_channel, public seeded_block
{
public:
    fading_channel_impl(const dsc_channel_settings &settings, std::optional<int64_t> seed)
        : gr::sync_block("dsc_fading_channel", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(1, 2, sizeof(gr_complex))),
          seeded_block(seed),
          d_channel(create(dsc_channel_create, dsc_channel_destroy, &settings), settings)
    {
    }

    bool start() override
    {
        d_channel.change(&dsc_channel_settings::seed, seed_for_run());
        return true;
    }

    void set_channel(const std::string &channel) override
    {
        d_channel.change(&dsc_channel_settings::fading, fading_named(channel));
    }
    void set_snr_db(double snr_db) override
    {
        d_channel.change(&dsc_channel_settings::snr_db, snr_db);
    }
    void set_k_factor(double k) override { d_channel.change(&dsc_channel_settings::k_factor, k); }
    void set_doppler(double doppler) override
    {
        d_channel.change(&dsc_channel_settings::doppler, doppler);
    }

    int work(int count, gr_vector_const_void_star &inputs, gr_vector_void_star &outputs) override
    {
        const auto *sent = static_cast<const dsc_complex *>(inputs[0]);
        auto *received = static_cast<dsc_complex *>(outputs[0]);
        auto *gains = outputs.size() > 1 ? static_cast<dsc_complex *>(outputs[1]) : nullptr;
        size_t done = 0;
        const auto apply_up_to = [&](size_t end) {
            d_channel.call(dsc_channel_apply, sent + done, end - done, received + done,
                           gains ? gains + done : nullptr);
            done = end;
        };

        get_tags_in_window(d_tags, 0, 0, count, frame_tag_key());
        for (const tag_t &tag : d_tags) {
            apply_up_to(tag.offset - nitems_read(0));
            d_channel.call(dsc_channel_next_frame);
        }
        apply_up_to(count);
        return count;
    }

private:
    reconfigurable<dsc_channel, dsc_channel_settings, dsc_check_channel_settings,
                   dsc_channel_configure>
        d_channel;
    std::vector<tag_t> d_tags;
};

} // namespace

fading_channel::sptr fading_channel::make(const std::string &channel, double snr_db,
                                          double k_factor, double doppler, long block_symbols,
                                          std::optional<int64_t> seed)
{
    return gnuradio::make_block_sptr<fading_channel_impl>(
        dsc_channel_settings{fading_named(channel), snr_db, k_factor, doppler, block_symbols, 0},
        seed);
}

} // namespace gr::dsc
