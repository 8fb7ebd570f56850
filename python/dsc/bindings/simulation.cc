/* What the command line needs of the core. It is not part of the package's public names. */
#include "bindings.h"

#include "blocks/core_calls.h"

#include <gnuradio/dsc/core/kernel.h>
#include <gnuradio/dsc/core/simulate.h>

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
                          uint64_t first_frame, uint64_t frames)
{
    dsc_simulation simulation{crossover, channel, dsc_decoder_defaults(code.core())};
    if (!estimate) {
        simulation.decoder.crossover = crossover;
        simulation.decoder.noise_power = std::pow(10, -channel.snr_db / 10);
    }
    simulation.decoder.iterations = iterations.value_or(simulation.decoder.iterations);
    simulation.decoder.early_stop = early_stop;
    dsc_tally tally{};
    check(dsc_simulate(code.core(), &simulation, first_frame, frames, &tally));
    return tally;
}

void bind_simulation(py::module &module)
{
    module.def("kernel_name", &kernel_name);

    py::class_<dsc_channel_settings>(module, "channel_settings")
        .def(py::init(&channel_settings), "channel"_a, "snr_db"_a, "k_factor"_a = 0,
             "doppler"_a = 0, "seed"_a = 0);

    py::class_<dsc_tally>(module, "tally")
        .def_readonly("frames", &dsc_tally::frames)
        .def_readonly("bit_errors", &dsc_tally::bit_errors)
        .def_readonly("frame_errors", &dsc_tally::frame_errors)
        .def_readonly("undetected_errors", &dsc_tally::undetected_errors)
        .def_readonly("iterations", &dsc_tally::iterations)
        .def_readonly("transmit_seconds", &dsc_tally::transmit_seconds)
        .def_readonly("decode_seconds", &dsc_tally::decode_seconds);

    module.def("simulate", &simulate, "code"_a, "channel"_a, "crossover"_a, "estimate"_a = false,
               "iterations"_a = py::none(), "early_stop"_a = true, "first_frame"_a = 0,
               "frames"_a = 1, without_gil());
}
