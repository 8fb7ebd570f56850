// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/report_reader.h>

#include "blocks/base/dictionary.h"

#include <atomic>
#include <deque>

namespace gr::dsc
{
namespace
{

constexpr size_t LONGEST_QUEUE = 4096;

class report_reader_impl : public report_reader
{
public:
    report_reader_impl(const std::vector<std::string> &keys, int outputs)
        : gr::block("dsc_report_reader", io_signature::make(0, 0, 0),
                    io_signature::make(outputs, outputs, sizeof(float))),
          d_keys(keys), d_latest(keys.size())
    {
        message_port_register_in(pmt::intern("report"));
        set_msg_handler(pmt::intern("report"), [this](const pmt::pmt_t &report) {
            if (d_reports.size() < LONGEST_QUEUE)
                d_reports.emplace_back(report);
            else
                d_dropped++;
        });
    }

    counter_map counters() const override { return {{"dropped", d_dropped}}; }

    int general_work(int room, gr_vector_int & /*counts*/, gr_vector_const_void_star & /*inputs*/,
                     gr_vector_void_star &outputs) override
    {
        int count = 0;
        for (; count < room && !d_reports.empty(); count++, d_reports.pop_front()) {
            for (size_t port = 0; port < d_keys.size(); port++) {
                const double value = d_reports.front().number(d_keys[port].c_str()).value_or(NAN);
                if (std::isfinite(value))
                    d_latest[port] = static_cast<float>(value);
                static_cast<float *>(outputs[port])[count] = d_latest[port];
            }
        }
        return count;
    }

private:
    const std::vector<std::string> d_keys;
    std::vector<float> d_latest;
    std::deque<dictionary> d_reports;
    std::atomic<uint64_t> d_dropped = 0;
};

} // namespace

report_reader::sptr report_reader::make(const std::vector<std::string> &keys)
{
    if (keys.empty() || keys.size() > 32)
        throw std::invalid_argument("keys must name 1 to 32 entries");
    return gnuradio::make_block_sptr<report_reader_impl>(keys, static_cast<int>(keys.size()));
}

} // namespace gr::dsc
