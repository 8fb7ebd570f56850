// SPDX-License-Identifier: GPL-3.0-or-later
/* The replay of a two-way recording, for the package's `_link`. It is not a public name. */
#include "station_host.h"
#include "station_taps.h"

using namespace gr::dsc;

namespace
{

/* It has what progress_of() needs of a station. */
struct replay {
    replay(py::object store, py::object observe, double sps, double sample_rate,
           bool hears_both_ends, const std::optional<std::string> &key, int threads,
           bool fixed_point, bool keep_listening)
        : host(std::move(store), nullptr), observer(std::move(observe))
    {
        dsc_station_settings settings = dsc_station_defaults();
        settings.sps = sps;
        settings.sample_rate = sample_rate;
        settings.key = key ? key->c_str() : nullptr;
        settings.threads = threads;
        settings.fixed_point = fixed_point;
        settings.keeps_listening = keep_listening;
        core = create(dsc_replay_create, dsc_replay_destroy, &settings, host.store(),
                      observer_of(observer), hears_both_ends);
    }

    void push(const sample_array &samples) const
    {
        const py::gil_scoped_release released;
        dsc_replay_push(core.get(), items_of(samples), samples.size());
    }

    void follow(std::string_view type, unsigned mcs, const std::string &bits) const
    {
        const auto *found = std::find(EVENT_TYPES.begin(), EVENT_TYPES.end(), type);
        if (found == EVENT_TYPES.end())
            return; /* of a later release */
        dsc_air_event event{};
        event.type = static_cast<dsc_event_type>(found - EVENT_TYPES.begin());
        event.mcs = mcs;
        event.bits = reinterpret_cast<const uint8_t *>(bits.data());
        event.bit_count = bits.size();
        const py::gil_scoped_release released;
        check(dsc_replay_follow(core.get(), &event));
    }

    const dsc_progress_report &report() const { return *dsc_replay_progress(core.get()); }

    station_host host;
    py::object observer;
    owned<dsc_replay> core{nullptr, dsc_replay_destroy};
};

} // namespace

void bind_replay(py::module &module)
{
    py::class_<replay>(module, "replay")
        .def(py::init<py::object, py::object, double, double, bool,
                      const std::optional<std::string> &, int, bool, bool>(),
             "store"_a, "observe"_a, "sps"_a, "sample_rate"_a, "hears_both_ends"_a,
             "key"_a = py::none(), "threads"_a = 1, "fixed_point"_a = true,
             "keep_listening"_a = false)
        .def("push", &replay::push)
        .def("follow", &replay::follow)
        .def(
            "finish", [](const replay &self) { check(dsc_replay_finish(self.core.get())); },
            without_gil())
        .def("has_heard_link",
             [](const replay &self) { return dsc_replay_has_heard_link(self.core.get()); })
        .def("has_ended", [](const replay &self) { return self.report().phase >= DSC_SUCCEEDED; })
        .def("progress", [](const replay &self) { return station_progress::of(self.report()); })
        .def("error", [](const replay &self) { return self.host.error; })
        .def_property_readonly("is_sender", [](const replay &) { return false; });
}
