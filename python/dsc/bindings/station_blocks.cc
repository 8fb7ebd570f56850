// SPDX-License-Identifier: GPL-3.0-or-later
/* The blocks of the two-way link, and the parts of them that the command line uses on a radio. */
#include "samples_array.h"

#include "blocks/base/core_calls.h"
#include "blocks/radio/chunk_source.h"
#include "blocks/radio/sample_fifo.h"
#include "phy/stream/monitor.h"

#include <gnuradio/dsc/air_emulator.h>
#include <gnuradio/dsc/station_block.h>

#include <pybind11/functional.h>

using namespace gr::dsc;

namespace
{

using samples = chunk_source::samples;

sample_array array_of(const samples &given)
{
    return sample_array(static_cast<py::ssize_t>(given.size()), given.data());
}

/* The levels of a receiver's samples, and the latest of them, for a diagnosis. */
struct watch {
    std::optional<double> rate;
    double full_scale;
    size_t most_kept;
    owned<dsc_monitor> monitor = create(dsc_monitor_create, dsc_monitor_destroy, full_scale);
    std::deque<samples> latest{};
    size_t kept = 0, overflows = 0;
    bool keeps_all = false;
    std::optional<bool> reports_overflows{}; /* of real hardware */
    uint64_t seen = 0;
    std::function<void(uint64_t)> on_gap{}; /* it is given the samples seen before it */

    void see(const gr_complex *items, size_t count, bool follows_gap)
    {
        dsc_monitor_push(monitor.get(), reinterpret_cast<const dsc_complex *>(items), count);
        overflows += follows_gap;
        if (follows_gap && on_gap)
            on_gap(seen);
        seen += count;
        if (most_kept == 0 || count == 0)
            return;
        latest.emplace_back(items, items + count);
        for (kept += count; !keeps_all && kept - latest[0].size() > most_kept; latest.pop_front())
            kept -= latest[0].size();
    }

