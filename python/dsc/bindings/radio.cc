// SPDX-License-Identifier: GPL-3.0-or-later
#include "samples_array.h"

#include "blocks/radio/path_figures.h"
#include "phy/modulator.h"

#include <gnuradio/dsc/burst_transmitter.h>
#include <gnuradio/dsc/feedback_transmitter.h>
#include <gnuradio/dsc/station_filter.h>

using namespace gr::dsc;

/* A symbol rate, with its sample rate, takes the place of `sps`. */
static double sps_of(double sps, double sample_rate, double symbol_rate)
{
    if (symbol_rate != 0 && !(sample_rate > 0 && symbol_rate > 0))
        throw std::invalid_argument("symbol_rate must be above 0, and needs a sample_rate");
    return symbol_rate == 0 ? sps : sample_rate / symbol_rate;
}

void bind_radio(py::module &module)
{
    module.def("burst_power", &dsc_burst_power, "sps"_a);

    block_class<burst_transmitter>(module, "burst_transmitter",
                                   "Tagged frames of symbols to bursts.")
        .def(py::init([](double sps, double amplitude, std::optional<double> start_time,
                         double period, double sample_rate, double symbol_rate,
                         const std::string &length_tag, int station) {
                 auto block = burst_transmitter::make(sps_of(sps, sample_rate, symbol_rate),
                                                      amplitude, start_time, period);
                 block->set_length_tag(length_tag);
                 block->set_sample_rate(sample_rate);
                 block->set_station(station);
                 return block;
             }),
             "sps"_a = 2, "amplitude"_a = 0.8, "start_time"_a = py::none(), "period"_a = 0,
             "sample_rate"_a = 0, "symbol_rate"_a = 0, "length_tag"_a = "", "station"_a = 0)
        .def("set_sample_rate", &burst_transmitter::set_sample_rate, "sample_rate"_a)
        .def("set_digest", &burst_transmitter::set_digest, "digest"_a)
        .def("counters", &burst_transmitter::counters);

    block_class<station_filter>(module, "station_filter",
                                "Passes one station's 0 symbols and 1 gains.")
        .def(py::init(&station_filter::make), "code"_a, "station"_a = 0, "max_lag"_a = 8);

    block_class<feedback_transmitter>(module, "feedback_transmitter",
                                      "Messages on `feedback` to bursts.")
        .def(py::init([](double sps, double amplitude, double sample_rate) {
                 auto block = feedback_transmitter::make(sps, amplitude);
                 block->set_sample_rate(sample_rate);
                 return block;
             }),
             "sps"_a = 2, "amplitude"_a = 0.8, "sample_rate"_a = 0)
        .def("set_sample_rate", &feedback_transmitter::set_sample_rate, "sample_rate"_a)
        .def("counters", &feedback_transmitter::counters);

    block_class<burst_receiver>(
        module, "burst_receiver",
        "Samples to 0 tagged symbols and 1 gains, or to messages on `feedback`.")
        .def(py::init([](double sps, bool stop_at_end, double sample_rate, double symbol_rate) {
                 return burst_receiver::make(sps_of(sps, sample_rate, symbol_rate), stop_at_end);
             }),
             "sps"_a = 2, "stop_at_end"_a = true, "sample_rate"_a = 0, "symbol_rate"_a = 0)
        .def("counters", &burst_receiver::counters, without_gil())
        .def("_end_at_restart", &end_at_restart)
        .def("_figures", [](const burst_receiver &self) { return as_dict(figures_of(self)); });
}
