// SPDX-License-Identifier: GPL-3.0-or-later
/* Instruments for real radios. They are not part of the package's public names. */
#include "samples_array.h"

#include "blocks/base/core_calls.h"
#include "harq/scheme_labels.h"
#include "phy/rate_search.h"
#include "sim/error_rates/radio_link.h"
#include "sim/error_rates/simulate.h"

using namespace gr::dsc;

namespace
{

struct rate_search {
    owned<dsc_rate_search> core;

    py::object feed(const sample_array &samples) const
    {
        const dsc_found_rate *found =
            dsc_rate_search_push(core.get(), items_of(samples), samples.size());
        if (!found)
            return py::none();
        const dsc_received_burst &first = found->first;
        return py::dict("sps"_a = found->sps,
                        "frame_bits"_a = first.burst.header.padded ? 0 : first.burst.header.bits,
                        "scheme"_a = dsc_link_scheme_name(first.burst.header.scheme),
                        "sample"_a = first.start, "symbols"_a = copy_of(first.symbols, first.count),
                        "figures"_a =
                            as_dict(found->figures ? *found->figures : dsc_path_figures{}));
    }
};

/* `send(samples)` and `listen(is_new_wait)` may each be None. The second gives the samples and
 * whether a gap came before them, or None. An exception in either is kept in `error`. */
class radio_link
{
public:
    radio_link(py::object send, py::object listen, double sps, double amplitude, unsigned signature)
        : d_send(std::move(send)), d_listen(std::move(listen))
    {
        const dsc_radios radios{this,
                                d_send.is_none() ? nullptr : call_send,
                                d_listen.is_none() ? nullptr : call_listen,
                                sps,
                                amplitude,
                                signature % DSC_SEQUENCE_MODULUS};
        d_link = create(dsc_radio_link_create, dsc_radio_link_destroy, &radios);
    }
    radio_link(const radio_link &) = delete;

    double probe(int bursts) const
    {
        double snr_db = 0;
        check(dsc_radio_link_probe(d_link.get(), bursts, &snr_db));
        return snr_db;
    }

    dsc_radio_path path() const { return {0, 0, 0, 0, false, d_link.get()}; }

    py::object error = py::none();

private:
    template <typename Result, typename Call>
    static Result ask(void *context, Result failure, Call call)
    {
        const py::gil_scoped_acquire held;
        auto &self = *static_cast<radio_link *>(context);
        try {
            return call(self);
        } catch (const py::error_already_set &raised) {
            self.error = raised.value();
            return failure;
        }
    }

    static bool call_send(void *context, const dsc_complex *samples, size_t count)
    {
        return ask(context, false, [&](const radio_link &self) {
            self.d_send(copy_of(samples, count));
            return true;
        });
    }

    static dsc_listen_result call_listen(void *context, bool is_new_wait,
                                         const dsc_complex **samples, size_t *count)
    {
        return ask(context, DSC_RADIO_FAILED, [&](radio_link &self) {
            const py::object heard = self.d_listen(is_new_wait);
            if (heard.is_none())
                return DSC_WAITED_IN_VAIN;
            bool follows_gap = false;
            std::tie(self.d_heard, follows_gap) = heard.cast<std::pair<sample_array, bool>>();
            *samples = items_of(self.d_heard);
            *count = self.d_heard.size();
            return follows_gap ? DSC_HEARD_A_GAP : DSC_HEARD_SAMPLES;
        });
    }

    py::object d_send, d_listen;
    sample_array d_heard;
    owned<dsc_radio_link> d_link{nullptr, dsc_radio_link_destroy};
};

} // namespace

void bind_testbed(py::module &module)
{
    module.attr("SPS_RANGE") = py::make_tuple(DSC_MIN_FRACTIONAL_SPS, DSC_MAX_FRACTIONAL_SPS);
    module.attr("FADING_BACKOFF_DB") = DSC_FADING_BACKOFF_DB;

    py::class_<rate_search>(module, "rate_search")
        .def(py::init([](const std::vector<double> &candidates, bool is_two_way) {
                 return rate_search{create(dsc_rate_search_create, dsc_rate_search_destroy,
                                           candidates.data(), candidates.size(), is_two_way)};
             }),
             "candidates"_a, "is_two_way"_a = false)
        .def("feed", &rate_search::feed)
        .def("is_in_a_burst", [](const rate_search &self) {
            return dsc_rate_search_is_in_a_burst(self.core.get());
        });

    py::class_<radio_link>(module, "radio_link")
        .def(py::init<py::object, py::object, double, double, unsigned>())
        .def("probe", &radio_link::probe)
        .def("path", &radio_link::path)
        .def_readonly("error", &radio_link::error);
}
