// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/correlated_source.h>

#include "blocks/base/core_calls.h"
#include "blocks/bench/seeded_block.h"

#include <gnuradio/dsc/core/source.h>

#include <mutex>
#include <utility>

namespace gr::dsc
{
namespace
{

struct source_settings {
    double crossover;
    uint64_t seed;
    int bits;
    double rho_time, stay_0, stay_1;
};

owned<dsc_source> make_source(const source_settings &settings)
{
    auto made = create(dsc_source_create, dsc_source_destroy, settings.crossover, settings.seed);
    check(dsc_source_set_symbols(made.get(), settings.bits, settings.rho_time));
    check(dsc_source_set_stays(made.get(), settings.stay_0, settings.stay_1));
    return made;
}

class correlated_source_impl : public correlated_source, public seeded_block
{
public:
    correlated_source_impl(const source_settings &settings, std::optional<int64_t> seed,
                           int64_t length)
        : gr::sync_block("dsc_correlated_source", io_signature::make(0, 0, 0),
                         io_signature::make(2, 2, 1)),
          seeded_block(seed), d_settings(settings), d_source(make_source(settings)),
          d_length(length > 0 ? length : INT64_MAX)
    {
    }

    bool start() override
    {
        const uint64_t seed = seed_for_run();
        const std::lock_guard lock(d_mutex);
        if (std::exchange(d_settings.seed, seed) != seed)
            d_source = make_source(d_settings);
        return true;
    }

    void set_rho_time(double rho_time) override
    {
        const std::lock_guard lock(d_mutex);
        check(dsc_source_set_symbols(d_source.get(), d_settings.bits, rho_time));
        d_settings.rho_time = rho_time;
    }

    void set_crossover(double crossover) override
    {
        const std::lock_guard lock(d_mutex);
        check(dsc_source_set_crossover(d_source.get(), crossover));
        d_settings.crossover = crossover;
    }

    int work(int room, gr_vector_const_void_star & /*inputs*/,
             gr_vector_void_star &outputs) override
    {
        const int64_t left = d_length - static_cast<int64_t>(nitems_written(0));
        if (left == 0)
            return WORK_DONE;
        const int64_t count = std::min<int64_t>(room, left);
        const std::lock_guard lock(d_mutex);
        dsc_source_draw(d_source.get(), count, static_cast<uint8_t *>(outputs[0]),
                        static_cast<uint8_t *>(outputs[1]));
        return static_cast<int>(count);
    }

private:
    std::mutex d_mutex;
    source_settings d_settings;
    owned<dsc_source> d_source;
    const int64_t d_length;
};

} // namespace

correlated_source::sptr correlated_source::make(double crossover, std::optional<int64_t> seed,
                                                int64_t length, int bits, double rho_time,
                                                double stay_0, double stay_1)
{
    if (length < 0)
        throw std::invalid_argument("length must be 0 or more, not " + std::to_string(length));
    return gnuradio::make_block_sptr<correlated_source_impl>(
        source_settings{crossover, 0, bits, rho_time, stay_0, stay_1}, seed, length);
}

} // namespace gr::dsc
