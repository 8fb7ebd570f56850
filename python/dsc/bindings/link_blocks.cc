// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/dsc/link_receiver.h>
#include <gnuradio/dsc/link_sender.h>

using namespace gr::dsc;

namespace
{

using text = const std::optional<std::string> &;

template <typename Block>
auto link_class(py::module &module, const char *name, const char *about)
{
    return block_class<Block>(module, name, about)
        .def(
            "progress",
            [](const Block &self) {
                return py::module::import("gnuradio.dsc._link.progress")
                    .attr("of_report")(self.progress());
            },
            "How far it has come, as for the file blocks.");
}

} // namespace

void bind_link_blocks(py::module &module)
{
    link_class<link_sender>(module, "link_sender",
                            "Sends bits or packets over the two-way link. Inputs: what the radio "
                            "hears, and bits. Output: bursts for it to send.")
        .def(py::init([](bool packets, text scheme, double max_delay, text key, double sample_rate,
                         double timeout, double sps, double amplitude, double symbol_rate,
                         const std::string &length_tag, int address) {
                 return link_sender::make(packets, scheme.value_or(""), max_delay,
                                          {key.value_or(""), sample_rate, timeout, sps, amplitude,
                                           symbol_rate, length_tag},
                                          address);
             }),
             "packets"_a = false, "scheme"_a = py::none(), "max_delay"_a = 0.1,
             "key"_a = py::none(), "sample_rate"_a = 1e6, "timeout"_a = 60, "sps"_a = 2,
             "amplitude"_a = 0.8, "symbol_rate"_a = 0, "length_tag"_a = "", "address"_a = 1);

    link_class<link_receiver>(
        module, "link_receiver",
        "Receives a link_sender's bits or packets. Inputs: what the radio hears, "
        "and side information. Outputs: bursts for it to send, and bits.")
        .def(py::init([](bool packets, bool soft_side, const std::string &policy, text key,
                         double sample_rate, double timeout, double sps, double amplitude,
                         double symbol_rate, const std::string &length_tag, double side_wait,
                         text scheme, int senders, std::optional<double> margin_db,
                         bool unpunctured, bool learn, const std::optional<thresholds> &table,
                         bool fixed_point, int threads) {
                 return link_receiver::make(
                     packets, soft_side, {policy, margin_db, unpunctured, learn, table},
                     {key.value_or(""), sample_rate, timeout, sps, amplitude, symbol_rate,
                      length_tag},
                     side_wait, scheme.value_or(""), senders, fixed_point, threads);
             }),
             "packets"_a = false, "soft_side"_a = false, "policy"_a = "goodput",
             "key"_a = py::none(), "sample_rate"_a = 1e6, "timeout"_a = 60, "sps"_a = 2,
             "amplitude"_a = 0.8, "symbol_rate"_a = 0, "length_tag"_a = "", "side_wait"_a = 0.5,
             "scheme"_a = py::none(), "senders"_a = 1, "margin_db"_a = py::none(),
             "unpunctured"_a = true, "learn"_a = true, "thresholds"_a = py::none(),
             "fixed_point"_a = true, "threads"_a = 0);
}