    py::list arrays() const
    {
        py::list all;
        for (const samples &chunk : latest)
            all.append(array_of(chunk));
        return all;
    }
};

void bind_watch(py::module &module)
{
    /* More than lies before a second preamble at any rate, and than the pause between two hellos.
     */
    constexpr size_t USUALLY_KEPT = 1 << 21;
    py::class_<watch, std::shared_ptr<watch>>(module, "watch")
        .def(py::init([](std::optional<double> rate, double full_scale, size_t kept) {
                 return watch{rate, full_scale, kept};
             }),
             "rate"_a, "full_scale"_a, "kept"_a = USUALLY_KEPT)
        .def_readonly("rate", &watch::rate)
        .def_readonly("full_scale", &watch::full_scale)
        .def_readwrite("overflows", &watch::overflows)
        .def_readwrite("reports_overflows", &watch::reports_overflows)
        .def_readonly("seen", &watch::seen)
        .def_readwrite("on_gap", &watch::on_gap)
        .def_readwrite("keeps_all", &watch::keeps_all)
        .def(
            "see",
            [](watch &self, const sample_array &chunk, bool follows_gap) {
                self.see(chunk.data(), chunk.size(), follows_gap);
                return chunk;
            },
            "samples"_a, "follows_gap"_a = false)
        .def("latest", &watch::arrays)
        .def("forget",
             [](watch &self) {
                 py::list all = self.arrays();
                 self.latest.clear();
                 self.most_kept = 0;
                 return all;
             })
        .def("levels", [](const watch &self) {
            const dsc_levels at = dsc_monitor_levels(self.monitor.get());
            return py::dict("samples"_a = at.samples, "level_db"_a = at.level_db,
                            "floor_db"_a = at.floor_db, "clipped"_a = at.clipped,
                            "spectrum_db"_a =
                                py::array_t<float>(DSC_SPECTRUM_BINS, at.spectrum_db));
        });
}

/* An exception loses its traceback, which would become part of a transfer's cause. */
template <typename Call>
auto with_plain_errors(Call call)
{
    return [call](const auto &argument) {
        try {
            call(argument);
        } catch (const py::error_already_set &raised) {
            const py::gil_scoped_acquire held;
            const py::object cause_of =
                py::module::import("gnuradio.dsc._formats.files").attr("cause_of");
            throw std::runtime_error(py::str(cause_of(raised.value())));
        }
    };
}

station_block::sptr make_station_block(const py::object &station, double sample_rate,
                                       const std::string &length_tag,
                                       const std::function<void(double)> &set_gain,
                                       const std::function<void(station_progress)> &on_end,
                                       const std::shared_ptr<watch> &watching)
{
    station_hooks hooks{with_plain_errors(set_gain), {}, with_plain_errors(on_end), {}};
    if (watching)
        hooks.on_samples = [watching](const samples &chunk, bool follows_gap) {
            watching->see(chunk.data(), chunk.size(), follows_gap);
        };
    /* The Python object owns the core's, and a flowgraph may let it go from any thread. */
    dsc_station *const core = core_of_station(station);
    const auto release = [owner = station.inc_ref()](dsc_station *) {
        const py::gil_scoped_acquire held;
        owner.dec_ref();
    };
    return station_block::make({core, release}, sample_rate, length_tag, hooks);
}

void bind_radio_ends(py::module &module)
{
    block_class<receive_fifo>(module, "receive_fifo")
        .def(py::init([](bool drops) { return gnuradio::make_block_sptr<receive_fifo>(drops); }))
        .def("pop", [](receive_fifo &self, double seconds) -> py::object {
            const auto chunk = [&] {
                const py::gil_scoped_release released;
                return self.pop(seconds);
            }();
            if (!chunk)
                return py::none();
            return py::make_tuple(array_of(chunk->samples), chunk->arrived, chunk->follows_gap,
                                  chunk->device_time);
        });

    block_class<burst_source>(module, "burst_source")
        .def(py::init([](const std::function<sample_array()> &next, const std::string &length_tag) {
            const auto copied = [next] {
                const py::gil_scoped_acquire held;
                const sample_array burst = next();
                return samples(burst.data(), burst.data() + burst.size());
            };
            return gnuradio::make_block_sptr<burst_source>(copied, length_tag);
        }));
}

} // namespace

void bind_station_blocks(py::module &module)
{
    bind_watch(module);
    bind_radio_ends(module);

    block_class<station_block, gr::hier_block2>(module, "station_block")
        .def(py::init(&make_station_block))
        .def("progress", &station_block::progress)
        .def("halt", &station_block::halt, without_gil());

    block_class<air_emulator, gr::hier_block2>(
        module, "air_emulator",
        "The air between radios, in real time. Input n takes the bursts of radio n, and output n "
        "gives what it hears.")
        .def(py::init([](double snr_db, double doppler_hz, double interference_db,
                         double sample_rate, double sps, int64_t seed, int radios,
                         const std::vector<std::tuple<int, int, double>> &path_gains) {
                 auto block = air_emulator::make(snr_db, doppler_hz, interference_db, sample_rate,
                                                 sps, seed, radios);
                 for (const auto &[one, other, gain_db] : path_gains)
                     block->set_path_gain_db(one, other, gain_db);
                 return block;
             }),
             "snr_db"_a = 15, "doppler_hz"_a = 0,
             "interference_db"_a = air_emulator::NO_INTERFERENCE_DB, "sample_rate"_a = 1e6,
             "sps"_a = 2, "seed"_a = 0, "radios"_a = 2, "path_gains"_a = py::tuple())
        .def("set_path_gain_db", &air_emulator::set_path_gain_db, "one"_a, "other"_a, "gain_db"_a,
             without_gil())
        .def_readonly_static("NO_INTERFERENCE_DB", &air_emulator::NO_INTERFERENCE_DB)
        .def("set_snr_db", &air_emulator::set_snr_db, "snr_db"_a, without_gil())
        .def("set_doppler_hz", &air_emulator::set_doppler_hz, "doppler_hz"_a, without_gil())
        .def("set_interference_db", &air_emulator::set_interference_db, "interference_db"_a,
             without_gil());
}
