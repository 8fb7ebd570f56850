// SPDX-License-Identifier: GPL-3.0-or-later
/* The simulator and EXIT analysis. These are not part of the package's public names. */
#include "bindings.h"

#include "blocks/base/core_calls.h"
#include "sim/exit/exit.h"

#include <pybind11/numpy.h>

#include <complex>

using namespace gr::dsc;

namespace
{

struct second_stream {
    code::sptr sent;
    dsc_second_stream core;
};

/* It keeps the codes alive, and whatever is made from it keeps a copy. */
struct simulation {
    code::sptr sent;
    dsc_simulation settings;
    std::optional<dsc_radio_path> radio;
    std::optional<second_stream> second;

    template <typename Object, typename Create>
    owned<Object> make(Create create_object, void (*destroy)(Object *)) const
    {
        dsc_simulation whole = settings;
        whole.radio = radio ? &*radio : nullptr;
        whole.second = second ? &second->core : nullptr;
        return create(create_object, destroy, sent->core(), &whole);
    }
};

simulation make_simulation(const code::sptr &sent, const dsc_channel_settings &channel,
                           double crossover, bool estimate, std::optional<int> iterations,
                           bool early_stop, bool fixed_point, bool rescue, int symbol_bits,
                           double rho_time, std::optional<dsc_radio_path> radio,
                           const std::optional<second_stream> &second)
{
    dsc_decoder_settings decoder = dsc_decoder_defaults(required(sent)->core());
    if (!estimate) {
        decoder.crossover = second && second->core.relayed ? DSC_ESTIMATE : crossover;
        decoder.noise_power = std::pow(10, -channel.snr_db / 10);
    }
    decoder.iterations = iterations.value_or(decoder.iterations);
    decoder.early_stop = early_stop;
    decoder.fixed_point = fixed_point;
    decoder.rescue = rescue && !iterations;
    return {sent,
            {crossover, channel, decoder, symbol_bits, rho_time, nullptr, nullptr},
            radio,
            second};
}

struct simulator {
    simulation settings;
    owned<dsc_simulator> core;

    explicit simulator(const simulation &given)
        : settings(given), core(given.make(dsc_simulator_create, dsc_simulator_destroy))
    {
    }

    py::array_t<dsc_tally> run(uint64_t first_frame, py::ssize_t frames) const
    {
        py::array_t<dsc_tally> tallies(frames);
        dsc_tally *each = tallies.mutable_data();
        const py::gil_scoped_release unlocked;
        check(dsc_simulator_run(core.get(), first_frame, frames, each));
        return tallies;
    }

    py::dict stream(int number) const
    {
        dsc_simulated_stream view{};
        check(dsc_simulator_stream(core.get(), number, &view));
        const auto bits = [](const uint8_t *from, size_t count) {
            return py::array_t<uint8_t>(static_cast<py::ssize_t>(count), from);
        };
        const auto symbols = [&](const dsc_complex *from) {
            return py::array_t<gr_complex>(static_cast<py::ssize_t>(view.frame_symbols),
                                           reinterpret_cast<const gr_complex *>(from));
        };
        return py::dict("sent"_a = bits(view.sent, view.frame_bits),
                        "decoded"_a = bits(view.decoded, view.frame_bits),
                        "side"_a = bits(view.reception.side_bits, view.reception.side_count),
                        "symbols"_a = symbols(view.reception.symbols),
                        "gains"_a = symbols(view.reception.gains), "crc_ok"_a = view.report.crc_ok,
                        "iterations"_a = view.report.iterations);
    }
};

struct exit_analysis {
    simulation settings;
    owned<dsc_exit> core;

    explicit exit_analysis(const simulation &given)
        : settings(given), core(given.make(dsc_exit_create, dsc_exit_destroy))
    {
    }

    auto describe() const
    {
        const dsc_exit_description found = dsc_exit_describe(core.get());
        return std::pair(std::vector<std::string>(found.names, found.names + 2), found.symbol_bits);
    }

    static std::array<double, 5> numbers_of(const dsc_exit_step &step)
    {
        return {step.from_other_stream, step.prior, step.inner, step.outer, step.posterior};
    }

    auto transfer(int stream, double lead, double from_other_stream) const
    {
        dsc_exit_step step{};
        check(dsc_exit_transfer(core.get(), stream, lead, from_other_stream, &step));
        return numbers_of(step);
    }

    int predict() const
    {
        int iterations = 0;
        check(dsc_exit_predict(core.get(), &iterations));
        return iterations;
    }

    auto trace(int iterations) const
    {
        const size_t streams = settings.second ? 2 : 1;
        std::vector<dsc_exit_step> steps(DSC_MAX_ITERATIONS * streams);
        int done = 0;
        check(dsc_exit_trace(core.get(), iterations, steps.data(), &done));
        steps.resize(done * streams);
        std::vector<std::array<double, 5>> rows(steps.size());
        std::transform(steps.begin(), steps.end(), rows.begin(), numbers_of);
        return rows;
    }
};

void bind_settings(py::module &module)
{
    py::class_<dsc_radio_path>(module, "radio_path")
        .def(py::init<int, double, double, double, bool>(), "sps"_a, "carrier_offset"_a,
             "clock_ppm"_a, "echo_db"_a, "refine"_a);

    py::class_<second_stream>(module, "second_stream")
        .def(py::init([](const code::sptr &sent, double gain_db,
                         std::optional<double> relay_gain_db, double stay_0, double stay_1) {
            return second_stream{sent,
                                 {required(sent)->core(), gain_db, relay_gain_db.has_value(),
                                  relay_gain_db.value_or(0), stay_0, stay_1}};
        }));

    py::class_<simulation>(module, "simulation")
        .def(py::init(&make_simulation), "code"_a, "channel"_a, "crossover"_a, "estimate"_a,
             "iterations"_a, "early_stop"_a, "fixed_point"_a, "rescue"_a, "symbol_bits"_a,
             "rho_time"_a, "radio"_a, "second"_a)
        .def("iterations", [](const simulation &self) { return self.settings.decoder.iterations; });

    module.def("modulation_of", [](const code &of) { return dsc_code_modulation(of.core()); });
}

} // namespace

void bind_workbench(py::module &module)
{
    bind_settings(module);
    PYBIND11_NUMPY_DTYPE(dsc_tally, frames, bits, bit_errors, symbol_errors, frame_errors,
                         undetected_errors, missed_bursts, iterations, fixed_point_frames,
                         transmit_seconds, decode_seconds);

    py::class_<simulator>(module, "simulator")
        .def(py::init<const simulation &>())
        .def("run", &simulator::run)
        .def("stream", &simulator::stream);

    py::class_<exit_analysis>(module, "exit_analysis")
        .def(py::init([](const simulation &given) {
            const py::gil_scoped_release unlocked;
            return exit_analysis(given);
        }))
        .def("describe", &exit_analysis::describe)
        .def("transfer", &exit_analysis::transfer, without_gil())
        .def("predict", &exit_analysis::predict, without_gil())
        .def("trace", &exit_analysis::trace, without_gil());
}
