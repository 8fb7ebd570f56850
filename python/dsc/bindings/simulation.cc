/* What the command line needs of the core. It is not part of the package's public names. */
#include "bindings.h"

#include "blocks/selecting.h"

#include <gnuradio/dsc/core/kernel.h>
#include <gnuradio/dsc/core/simulate.h>
#include <gnuradio/dsc/core/simulate_link.h>
#include <gnuradio/dsc/core/simulate_pair.h>
#include <gnuradio/dsc/core/simulate_radio.h>

using namespace gr::dsc;

static std::string kernel_name()
{
    const char *name = nullptr;
    check(dsc_kernel_name(&name));
    return name;
}

static dsc_channel_settings channel_settings(const std::string &channel, double snr_db,
                                             double k_factor, double doppler, int64_t seed)
{
    dsc_channel_settings settings{DSC_AWGN, snr_db, k_factor,
                                  doppler,  0,      static_cast<uint64_t>(seed)};
    check(dsc_fading_from_name(channel.c_str(), &settings.fading));
    return settings;
}

static dsc_tally simulate(const code &code, const dsc_channel_settings &channel, double crossover,
                          bool estimate, std::optional<int> iterations, bool early_stop,
                          uint64_t first_frame, uint64_t frames, const dsc_radio_path *radio,
                          int symbol_bits, double rho_time, const dsc_pair_simulation *pair)
{
    dsc_simulation simulation{crossover, channel, dsc_decoder_defaults(code.core()), symbol_bits,
                              rho_time};
    if (!estimate) {
        simulation.decoder.crossover = crossover;
        simulation.decoder.noise_power = std::pow(10, -channel.snr_db / 10);
    }
    simulation.decoder.iterations = iterations.value_or(simulation.decoder.iterations);
    simulation.decoder.early_stop = early_stop;
    dsc_tally tally{};
    if (pair) {
        simulation.decoder.crossover = pair->relayed ? DSC_ESTIMATE : simulation.decoder.crossover;
        check(dsc_simulate_pair(code.core(), &simulation, pair, first_frame, frames, &tally));
        return tally;
    }
    check(radio ? dsc_simulate_radio(code.core(), &simulation, radio, first_frame, frames, &tally)
                : dsc_simulate(code.core(), &simulation, first_frame, frames, &tally));
    return tally;
}

static double measure_threshold(const code &code, double crossover,
                                const dsc_channel_settings &channel, long frames)
{
    double snr_db = 0;
    check(dsc_measure_threshold(code.core(), crossover, channel, frames, &snr_db));
    return snr_db;
}

static void bind_link_simulation(py::module &module)
{
    module.def("measure_threshold", &measure_threshold, without_gil());

    py::class_<dsc_link_tally>(module, "link_tally")
        .def_readonly("frames_delivered", &dsc_link_tally::frames_delivered)
        .def_readonly("undetected_errors", &dsc_link_tally::undetected_errors)
        .def_property_readonly(
            "retransmissions",
            [](const dsc_link_tally &tally) { return tally.sender.retransmissions; })
        .def_property_readonly("symbols", [](const dsc_link_tally &tally) {
            return std::vector(tally.sender.symbols, tally.sender.symbols + DSC_LINK_MODES);
        });

    const auto simulate_link =
        [](const dsc_channel_settings &channel, double crossover, uint64_t frames, bool oracle,
           long frame_bits, const std::string &policy, std::optional<double> margin_db,
           bool unpunctured, const std::optional<thresholds> &table, double loss, int delay,
           long patience, const std::string &scheme, const std::optional<std::string> &modulation) {
            const selection chosen{policy, margin_db, unpunctured, true, table};
            dsc_link_simulation simulation{frame_bits,
                                           crossover,
                                           channel,
                                           settings_of(chosen),
                                           loss,
                                           delay,
                                           patience,
                                           DSC_DSTTCM_LINK,
                                           modulation ? modulation->c_str() : nullptr};
            check(dsc_link_scheme_from_name(scheme.c_str(), &simulation.scheme));
            dsc_link_tally tally{};
            check((oracle ? dsc_simulate_oracle : dsc_simulate_link)(&simulation, frames, &tally));
            return tally;
        };
    module.def("simulate_link", simulate_link, "channel"_a, "crossover"_a, "frames"_a, "oracle"_a,
               "frame_bits"_a, "policy"_a, "margin_db"_a, "unpunctured"_a, "thresholds"_a,
               "feedback_loss"_a, "feedback_delay"_a, "patience"_a, "scheme"_a, "modulation"_a,
               without_gil());
}

void bind_simulation(py::module &module)
{
    bind_link_simulation(module);
    module.def("kernel_name", &kernel_name);

    py::class_<dsc_channel_settings>(module, "channel_settings")
        .def(py::init(&channel_settings), "channel"_a, "snr_db"_a, "k_factor"_a = 0,
             "doppler"_a = 0, "seed"_a = 0);

    py::class_<dsc_radio_path>(module, "radio_path")
        .def(py::init<int, double, double, double, bool>(), "sps"_a, "carrier_offset"_a,
             "clock_ppm"_a, "echo_db"_a, "refine"_a);

    py::class_<dsc_pair_simulation>(module, "second_stream")
        .def(py::init([](const code &second, double gain_db, std::optional<double> relay_gain_db,
                         double stay_0, double stay_1) {
                 return dsc_pair_simulation{
                     second.core(), gain_db, relay_gain_db.has_value(), relay_gain_db.value_or(0),
                     stay_0,        stay_1};
             }),
             "code"_a, "gain_db"_a, "relay_gain_db"_a = py::none(), "stay_0"_a = 0.5,
             "stay_1"_a = 0.5, py::keep_alive<1, 2>());

    py::class_<dsc_tally>(module, "tally")
        .def_readonly("frames", &dsc_tally::frames)
        .def_readonly("bit_errors", &dsc_tally::bit_errors)
        .def_readonly("symbol_errors", &dsc_tally::symbol_errors)
        .def_readonly("frame_errors", &dsc_tally::frame_errors)
        .def_readonly("undetected_errors", &dsc_tally::undetected_errors)
        .def_readonly("missed_bursts", &dsc_tally::missed_bursts)
        .def_readonly("iterations", &dsc_tally::iterations)
        .def_readonly("transmit_seconds", &dsc_tally::transmit_seconds)
        .def_readonly("decode_seconds", &dsc_tally::decode_seconds);

    module.def("simulate", &simulate, "code"_a, "channel"_a, "crossover"_a, "estimate"_a = false,
               "iterations"_a = py::none(), "early_stop"_a = true, "first_frame"_a = 0,
               "frames"_a = 1, "radio"_a = py::none(), "symbol_bits"_a = 1, "rho_time"_a = 0,
               "pair"_a = py::none(), without_gil());
}
