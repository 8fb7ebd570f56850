// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include "blocks/base/core_calls.h"

#include <gnuradio/dsc/adaptive_receiver.h>
#include <gnuradio/dsc/adaptive_transmitter.h>
#include <gnuradio/dsc/feedback_channel.h>
#include <gnuradio/dsc/mode_selector.h>
#include <gnuradio/dsc/report_reader.h>

#include <cstring>

using namespace gr::dsc;

using row = std::array<double, DSC_TABLE_CROSSOVERS>;
using rows = std::array<std::array<row, DSC_LINK_MODES - 1>, DSC_TABLE_CHANNELS>;

struct plain_table {
    row crossovers;
    rows snr_db;
};
static_assert(sizeof(plain_table) == sizeof(thresholds));

static void bind_thresholds(py::module &module)
{
    py::class_<thresholds>(module, "thresholds", "The SNR that each mode needs.")
        .def(py::init([] { return *dsc_default_thresholds(); }))
        .def(py::init([](const row &crossovers, const rows &snr_db) {
            const plain_table plain{crossovers, snr_db};
            thresholds table;
            std::memcpy(&table, &plain, sizeof table);
            check(dsc_thresholds_check(&table));
            return table;
        }))
        .def("_entries", [](const thresholds &table) {
            plain_table plain{};
            std::memcpy(&plain, &table, sizeof table);
            return std::pair(plain.crossovers, plain.snr_db);
        });
}

/* Blocks with a selector take its settings as keywords, and then `more` of their own. */
template <typename Block, typename... More, typename... Keywords>
static void bind_selecting(py::module &module, const char *name, const char *doc, Keywords... more)
{
    const auto make = [](long frame_bits, const std::string &policy,
                         std::optional<double> margin_db, bool unpunctured, bool learn,
                         const std::optional<thresholds> &table, More... others) {
        return Block::make(frame_bits, {policy, margin_db, unpunctured, learn, table}, others...);
    };
    block_class<Block>(module, name, doc)
        .def(py::init(make), "frame_bits"_a = 12000, "policy"_a = "airtime",
             "margin_db"_a = py::none(), "unpunctured"_a = true, "learn"_a = true,
             "thresholds"_a = py::none(), more...)
        .def("set_margin_db", &Block::set_margin_db, "margin_db"_a, without_gil())
        .def("thresholds", &Block::thresholds, without_gil())
        .def("counters", &Block::counters, without_gil());
}

void bind_adaptive_link(py::module &module)
{
    bind_thresholds(module);
    bind_selecting<mode_selector>(module, "mode_selector",
                                  "Answers each message on `report` with a choice on `mode`.");
    bind_selecting<adaptive_receiver, bool, const std::string &, const std::optional<std::string> &,
                   bool>(module, "adaptive_receiver",
                         "Inputs: 0 symbols, 1 side information, 2 gains (optional).\n\n"
                         "Wire the message port `feedback` to an adaptive_transmitter.",
                         "soft_side"_a = false, "scheme"_a = "dsttcm", "modulation"_a = py::none(),
                         "fixed_point"_a = true);

    block_class<adaptive_transmitter>(module, "adaptive_transmitter",
                                      "Source bits to symbols, as the port `feedback` asks.")
        .def(py::init(&adaptive_transmitter::make), "frame_bits"_a = 12000, "in_flight"_a = 2,
             "timeout"_a = 0.05, "probe_interval"_a = 0.01, "patience"_a = 1000,
             "scheme"_a = "dsttcm")
        .def("counters", &adaptive_transmitter::counters, without_gil());

    block_class<feedback_channel>(module, "feedback_channel",
                                  "Loses and delays messages from `in` to `out`.")
        .def(py::init(&feedback_channel::make), "loss"_a = 0, "delay"_a = 0, "seed"_a = 0);

    block_class<report_reader>(module, "report_reader",
                               "Dictionaries on `report` to a float stream for each key.")
        .def(py::init(&report_reader::make), "keys"_a)
        .def("counters", &report_reader::counters);
}
