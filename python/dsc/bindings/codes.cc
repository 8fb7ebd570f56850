// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include "blocks/base/core_calls.h"
#include "harq/scheme_labels.h"

#include <gnuradio/dsc/dsttcm_code.h>
#include <gnuradio/dsc/incremental_code.h>
#include <gnuradio/dsc/ra_code.h>
#include <gnuradio/dsc/relay_code.h>
#include <gnuradio/dsc/utcm_code.h>

using namespace gr::dsc;

/* A code remembers the call that made it, and is pickled as that call. */
template <typename... Arguments, typename... Extras>
static void def_maker(py::module &module, const char *name, code::sptr (*make)(Arguments...),
                      const Extras &...extras)
{
    const auto make_and_remember = [name, make](Arguments... arguments) {
        py::object made = py::cast(make(arguments...));
        made.attr("_call") = py::make_tuple(name, py::make_tuple(arguments...));
        return made;
    };
    module.def(name, make_and_remember, extras...);
}

static code::sptr make_from_table(int scheme, long frame_bits, const py::dict &given)
{
    dsc_code_maker own = *dsc_maker_of(static_cast<dsc_link_scheme>(scheme));
    std::array<std::string, DSC_MOST_OPTIONS> texts;
    for (size_t i = 0; i < DSC_MOST_OPTIONS && own.options[i].name; i++) {
        dsc_option &option = own.options[i];
        if (option.text)
            option.text = (texts.at(i) = py::str(given[option.name])).c_str();
        else
            option.number = py::float_(given[option.name]);
    }
    dsc_code *made = nullptr;
    check(own.create(frame_bits, std::data(own.options), &made));
    return std::make_shared<code>(made);
}

/* For each code of codes/table.inc, by name: its number, usual crossover and default options. */
static py::dict table_of_codes()
{
    py::dict table;
    for (int number = 0; number <= DSC_LAST_LINK_SCHEME; number++) {
        const auto scheme = static_cast<dsc_link_scheme>(number);
        const dsc_code_maker *maker = dsc_link_scheme_name(scheme) ? dsc_maker_of(scheme) : nullptr;
        if (!maker)
            continue;
        py::dict defaults;
        for (const dsc_option &option : maker->options)
            if (option.name)
                defaults[option.name] =
                    option.text ? py::cast(option.text) : py::cast(option.number);
        table[dsc_link_scheme_name(scheme)] =
            py::make_tuple(number, maker->usual_crossover, defaults);
    }
    return table;
}

void bind_codes(py::module &module)
{
    py::class_<code, code::sptr>(module, "code",
                                 "One scheme and frame length, shared by both ends of a link.",
                                 py::dynamic_attr())
        .def("__reduce__",
             [](const py::object &self) {
                 return py::make_tuple(py::module::import("gnuradio.dsc._frames").attr("make_code"),
                                       self.attr("_call"));
             })
        .def("frame_bits", &code::frame_bits, "Source bits in a frame.")
        .def("frame_symbols", &code::frame_symbols, "Channel symbols in a frame, CRC included.")
        .def("frame_labels", &code::frame_labels, "Labels that the encoder makes of a frame.")
        .def("label_bits", &code::label_bits,
             "Bits in a label, with any that the mapper punctures.")
        .def("name", &code::name)
        .def("scheme", &code::scheme)
        .def("__repr__", [](const code &self) {
            return "<" + self.name() + ", " + std::to_string(self.frame_bits()) + " bits>";
        });

    module.attr("CODES") = table_of_codes();
    def_maker<int, long, const py::dict &>(module, "code_from_table", &make_from_table);

    def_maker(
        module, "dsttcm_code",
        +[](int mode, long frame_bits, bool punctured,
            const std::optional<std::vector<int>> &generators, std::optional<long> frame_symbols,
            const std::optional<std::string> &modulation, std::optional<double> crossover) {
            return dsttcm_code(mode, frame_bits, punctured, generators.value_or(std::vector<int>()),
                               frame_symbols, modulation, crossover);
        },
        "mode"_a = 1, "frame_bits"_a = 12000, "punctured"_a = true, "generators"_a = py::none(),
        "frame_symbols"_a = py::none(), "modulation"_a = py::none(), "crossover"_a = py::none(),
        "A DSTTCM code with `mode` (1 to 4) source bits per symbol.\n\n"
        "`generators` are the parity checks h0 (the feedback) to h_mode, such as [0o13, 0o6]. "
        "`frame_symbols` or `modulation` gives the rate-compatible form, which `crossover` may "
        "design for.");

    def_maker(
        module, "utcm_code",
        +[](int bits, long frame_bits, double rho_space, double rho_time, bool gray,
            bool paper_schedule, const std::optional<std::vector<int>> &generators) {
            return utcm_code(bits, frame_bits, rho_space, rho_time, gray, paper_schedule,
                             generators.value_or(std::vector<int>()));
        },
        "bits"_a = 2, "frame_bits"_a = 12000, "rho_space"_a = 0.8, "rho_time"_a = 0.8,
        "gray"_a = true, "paper_schedule"_a = false, "generators"_a = py::none(),
        "A URC-aided TCM code for Markov symbols of `bits` (1 to 4) bits.\n\n"
        "The correlations choose the generators. A rho_time of 0 leaves out the source decoder.");

    def_maker(module, "incremental_code", &incremental_code, "frame_bits"_a = 12000,
              "frame_symbols"_a = 12000, "modulation"_a = "qpsk", "crossover"_a = py::none(),
              "heavy"_a = false,
              "A code of any rate that sends parity first, on bpsk, qpsk, 8psk, or 16qam to "
              "1024qam, or a shaped one such as shaped-64qam.\n\n"
              "`crossover` is an optional hint that chooses the degrees. `heavy` takes higher ones "
              "where that gains 0.1 dB.");

    def_maker(module, "relay_code", &relay_code, "frame_bits"_a = 10000, "doping"_a = 1,
              "at_relay"_a = false, "stay_0"_a = 0.5, "stay_1"_a = 0.5,
              "The code of a Markov source, or of its relay.");

    def_maker(module, "ra_code", &ra_code, "rate"_a = "1/3", "crossover"_a = 0.1,
              "second"_a = false, "frame_bits"_a = py::none(), "variable_degrees"_a = py::none(),
              "check_degrees"_a = py::none(), "doping_rate"_a = py::none(),
              "first_accumulator"_a = py::none(), "inner_doping"_a = py::none(),
              "The paper's repeat-accumulate code for `rate` and `crossover`, or one like it.\n\n"
              "Degrees are dictionaries of node fractions, such as {2: 0.3, 4: 0.7}.");
}
