#include "bindings.h"

#include "blocks/base/core_calls.h"
#include "link/scheme_labels.h"

#include <gnuradio/dsc/burst_receiver.h>
#include <gnuradio/dsc/burst_transmitter.h>
#include <gnuradio/dsc/core/burst.h>
#include <gnuradio/dsc/feedback_transmitter.h>

#include <pybind11/numpy.h>

using namespace gr::dsc;

/* Looks ahead in a recording, so that the command line can set up its flowgraph. */
class burst_scout
{
public:
    explicit burst_scout(int sps)
        : d_receiver(create(dsc_burst_receiver_create, dsc_burst_receiver_destroy, sps))
    {
    }

    /* The first header's frame_bits, or 0 if it does not tell, and its link's scheme; or
     * nothing yet. No samples end it. */
    std::optional<std::pair<size_t, std::string>>
    feed(const py::array_t<gr_complex, py::array::c_style> &samples)
    {
        const auto *items = reinterpret_cast<const dsc_complex *>(samples.data());
        const auto count = static_cast<size_t>(samples.size());
        if (count == 0)
            dsc_burst_receiver_close(d_receiver.get());
        size_t done = 0;
        do {
            done += dsc_burst_receiver_push(d_receiver.get(), items + done, count - done);
            dsc_received_burst received;
            if (dsc_burst_receive(d_receiver.get(), &received))
                return std::pair(received.burst.header.padded ? 0 : received.burst.header.bits,
                                 dsc_link_scheme_name(dsc_scheme_of_kind(received.burst.kind)));
        } while (done < count);
        if (dsc_burst_counts_of(d_receiver.get())->other_versions > 1)
            return std::pair(0, dsc_link_scheme_name(DSC_DSTTCM_LINK));
        return {};
    }

private:
    owned<dsc_burst_receiver> d_receiver;
};

void bind_radio(py::module &module)
{
    block_class<burst_transmitter>(module, "burst_transmitter",
                                   "Tagged frames of symbols to bursts.")
        .def(py::init([](int sps, double amplitude, std::optional<double> start_time, double period,
                         double sample_rate) {
                 auto block = burst_transmitter::make(sps, amplitude, start_time, period);
                 block->set_sample_rate(sample_rate);
                 return block;
             }),
             "sps"_a = 2, "amplitude"_a = 0.8, "start_time"_a = py::none(), "period"_a = 0,
             "sample_rate"_a = 0)
        .def("set_sample_rate", &burst_transmitter::set_sample_rate, "sample_rate"_a)
        .def("set_digest", &burst_transmitter::set_digest, "digest"_a)
        .def("counters", &burst_transmitter::counters);

    block_class<feedback_transmitter>(module, "feedback_transmitter",
                                      "Messages on `feedback` to bursts.")
        .def(py::init(&feedback_transmitter::make), "sps"_a = 2, "amplitude"_a = 0.8)
        .def("counters", &feedback_transmitter::counters);

    block_class<burst_receiver>(
        module, "burst_receiver",
        "Samples to 0 tagged symbols and 1 gains, or to messages on `feedback`.")
        .def(py::init(&burst_receiver::make), "sps"_a = 2, "stop_at_end"_a = true)
        .def("counters", &burst_receiver::counters, without_gil());

    py::class_<burst_scout>(module, "burst_scout")
        .def(py::init<int>())
        .def("feed", &burst_scout::feed);
}
