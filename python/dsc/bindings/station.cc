// SPDX-License-Identifier: GPL-3.0-or-later
/* Stations, for the package's `_link`. They are not part of its public names. */
#include "samples_array.h"
#include "station_host.h"
#include "station_taps.h"

#include "blocks/base/core_calls.h"
#include "blocks/link/shared_selector.h"
#include "harq/scheme_labels.h"
#include "mac/key.h"
#include "mac/station_view.h"

#include <gnuradio/dsc/station_block.h>

#include <cstring>
#include <deque>

using namespace gr::dsc;
using namespace std::string_literals;

namespace
{

template <size_t Size>
void copy_text(const char *what, const std::string &text, char (&to)[Size])
{
    if (text.size() >= Size || text.find('\0') != std::string::npos)
        throw std::invalid_argument(what + " must be at most "s + std::to_string(Size - 1) +
                                    " bytes, and hold no zero");
    std::memcpy(to, text.c_str(), text.size() + 1);
}

dsc_offer make_offer(const py::bytes &name, uint64_t size, const std::string &scheme,
                     long frame_bits, const std::vector<std::vector<int>> &generators,
                     const py::bytes &notes)
{
    dsc_offer offer{};
    copy_text("the file's name", name, offer.name);
    copy_text("the notes", notes, offer.notes);
    offer.size = size;
    offer.frame_bits = frame_bits;
    check(dsc_link_scheme_from_name(scheme.c_str(), &offer.scheme));
    if (generators.empty())
        offer.scheme = dsc_usual_form_of(offer.scheme);
    for (const std::vector<int> &checks : generators) {
        if (checks.size() < 2 || checks.size() > 5 || checks[0] == 0)
            throw std::invalid_argument("generators must be h0 to hm of a mode m from 1 to 4");
        std::copy(checks.begin(), checks.end(), offer.generators.of_mode[checks.size() - 2]);
    }
    return offer;
}

void set_samples(dsc_offer &offer, long width, long height, long channels,
                 const std::string &sample_type, bool is_420, uint64_t preface)
{
    offer.preface = preface;
    offer.is_420 = is_420;
    offer.model = DSC_SAMPLES_MODEL;
    offer.format = {width, height, channels, 0, false};
    check(dsc_sample_type_from_name(sample_type.c_str(), &offer.format));
}

void set_signals(dsc_offer &offer, long width, long height, long channels,
                 const std::string &sample_type, uint64_t preface)
{
    const bool is_signed = sample_type.rfind("int", 0) == 0;
    offer.model = DSC_SIGNALS_MODEL;
    offer.format = {width, height, channels, std::stoi(sample_type.substr(is_signed ? 3 : 4)),
                    is_signed};
    offer.preface = preface;
}

/* It holds what the core's settings point to. */
struct adaptation {
    std::optional<std::string> scheme, modulation;
    selection chosen;
    dsc_fixed_rate fixed{};
    long patience = 0;
};

struct station_settings {
    dsc_station_settings core;
    adaptation held;
    std::optional<std::string> key;
};

/* Calls `make` with the core's settings. */
template <typename Make>
auto with_core_of(const station_settings &settings, Make make)
{
    const adaptation &held = settings.held;
    const dsc_selector_settings selector = settings_of(held.chosen);
    dsc_station_settings core = settings.core;
    core.adaptation = {held.scheme ? held.scheme->c_str() : nullptr, &selector,
                       held.modulation ? held.modulation->c_str() : nullptr, held.fixed,
                       held.patience};
    core.key = settings.key ? settings.key->c_str() : nullptr;
    return make(core);
}

/* A sender has one host and an offer. A receiver has a host for each sender. */
class station
{
public:
    station(const dsc_station_settings &settings, py::object host, const dsc_offer *offer)
        : is_sender(offer)
    {
        station_host &only = d_hosts.emplace_back(std::move(host), offer);
        d_station = !offer ? create(dsc_station_create_receiver, dsc_station_destroy, &settings,
                                    only.store())
                    : offer->stream ? create(dsc_station_create_stream_sender, dsc_station_destroy,
                                             &settings, offer, only.camera())
                                    : create(dsc_station_create_sender, dsc_station_destroy,
                                             &settings, offer, only.reader(only.host.attr("read")));
    }

