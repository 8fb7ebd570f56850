// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/dsc/correlated_source.h>
#include <gnuradio/dsc/encoder.h>
#include <gnuradio/dsc/error_meter.h>
#include <gnuradio/dsc/fading_channel.h>
#include <gnuradio/dsc/joint_decoder.h>
#include <gnuradio/dsc/ofdm_gains.h>
#include <gnuradio/dsc/pair_decoder.h>
#include <gnuradio/dsc/punctured_mapper.h>
#include <gnuradio/dsc/relay.h>
#include <gnuradio/dsc/soft_decoder.h>
#include <gnuradio/dsc/transmitter.h>

#include <cmath>

using namespace gr::dsc;

/* A slider gives floats, whatever it is wired to. */
static std::optional<int> rounded(const char *name, std::optional<double> value)
{
    if (value && !(std::abs(*value) < 1e9))
        throw std::invalid_argument(name + std::string(" is not a count"));
    return value ? std::optional(static_cast<int>(std::lround(*value))) : std::nullopt;
}

template <typename Decoder>
static void set_rounded_iterations(Decoder &self, std::optional<double> iterations)
{
    self.set_iterations(rounded("iterations", iterations));
}

static void bind_link(py::module &module)
{
    block_class<encoder>(module, "encoder", "Source bits to symbol labels.")
        .def(py::init(&encoder::make), "code"_a);

    block_class<punctured_mapper, gr::sync_block>(module, "punctured_mapper",
                                                  "Symbol labels to symbols.")
        .def(py::init(&punctured_mapper::make), "code"_a);

    block_class<transmitter, gr::hier_block2>(module, "transmitter", "Source bits to symbols.")
        .def(py::init(&transmitter::make), "code"_a);

    block_class<pair_decoder>(module, "pair_decoder",
                              "Inputs: 0 and 1 symbols, 2 and 3 their gains (optional).")
        .def(py::init(&pair_decoder::make), "first_code"_a, "second_code"_a,
             "crossover"_a = py::none(), "iterations"_a = py::none());

    block_class<relay>(module, "relay", "Extracts each frame and sends it on in another code.")
        .def(py::init(&relay::make), "heard_code"_a, "sent_code"_a, "iterations"_a = 1);

    block_class<joint_decoder>(module, "joint_decoder",
                               "Inputs: 0 symbols, 1 side information, 2 gains (optional).\n\n"
                               "A crossover or noise_power of None is estimated from each frame.")
        .def(py::init([](const code::sptr &code, std::optional<double> crossover,
                         std::optional<double> noise_power, std::optional<double> iterations,
                         bool early_stop, bool soft_side, bool fixed_point, int threads) {
                 return joint_decoder::make(code, crossover, noise_power,
                                            rounded("iterations", iterations), early_stop,
                                            soft_side, fixed_point, threads);
             }),
             "code"_a, "crossover"_a = py::none(), "noise_power"_a = py::none(),
             "iterations"_a = py::none(), "early_stop"_a = true, "soft_side"_a = false,
             "fixed_point"_a = true, "threads"_a = 0)
        .def("set_crossover", &joint_decoder::set_crossover, "crossover"_a, without_gil())
        .def("set_noise_power", &joint_decoder::set_noise_power, "noise_power"_a, without_gil())
        .def("set_iterations", &set_rounded_iterations<joint_decoder>, "iterations"_a,
             without_gil());
}

static void bind_own_modem(py::module &module)
{
    block_class<soft_decoder>(
        module, "soft_decoder",
        "Inputs: 0 an LLR for each bit of the encoder's labels, 1 side information.\n"
        "Outputs: 0 bits, 1 their posterior LLRs (optional).\n\n"
        "LLRs come highest bit first, positive for 1, and 0 for a bit that was not sent.")
        .def(py::init([](const code::sptr &code, std::optional<double> crossover, bool soft_side,
                         std::optional<double> iterations, bool early_stop, bool fixed_point,
                         int threads) {
                 return soft_decoder::make(code, crossover, soft_side,
                                           rounded("iterations", iterations), early_stop,
                                           fixed_point, threads);
             }),
             "code"_a, "crossover"_a = py::none(), "soft_side"_a = false,
             "iterations"_a = py::none(), "early_stop"_a = true, "fixed_point"_a = true,
             "threads"_a = 0)
        .def("set_crossover", &soft_decoder::set_crossover, "crossover"_a, without_gil())
        .def("set_iterations", &set_rounded_iterations<soft_decoder>, "iterations"_a,
             without_gil());

    block_class<ofdm_gains, gr::sync_block>(
        module, "ofdm_gains",
        "The stock OFDM serializer's output to 0 symbols and 1 gains, for a joint_decoder.")
        .def(py::init(&ofdm_gains::make), "fft_len"_a, "occupied_carriers"_a,
             "symbols_skipped"_a = 0);
}

static void bind_test_bench(py::module &module)
{
    block_class<correlated_source, gr::sync_block>(
        module, "correlated_source", "Outputs: 0 random bits, 1 the same with some flipped.")
        .def(py::init(&correlated_source::make), "crossover"_a = 0.1, "seed"_a = py::none(),
             "length"_a = 0, "bits"_a = 1, "rho_time"_a = 0, "stay_0"_a = 0.5, "stay_1"_a = 0.5)
        .def("set_rho_time", &correlated_source::set_rho_time, "rho_time"_a, without_gil())
        .def("set_crossover", &correlated_source::set_crossover, "crossover"_a, without_gil());

    block_class<fading_channel, gr::sync_block>(
        module, "fading_channel",
        "Outputs: 0 received symbols, 1 their true gains (optional).\n\n"
        "`channel` is awgn, rayleigh, block-rayleigh, rician or doppler.")
        .def(py::init(&fading_channel::make), "channel"_a = "rayleigh", "snr_db"_a = 10,
             "k_factor"_a = 4, "doppler"_a = 1e-3, "block_symbols"_a = 0, "seed"_a = py::none())
        .def("set_channel", &fading_channel::set_channel, "channel"_a, without_gil())
        .def("set_snr_db", &fading_channel::set_snr_db, "snr_db"_a, without_gil())
        .def("set_k_factor", &fading_channel::set_k_factor, "k_factor"_a, without_gil())
        .def("set_doppler", &fading_channel::set_doppler, "doppler"_a, without_gil());

    block_class<error_meter>(module, "error_meter",
                             "Counts the places where two bit streams differ.\n\n"
                             "The optional output gives the error rate of each `window` bits.")
        .def(py::init(&error_meter::make), "window"_a = 120000)
        .def("bits", &error_meter::bits)
        .def("errors", &error_meter::errors)
        .def("ber", &error_meter::ber)
        .def("reset", &error_meter::reset);
}

void bind_blocks(py::module &module)
{
    bind_link(module);
    bind_own_modem(module);
    bind_test_bench(module);
}
