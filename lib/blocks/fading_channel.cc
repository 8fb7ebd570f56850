#include <gnuradio/dsc/fading_channel.h>

#include "core_calls.h"
#include "dictionary.h"

#include <gnuradio/dsc/core/channel.h>

#include <mutex>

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

class fading_channel_impl : public fading_channel
{
public:
    explicit fading_channel_impl(const dsc_channel_settings &settings)
        : gr::sync_block("dsc_fading_channel", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(1, 2, sizeof(gr_complex))),
          d_settings(settings),
          d_channel(create(dsc_channel_create, dsc_channel_destroy, &settings))
    {
    }

    void set_channel(const std::string &channel) override
    {
        change(&dsc_channel_settings::fading, fading_named(channel));
    }
    void set_snr_db(double snr_db) override { change(&dsc_channel_settings::snr_db, snr_db); }
    void set_k_factor(double k) override { change(&dsc_channel_settings::k_factor, k); }
    void set_doppler(double doppler) override { change(&dsc_channel_settings::doppler, doppler); }

    int work(int count, gr_vector_const_void_star &inputs, gr_vector_void_star &outputs) override
    {
        const auto *sent = static_cast<const dsc_complex *>(inputs[0]);
        auto *received = static_cast<dsc_complex *>(outputs[0]);
        auto *gains = outputs.size() > 1 ? static_cast<dsc_complex *>(outputs[1]) : nullptr;
        size_t done = 0;
        const auto apply_up_to = [&](size_t end) {
            dsc_channel_apply(d_channel.get(), sent + done, end - done, received + done,
                              gains ? gains + done : nullptr);
            done = end;
        };

        get_tags_in_window(d_tags, 0, 0, count, frame_tag_key());
        const std::lock_guard lock(d_mutex);
        for (const tag_t &tag : d_tags) {
            apply_up_to(tag.offset - nitems_read(0));
            dsc_channel_next_frame(d_channel.get());
        }
        apply_up_to(count);
        return count;
    }

private:
    template <typename Value>
    void change(Value dsc_channel_settings::*setting, Value value)
    {
        const std::lock_guard lock(d_mutex);
        dsc_channel_settings changed = d_settings;
        changed.*setting = value;
        check(dsc_channel_configure(d_channel.get(), &changed));
        d_settings = changed;
    }

    std::mutex d_mutex;
    dsc_channel_settings d_settings;
    owned<dsc_channel> d_channel;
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
