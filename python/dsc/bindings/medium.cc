// SPDX-License-Identifier: GPL-3.0-or-later
/* The medium between stations, for the package's `_link`. It is not one of its public names. */
#include "samples_array.h"

#include "blocks/base/core_calls.h"
#include "sim/medium/ideal_medium.h"
#include "sim/medium/pacer.h"

using namespace gr::dsc;

namespace
{

struct medium {
    owned<dsc_medium> core;
};

medium make_medium(const dsc_channel_settings &channel, double sps, double sample_rate,
                   double carrier_offset, double clock_ppm, double echo_db, double latency,
                   double loss, const std::array<double, 3> &outage,
                   const std::optional<std::string> &profile, const std::array<double, 2> &tone,
                   const std::array<double, 3> &pulses,
                   const std::pair<double, sample_array> &interference, bool swap_iq,
                   double clips_at, double turn_on)
{
    const auto &[recording_db, recording] = interference;
    const dsc_interference others{
        {tone[0], tone[1]},
        {pulses[0], pulses[1], pulses[2]},
        {recording_db, items_of(recording), static_cast<size_t>(recording.size())}};
    const dsc_medium_settings settings{
        channel,   sps,       sample_rate, carrier_offset,
        clock_ppm, echo_db,   latency,     loss,
        outage[0], outage[1], outage[2],   profile ? profile->c_str() : nullptr,
        others,    swap_iq,   clips_at,    turn_on};
    return {create(dsc_medium_create, dsc_medium_destroy, &settings)};
}

struct ideal_medium {
    owned<dsc_ideal_medium> core;
};

/* What simulated.py needs of either medium. */
template <typename Medium, auto open, auto place_sensor, auto impair, auto run>
py::class_<Medium> simulated_class(py::module &module, const char *name)
{
    return py::class_<Medium>(module, name)
        .def("open", [](Medium &self, int port) { check(open(self.core.get(), port)); })
        .def("place_sensor",
             [](Medium &self, int port, double loss_db) {
                 check(place_sensor(self.core.get(), port, loss_db));
             })
        .def("impair", [](Medium &self, int port, double loss,
                          double delay) { check(impair(self.core.get(), port, loss, delay)); })
        .def("run", [](Medium &self, const py::list &on_each_port, double seconds) {
            std::vector<dsc_station *> stations;
            for (const py::handle each : on_each_port)
                stations.push_back(core_of_station(each));
            const py::gil_scoped_release released;
            return run(self.core.get(), stations.data(), static_cast<int>(stations.size()),
                       seconds);
        });
}

} // namespace

void bind_medium(py::module &module)
{
    module.attr("USUAL_OFFSET") = DSC_MEDIUM_USUAL_OFFSET;
    module.attr("USUAL_PPM") = DSC_MEDIUM_USUAL_PPM;
    module.attr("USUAL_LATENCY") = DSC_MEDIUM_USUAL_LATENCY;
    module.attr("LONGEST_BURST") = DSC_MEDIUM_LONGEST_BURST;

    py::class_<dsc_pacer>(module, "pacer")
        .def(py::init(&dsc_pacer_of))
        .def("tick", &dsc_pacer_tick)
        .def_readonly("next_tick", &dsc_pacer::next_tick)
        .def_readonly("lost_seconds", &dsc_pacer::lost_seconds);

    simulated_class<ideal_medium, dsc_ideal_medium_open, dsc_ideal_medium_place_sensor,
                    dsc_ideal_medium_impair, dsc_run_ideal_stations>(module, "ideal_medium")
        .def(py::init([](const dsc_channel_settings &channel) {
            return ideal_medium{
                create(dsc_ideal_medium_create, dsc_ideal_medium_destroy, &channel)};
        }))
        .def("airtime", [](const ideal_medium &self) {
            return py::dict("bursts"_a = dsc_ideal_medium_bursts(self.core.get()));
        });

    simulated_class<medium, dsc_medium_open, dsc_medium_place_sensor, dsc_medium_impair,
                    dsc_run_stations>(module, "medium")
        .def(py::init(&make_medium), "channel"_a, "sps"_a, "sample_rate"_a, "carrier_offset"_a,
             "clock_ppm"_a, "echo_db"_a, "latency"_a, "loss"_a, "outage"_a, "profile"_a, "tone"_a,
             "pulses"_a, "interference"_a, "swap_iq"_a, "clips_at"_a, "turn_on"_a)
        .def_property_readonly_static("PORTS", [](const py::object &) { return DSC_MEDIUM_PORTS; })
        .def("close", [](medium &self, int port) { dsc_medium_close(self.core.get(), port); })
        .def("transmit",
             [](medium &self, int port, const sample_array &samples) {
                 return dsc_medium_transmit(self.core.get(), port, items_of(samples),
                                            samples.size());
             })
        .def("sending_for", [](const medium &self,
                               int port) { return dsc_medium_sending_for(self.core.get(), port); })
        .def("listen",
             [](medium &self, int port, py::ssize_t count) {
                 sample_array heard(count);
                 dsc_medium_listen(self.core.get(), port, count,
                                   reinterpret_cast<dsc_complex *>(heard.mutable_data()));
                 return heard;
             })
        .def("advance",
             [](medium &self, size_t count) { dsc_medium_advance(self.core.get(), count); })
        .def("airtime", [](const medium &self) {
            const dsc_airtime &at = *dsc_medium_airtime(self.core.get());
            return py::dict("bursts"_a = at.bursts, "samples"_a = at.samples,
                            "collisions"_a = at.collisions, "busy"_a = at.busy,
                            "span"_a = at.end - at.first);
        });
}
