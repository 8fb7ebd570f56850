// SPDX-License-Identifier: GPL-3.0-or-later
/* What the command line needs of the core. It is not part of the package's public names. */
#include "bindings.h"

#include "blocks/link/shared_selector.h"
#include "harq/scheme_labels.h"
#include "sim/adaptation/simulate_link.h"

#include <gnuradio/dsc/core/kernel.h>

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

static void bind_link_simulation(py::module &module)
{
    py::class_<dsc_link_tally>(module, "link_tally")
        .def_readonly("frames_delivered", &dsc_link_tally::frames_delivered)
        .def_readonly("undetected_errors", &dsc_link_tally::undetected_errors)
        .def_property_readonly(
            "retransmissions",
            [](const dsc_link_tally &tally) { return tally.sender.retransmissions; })
        .def_property_readonly("symbols", [](const dsc_link_tally &tally) {
            const dsc_sender_counts &counts = tally.sender;
            std::vector all(counts.symbols, counts.symbols + DSC_LINK_MODES);
            all.insert(all.end(), counts.increment_symbols + 1,
                       counts.increment_symbols + DSC_LINK_MODES);
            return all;
        });

    const auto simulate_link = [](const dsc_channel_settings &channel, double crossover,
                                  uint64_t frames, bool oracle, long frame_bits,
                                  const std::string &policy, std::optional<double> margin_db,
                                  bool unpunctured, const std::optional<thresholds> &table,
                                  double loss, int delay, long patience, const std::string &scheme,
                                  const std::optional<std::string> &modulation, bool fixed_point) {
        const selection chosen{policy, margin_db, unpunctured, true, table};
        dsc_link_simulation simulation{frame_bits,
                                       crossover,
                                       channel,
                                       settings_of(chosen),
                                       loss,
                                       delay,
                                       patience,
                                       DSC_DSTTCM_LINK,
                                       modulation ? modulation->c_str() : nullptr,
                                       fixed_point};
        check(dsc_link_scheme_from_name(scheme.c_str(), &simulation.scheme));
        if (!oracle && !dsc_calls_for_papers_modes(&simulation.selector))
            simulation.scheme = dsc_usual_form_of(simulation.scheme);
        dsc_link_tally tally{};
        check((oracle ? dsc_simulate_oracle : dsc_simulate_link)(&simulation, frames, &tally));
        return tally;
    };
    module.def("simulate_link", simulate_link, "channel"_a, "crossover"_a, "frames"_a, "oracle"_a,
               "frame_bits"_a, "policy"_a, "margin_db"_a, "unpunctured"_a, "thresholds"_a,
               "feedback_loss"_a, "feedback_delay"_a, "patience"_a, "scheme"_a, "modulation"_a,
               "fixed_point"_a = true, without_gil());
}

void bind_simulation(py::module &module)
{
    bind_link_simulation(module);
    module.def("kernel_name", &kernel_name);

    py::class_<dsc_channel_settings>(module, "channel_settings")
        .def(py::init(&channel_settings), "channel"_a, "snr_db"_a, "k_factor"_a = 0,
             "doppler"_a = 0, "seed"_a = 0);
}
