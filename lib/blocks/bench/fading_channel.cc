// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/fading_channel.h>

#include "blocks/base/dictionary.h"
#include "blocks/base/reconfigurable.h"

#include <gnuradio/dsc/core/channel.h>

#include <optional>
#include <set>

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

/* Holds a seed among those of the process's running channels. */
class seed_in_use
{
public:
    explicit seed_in_use(uint64_t seed)
    {
        const std::lock_guard lock(s_mutex);
        is_shared = s_seeds.count(seed) > 0;
        d_place = s_seeds.insert(seed);
    }
    seed_in_use(const seed_in_use &) = delete;

    ~seed_in_use()
    {
        const std::lock_guard lock(s_mutex);
        s_seeds.erase(d_place);
    }

    bool is_shared;

private:
    static inline std::mutex s_mutex;
    static inline std::multiset<uint64_t> s_seeds;
    std::multiset<uint64_t>::iterator d_place;
};

class fading_channel_impl : public fading_channel
{
public:
    explicit fading_channel_impl(const dsc_channel_settings &settings)
        : gr::sync_block("dsc_fading_channel", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(1, 2, sizeof(gr_complex))),
          d_channel(create(dsc_channel_create, dsc_channel_destroy, &settings), settings),
          d_seed(settings.seed)
    {
    }

    bool start() override
    {
        if (d_in_use.emplace(d_seed).is_shared)
            d_logger->warn("another fading_channel has the seed {} too, so both fade alike and add "
                           "the same noise: give each its own",
                           d_seed);
        return true;
    }

    bool stop() override
    {
        d_in_use.reset();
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
    const uint64_t d_seed;
    std::optional<seed_in_use> d_in_use;
    std::vector<tag_t> d_tags;
};

} // namespace

fading_channel::sptr fading_channel::make(const std::string &channel, double snr_db,
                                          double k_factor, double doppler, long block_symbols,
                                          int64_t seed)
{
    return gnuradio::make_block_sptr<fading_channel_impl>(
        dsc_channel_settings{fading_named(channel), snr_db, k_factor, doppler, block_symbols,
                             static_cast<uint64_t>(seed)});
}

} // namespace gr::dsc
