// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/correlated_source.h>

#include "blocks/base/core_calls.h"

#include <gnuradio/dsc/core/source.h>

#include <mutex>

namespace gr::dsc
{
namespace
{

class correlated_source_impl : public correlated_source
{
public:
    correlated_source_impl(double crossover, int64_t seed, int64_t length, int bits,
                           double rho_time, double stay_0, double stay_1)
        : gr::sync_block("dsc_correlated_source", io_signature::make(0, 0, 0),
                         io_signature::make(2, 2, 1)),
          d_source(create(dsc_source_create, dsc_source_destroy, crossover, seed)),
          d_length(length > 0 ? length : INT64_MAX), d_bits(bits)
    {
        check(dsc_source_set_symbols(d_source.get(), bits, rho_time));
        check(dsc_source_set_stays(d_source.get(), stay_0, stay_1));
    }

    void set_rho_time(double rho_time) override
    {
        const std::lock_guard lock(d_mutex);
        check(dsc_source_set_symbols(d_source.get(), d_bits, rho_time));
    }

    void set_crossover(double crossover) override
    {
        const std::lock_guard lock(d_mutex);
        check(dsc_source_set_crossover(d_source.get(), crossover));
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
    owned<dsc_source> d_source;
    const int64_t d_length;
    const int d_bits;
};

} // namespace

correlated_source::sptr correlated_source::make(double crossover, int64_t seed, int64_t length,
                                                int bits, double rho_time, double stay_0,
                                                double stay_1)
{
    if (length < 0)
        throw std::invalid_argument("length must be 0 or more, not " + std::to_string(length));
    return gnuradio::make_block_sptr<correlated_source_impl>(crossover, seed, length, bits,
                                                             rho_time, stay_0, stay_1);
}

} // namespace gr::dsc
