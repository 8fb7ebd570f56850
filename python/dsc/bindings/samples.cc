// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include "blocks/base/core_calls.h"
#include "sim/design/model_training.h"

#include <gnuradio/dsc/plane_splitter.h>
#include <gnuradio/dsc/sample_receiver.h>

#include <pybind11/numpy.h>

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

namespace
{

struct model_training {
    owned<dsc_training> core;
};

/* `pictures` has a row of unsigned samples for each. */
void show_clip(model_training &self, const py::array &pictures, long width, long height,
               long channels, bool is_420, unsigned max_error, bool has_side)
{
    const dsc_picture_shape shape{
        {width, height, channels, static_cast<int>(8 * pictures.itemsize()), false},
        is_420,
        max_error};
    if (pictures.ndim() != 2 || !(pictures.flags() & py::array::c_style) ||
        static_cast<size_t>(pictures.shape(1)) != dsc_sample_count(&shape))
        throw std::invalid_argument("pictures must have a whole row of samples for each");
    check(dsc_training_show(self.core.get(), &shape, pictures.data(), pictures.shape(0), has_side));
}

void bind_training(py::module &module)
{
    py::class_<model_training>(module, "model_training")
        .def(py::init([](size_t clips, uint64_t seed) {
            return model_training{create(dsc_training_create, dsc_training_destroy, clips, seed)};
        }))
        .def("show", &show_clip)
        .def("weights", [](model_training &self) {
            size_t count = 0;
            const int16_t *weights = dsc_training_weights(self.core.get(), &count);
            return std::vector<int>(weights, weights + count);
        });
}

} // namespace

void bind_samples(py::module &module)
{
    bind_training(module);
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
