// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/station_block.h>

#include "blocks/link/station_runner.h"
#include "blocks/radio/chunk_source.h"

namespace gr::dsc
{
namespace
{

/* How soon the scheduler can look for a stop. */
constexpr double WAIT_SECONDS = 0.05;

/* It runs the station while the flowgraph runs. */
class station_source : public burst_source
{
public:
    station_source(std::shared_ptr<dsc_station> station, double sample_rate,
                   const std::string &length_tag, station_hooks hooks)
        : burst_source([this] { return next(); }, length_tag),
          runner(std::move(station), *heard, sample_rate, std::move(hooks))
    {
    }

    bool start() override
    {
        runner.start([] {});
        return true;
    }

    bool stop() override
    {
        runner.stop();
        return true;
    }

    const std::shared_ptr<receive_fifo> heard = gnuradio::make_block_sptr<receive_fifo>(false);
    station_runner runner;

private:
    std::optional<samples> next()
    {
        return runner.is_over() ? std::nullopt : std::optional(runner.take_burst(WAIT_SECONDS));
    }
};

/* A sink and a source with no edge between them, so that two ends can face each other although a
 * flowgraph may hold no loop. */
class station_block_impl : public station_block
{
public:
    explicit station_block_impl(const std::shared_ptr<station_source> &source)
        : hier_block2("dsc_station_block", io_signature::make(1, 1, sizeof(gr_complex)),
                      io_signature::make(1, 1, sizeof(gr_complex))),
          d_source(source)
    {
        connect(self(), 0, source->heard, 0);
        connect(source, 0, self(), 0);
    }

    station_progress progress() const override { return d_source->runner.progress(); }
    void halt() override { d_source->runner.halt(); }

private:
    const std::shared_ptr<station_source> d_source;
};

} // namespace

station_block::sptr station_block::make(std::shared_ptr<dsc_station> station, double sample_rate,
                                        const std::string &length_tag, station_hooks hooks)
{
    return gnuradio::make_block_sptr<station_block_impl>(gnuradio::make_block_sptr<station_source>(
        std::move(station), sample_rate, length_tag, std::move(hooks)));
}

} // namespace gr::dsc
