// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/dsc/plane_splitter.h>
#include <gnuradio/dsc/sample_receiver.h>

using namespace gr::dsc;

/* Both blocks take a picture's format as keywords, and then `more` of their own. */
template <typename Block, typename... More, typename... Keywords>
static auto bind_with_format(py::module &module, const char *name, const char *doc,
                             Keywords... more)
{
    const auto make = [](long width, long height, long channels, const std::string &sample_type,
                         long frame_bits, More... others) {
        return Block::make({width, height, channels, sample_type}, frame_bits, others...);
    };
    return block_class<Block>(module, name, doc)
        .def(py::init(make), "width"_a, "height"_a = 1, "channels"_a = 1, "sample_type"_a = "uint8",
             "frame_bits"_a = 12000, more...);
}

void bind_samples(py::module &module)
{
    bind_with_format<plane_splitter>(module, "plane_splitter", "Pictures to frames of bit planes.")
        .def("frames", &plane_splitter::frames, "In each picture.");
    bind_with_format<sample_receiver, const std::string &, const std::optional<std::string> &,
                     bool>(
        module, "sample_receiver",
        "Inputs: 0 symbols, 1 side pictures, 2 gains (optional). Output: pictures.\n\n"
        "Wire the message port `feedback` to an adaptive_transmitter.",
        "scheme"_a = "incremental", "modulation"_a = py::none(), "fixed_point"_a = true)
        .def("counters", &sample_receiver::counters, without_gil());
}