    station(const dsc_station_settings &settings, const py::list &hosts, bool evens_airtime)
        : is_sender(false)
    {
        std::vector<dsc_store> stores;
        for (const py::handle host : hosts)
            stores.push_back(
                d_hosts.emplace_back(py::reinterpret_borrow<py::object>(host), nullptr).store());
        d_station = create(dsc_station_create_gathering, dsc_station_destroy, &settings,
                           stores.data(), static_cast<int>(stores.size()), evens_airtime);
    }

    station(const dsc_station_settings &settings, py::object batch, uint32_t count)
        : is_sender(true)
    {
        d_station = create(dsc_station_create_batch_sender, dsc_station_destroy, &settings,
                           d_hosts.emplace_back(std::move(batch), nullptr).batch(count));
    }

    void add_fallback(const py::bytes &notes, uint64_t size, uint64_t unpacked_size,
                      py::object read)
    {
        check(dsc_station_add_xz_fallback(core(), std::string(notes).c_str(), size, unpacked_size,
                                          d_hosts.front().reader(std::move(read))));
    }

    void promise_fallback(uint64_t size, py::object keep)
    {
        check(dsc_station_promise_fallback(core(), d_hosts.front().promise(size, std::move(keep))));
    }

    void offer_versions(py::object read)
    {
        check(dsc_station_offer_versions(core(), d_hosts.front().reader(std::move(read))));
    }

    /* `call` is given each transmission, as the `report` port tells of it. */
    void observe(py::object call)
    {
        d_observer = std::move(call);
        check(dsc_station_observe(core(), observer_of(d_observer)));
    }

    void record(py::object recorder)
    {
        d_recorder = std::move(recorder);
        dsc_station_record(core(), recorder_of(d_recorder));
    }

    /* Takes a message for the `mode` port. It may be called from within the observer. */
    void override_choice(const py::dict &message)
    {
        const py::object entries = py::module::import("pmt").attr("to_pmt")(message);
        const dsc_override choice = read_override(dictionary(entries.cast<pmt::pmt_t>()));
        const py::object sender = message.attr("get")("sender", 0);
        if (!py::isinstance<py::int_>(sender) || sender < py::int_(0) ||
            sender > py::int_(DSC_MAX_SENDERS))
            throw std::invalid_argument("'sender' is not an address");
        check(dsc_station_override(core(), sender.cast<int>(), &choice));
    }

    dsc_station *core() const { return d_station.get(); }
    py::object error(size_t address) const { return d_hosts.at(address - 1).error; }

    /* How many samples it took, a burst or None, its gain, and whether it is busy. */
    py::tuple step(double now, const sample_array &samples)
    {
        dsc_step step{};
        {
            const py::gil_scoped_release released;
            step = dsc_station_step(core(), now, items_of(samples), samples.size());
        }
        const py::object burst =
            step.burst ? py::object(copy_of(step.burst, step.burst_samples)) : py::none();
        return py::make_tuple(step.taken, burst, step.gain_db, step.is_busy);
    }

    /* From within write(): the predicted samples, each pixel's bits, some equalised symbols, and
     * their constellation. */
    py::tuple view(size_t most_symbols) const
    {
        const dsc_offer &offer = d_hosts.front().offer;
        std::string predicted(offer.size, '\0');
        py::array_t<float> bits({offer.format.height, offer.format.width});
        if (!dsc_station_view(core(), predicted.data(), bits.mutable_data()))
            throw std::invalid_argument("only a receiver of samples has a view");
        const auto some = [&](auto find) {
            std::vector<dsc_complex> symbols(most_symbols);
            return copy_of(symbols.data(), find(core(), symbols.data(), most_symbols));
        };
        return py::make_tuple(py::bytes(predicted), bits, some(dsc_station_symbols),
                              some(dsc_station_points));
    }

