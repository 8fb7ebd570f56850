// SPDX-License-Identifier: GPL-3.0-or-later
/* The medium between stations, for the package's `_link`. It is not one of its public names. */
#include "samples_array.h"

#include "blocks/base/core_calls.h"
#include "sim/link/medium.h"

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
                   double clips_at)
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
        others,    swap_iq,   clips_at};
    return {create(dsc_medium_create, dsc_medium_destroy, &settings)};
}

} // namespace

void bind_medium(py::module &module)
{
    py::class_<medium>(module, "medium")
        .def(py::init(&make_medium), "channel"_a, "sps"_a, "sample_rate"_a, "carrier_offset"_a,
             "clock_ppm"_a, "echo_db"_a, "latency"_a, "loss"_a, "outage"_a, "profile"_a, "tone"_a,
             "pulses"_a, "interference"_a, "swap_iq"_a, "clips_at"_a)
        .def_property_readonly_static("PORTS", [](const py::object &) { return DSC_MEDIUM_PORTS; })
        .def_property_readonly_static("HORIZON",
                                      [](const py::object &) { return DSC_MEDIUM_HORIZON; })
        .def("open", [](medium &self, int port) { check(dsc_medium_open(self.core.get(), port)); })
        .def("take_over",
             [](medium &self, medium &earlier) {
                 check(dsc_medium_take_over(self.core.get(), earlier.core.get()));
             })
        .def("close", [](medium &self, int port) { dsc_medium_close(self.core.get(), port); })
        .def("transmit",
             [](medium &self, int port, const sample_array &samples) {
                 return dsc_medium_transmit(self.core.get(), port, items_of(samples),
                                            samples.size());
             })
        .def("listen",
             [](medium &self, int port, py::ssize_t count) {
                 sample_array heard(count);
                 dsc_medium_listen(self.core.get(), port, count,
                                   reinterpret_cast<dsc_complex *>(heard.mutable_data()));
                 return heard;
             })
        .def("advance",
             [](medium &self, size_t count) { dsc_medium_advance(self.core.get(), count); })
        .def("airtime",
             [](const medium &self) {
                 const dsc_airtime &at = *dsc_medium_airtime(self.core.get());
                 return py::dict("bursts"_a = at.bursts, "samples"_a = at.samples,
                                 "collisions"_a = at.collisions, "busy"_a = at.busy,
                                 "span"_a = at.end - at.first);
             })
        .def("place_sensor",
             [](medium &self, int port, double loss_db) {
                 check(dsc_medium_place_sensor(self.core.get(), port, loss_db));
             })
        .def("run", [](medium &self, const py::list &on_each_port, double seconds) {
            std::vector<dsc_station *> stations;
            for (const py::handle each : on_each_port)
                stations.push_back(core_of_station(each));
            const py::gil_scoped_release released;
            return dsc_run_stations(self.core.get(), stations.data(),
                                    static_cast<int>(stations.size()), seconds);
        });
}