    const bool is_sender;

private:
    std::deque<station_host> d_hosts;
    py::object d_observer, d_recorder;
    owned<dsc_station> d_station{nullptr, dsc_station_destroy};
};

py::dict dict_of(const station_progress &progress)
{
    const dsc_progress_report &at = progress.report;
    py::dict modes;
    for (dsc_link_mode mode = 0; mode < DSC_LINK_MODES; mode++)
        if (const dsc_mode_label *label = dsc_label_of_mode(at.scheme, mode);
            label && at.transmissions[mode] > 0)
            modes[label->name] = at.transmissions[mode];
    return py::dict(
        "has_ended"_a = at.phase >= DSC_SUCCEEDED, "succeeded"_a = at.phase == DSC_SUCCEEDED,
        "cause"_a = progress.cause, "source_bits"_a = at.source_bits, "fell_back"_a = at.fell_back,
        "is_xz"_a = at.packing == DSC_XZ, "frames"_a = at.frames, "frames_done"_a = at.frames_done,
        "forward_symbols"_a = at.forward_symbols, "return_symbols"_a = at.return_symbols,
        "bursts"_a = at.bursts, "connecting_symbols"_a = at.connecting_symbols,
        "missed"_a = at.missed, "seconds"_a = at.seconds, "snr_db"_a = at.snr_db,
        "plain_rate"_a = at.plain_rate, "backoff_db"_a = at.backoff_db,
        "model_bits"_a = at.model_bits, "pictures"_a = at.stream.pictures,
        "dropped"_a = at.stream.dropped, "delay"_a = at.stream.delay, "rivals"_a = at.rivals,
        "scheme"_a = dsc_link_scheme_name(at.scheme), "frame_bits"_a = at.frame_bits,
        "frames_written"_a = at.frames_written, "channel_symbols"_a = at.payload_symbols,
        "modes"_a = modes, "has_bad_input"_a = at.has_bad_input,
        "retransmissions"_a = at.retransmissions, "file_index"_a = at.file_index,
        "file_count"_a = at.file_count, "frames_resumed"_a = at.frames_resumed,
        "symbols_written"_a = at.symbols_written, "is_by_versions"_a = at.is_by_versions,
        "bytes_found"_a = at.bytes_found, "bytes_missing"_a = at.bytes_missing,
        "has_heard_stranger"_a = at.has_heard_stranger);
}

void bind_offer(py::module &module)
{
    py::class_<dsc_offer>(module, "offer")
        .def(py::init(&make_offer), "name"_a, "size"_a, "scheme"_a, "frame_bits"_a, "generators"_a,
             "notes"_a)
        .def("set_samples", &set_samples, "width"_a, "height"_a, "channels"_a, "sample_type"_a,
             "is_420"_a = false, "preface"_a = 0)
        .def("set_signals", &set_signals, "width"_a, "height"_a, "channels"_a, "sample_type"_a,
             "preface"_a)
        .def_property_readonly("is_signal",
                               [](const dsc_offer &at) { return at.model == DSC_SIGNALS_MODEL; })
        .def("set_packing",
             [](dsc_offer &at, const std::string &packing, uint64_t unpacked_size) {
                 at.packing = packing == "xz" ? DSC_XZ : DSC_TABLE;
                 at.unpacked_size = unpacked_size;
             })
        .def_property_readonly("is_table",
                               [](const dsc_offer &at) { return at.packing == DSC_TABLE; })
        .def_readonly("unpacked_size", &dsc_offer::unpacked_size)
        .def_readonly("preface", &dsc_offer::preface)
        .def("set_stream",
             [](dsc_offer &at, bool is_live) {
                 at.stream = is_live ? DSC_LIVE_STREAM : DSC_STORED_STREAM;
             })
        .def_property_readonly("is_stream",
                               [](const dsc_offer &at) { return at.stream != DSC_NO_STREAM; })
        .def_property_readonly("is_live",
                               [](const dsc_offer &at) { return at.stream == DSC_LIVE_STREAM; })
        .def_readonly("is_420", &dsc_offer::is_420)
        .def_readwrite("max_error", &dsc_offer::max_error)
        .def("check", [](const dsc_offer &at) { check(dsc_station_check_offer(&at)); })
        .def_readonly("size", &dsc_offer::size)
        .def_readonly("file_count", &dsc_offer::file_count)
        .def_property_readonly("name", [](const dsc_offer &at) { return py::bytes(at.name); })
        .def_property_readonly("notes", [](const dsc_offer &at) { return py::bytes(at.notes); })
        .def_property_readonly("scheme",
                               [](const dsc_offer &at) { return dsc_link_scheme_name(at.scheme); })
        .def_property_readonly("file_name",
                               [](const dsc_offer &at) -> std::optional<py::bytes> {
                                   const char *name = dsc_offer_file_name(&at);
                                   return name ? std::optional(py::bytes(name)) : std::nullopt;
                               })
        .def_property_readonly("samples", [](const dsc_offer &at) -> py::object {
            if (at.model != DSC_SAMPLES_MODEL && at.model != DSC_SIGNALS_MODEL)
                return py::none();
            const dsc_sample_format &format = at.format;
            return py::make_tuple(py::make_tuple(format.height, format.width, format.channels),
                                  (format.is_signed ? "int" : "uint") +
                                      std::to_string(format.depth));
        });
}

void bind_station_settings(py::module &module)
{
    py::class_<adaptation>(module, "adaptation")
        .def(py::init([](const std::optional<std::string> &scheme,
                         const std::optional<std::string> &modulation, const std::string &policy,
                         std::optional<double> margin_db, bool paper_modes,
                         const std::optional<thresholds> &table, int mode, bool unpunctured,
                         long frame_symbols, double hint, long patience) {
                 return adaptation{scheme,
                                   modulation,
                                   {policy, margin_db, !paper_modes, true, table},
                                   {mode, unpunctured, frame_symbols, hint},
                                   patience};
             }),
             "scheme"_a = py::none(), "modulation"_a = py::none(), "policy"_a = "airtime",
             "margin_db"_a = py::none(), "paper_modes"_a = false, "thresholds"_a = py::none(),
             "mode"_a = 0, "unpunctured"_a = false, "frame_symbols"_a = 0, "hint"_a = 0,
             "patience"_a = 0);
    py::class_<station_settings>(module, "station_settings")
        .def(py::init([](double sps, double sample_rate, double amplitude, double timeout,
                         uint64_t seed, double sending_sps, double full_scale, double gain_range_db,
                         int threads, bool fixed_point, int address, bool any_scheme,
                         const std::optional<adaptation> &held,
                         const std::optional<std::string> &key, bool repeatable,
                         bool keep_listening, double lead_in, size_t buffer_samples) {
                 return station_settings{{sps,
                                          sample_rate,
                                          amplitude,
                                          timeout,
                                          seed,
                                          sending_sps,
                                          full_scale,
                                          gain_range_db,
                                          threads,
                                          fixed_point,
                                          address,
                                          any_scheme,
                                          {},
                                          nullptr,
                                          repeatable,
                                          keep_listening,
                                          lead_in,
                                          buffer_samples},
                                         held.value_or(adaptation{}),
                                         key};
             }),
             "sps"_a, "sample_rate"_a, "amplitude"_a, "timeout"_a, "seed"_a, "sending_sps"_a = 0,
             "full_scale"_a = 0, "gain_range_db"_a = 0, "threads"_a = 1, "fixed_point"_a = true,
             "address"_a = 1, "any_scheme"_a = false, "adaptation"_a = py::none(),
             "key"_a = py::none(), "repeatable"_a = false, "keep_listening"_a = false,
             "lead_in"_a = DSC_LEAD_IN_SECONDS, "buffer_samples"_a = 0);
    module.attr("LEAD_IN_SECONDS") = DSC_LEAD_IN_SECONDS;
    module.attr("TAIL_SAMPLES") = DSC_TAIL_SAMPLES;
}

void bind_keys(py::module &module)
{
    module.attr("SIMULATED_KEY") = DSC_SIMULATED_KEY;
    module.def("user_key", [] {
        std::array<char, DSC_KEY_TEXT_BYTES> text{};
        check(dsc_user_key(text.data()));
        return std::string(text.data());
    });
    module.def("key_file", [] {
        std::array<char, PATH_MAX> path{};
        check(dsc_find_key_file(path.data()));
        return py::bytes(path.data());
    });
    module.def("set_user_key",
               [](const std::string &key) { check(dsc_set_user_key(key.c_str())); });
    module.def("check_key", [](const std::string &key) { check(dsc_check_key(key.c_str())); });
}

/* Both calls read the whole file, so they let other threads run. */
void bind_batch_file(py::module &module)
{
    module.attr("MOST_BATCH_FILES") = DSC_MAX_BATCH_FILES;
    module.attr("LONGEST_NAME") = DSC_MAX_NAME_BYTES;
    module.def("is_fit_name",
               [](const py::bytes &path) { return dsc_is_fit_name(std::string(path).c_str()); });
    py::class_<batch_file>(module, "batch_file")
        .def(py::init([](const py::object &content, const dsc_offer &offer) {
            auto made = std::make_unique<batch_file>(content, offer);
            const dsc_reader reader = made->host.reader(content.attr("read"));
            const py::gil_scoped_release released;
            made->core = create(dsc_file_create, dsc_file_destroy, &offer, reader);
            return made;
        }))
        .def("promise_fallback",
             [](batch_file &self, uint64_t size, py::object keep) {
                 check(dsc_file_promise_fallback(self.core.get(),
                                                 self.host.promise(size, std::move(keep))));
             })
        .def("offer_versions",
             [](batch_file &self, py::object read) {
                 check(dsc_file_offer_versions(self.core.get(), self.host.reader(std::move(read))));
             })
        .def("add_fallback", [](batch_file &self, const std::string &notes, uint64_t size,
                                uint64_t unpacked_size, py::object read) {
            const dsc_reader reader = self.host.reader(std::move(read));
            const py::gil_scoped_release released;
            check(
                dsc_file_add_fallback(self.core.get(), notes.c_str(), size, unpacked_size, reader));
        });
}

} // namespace

dsc_station *core_of_station(const py::handle &object)
{
    return object.cast<const station &>().core();
}

void bind_station(py::module &module)
{
    bind_keys(module);
    bind_offer(module);
    bind_station_settings(module);
    bind_batch_file(module);
    py::class_<station_progress>(module, "station_progress")
        .def("as_dict", &dict_of)
        .def_readonly("senders", &station_progress::senders);
    py::class_<station>(module, "station")
        .def_static("of_batch",
                    [](const station_settings &settings, const py::object &batch, uint32_t count) {
                        return with_core_of(settings, [&](const dsc_station_settings &core) {
                            return std::make_unique<station>(core, batch, count);
                        });
                    })
        .def_static(
            "access_point",
            [](const station_settings &settings, const py::list &hosts, bool evens_airtime) {
                return with_core_of(settings, [&](const dsc_station_settings &core) {
                    return std::make_unique<station>(core, hosts, evens_airtime);
                });
            })
        .def(
            py::init([](const station_settings &settings, py::object host, const dsc_offer *offer) {
                return with_core_of(settings, [&](const dsc_station_settings &core) {
                    return std::make_unique<station>(core, std::move(host), offer);
                });
            }),
            "settings"_a, "host"_a, "offer"_a = nullptr)
        .def("thresholds",
             [](const station &self) -> std::optional<thresholds> {
                 const dsc_thresholds *learned = dsc_station_thresholds(self.core());
                 return learned ? std::optional(*learned) : std::nullopt;
             })
        .def("add_fallback", &station::add_fallback)
        .def("promise_fallback", &station::promise_fallback)
        .def("offer_versions", &station::offer_versions)
        .def("observe", &station::observe)
        .def("override", &station::override_choice)
        .def("record", &station::record)
        .def("view", &station::view)
        .def("step", &station::step)
        .def("has_ended",
             [](const station &self) {
                 return dsc_station_progress(self.core())->phase >= DSC_SUCCEEDED;
             })
        .def("progress", [](const station &self) { return station_progress::of(self.core()); })
        .def("figures",
             [](const station &self) { return as_dict(*dsc_station_figures_of(self.core())); })
        .def_readonly("is_sender", &station::is_sender)
        .def("error", &station::error, "address"_a = 1);
}
