// SPDX-License-Identifier: GPL-3.0-or-later
/* One frame at a time, for encode() and decode(). These are not part of the public names. */
#include "bindings.h"

#include "blocks/base/core_calls.h"
#include "blocks/base/report.h"

#include <gnuradio/dsc/core/encoder.h>

#include <pybind11/numpy.h>

using namespace gr::dsc;

namespace
{

template <typename Item>
using array = py::array_t<Item, py::array::c_style>;

struct frame_encoder {
    code::sptr used;
    owned<dsc_encoder> core;

    array<gr_complex> encode(const array<uint8_t> &bits) const
    {
        std::vector<uint8_t> labels(dsc_code_frame_labels(used->core()));
        array<gr_complex> symbols(static_cast<py::ssize_t>(used->frame_symbols()));
        check(dsc_encoder_encode(core.get(), bits.data(), bits.size(), labels.data()));
        check(dsc_code_map(used->core(), labels.data(), symbols.size(),
                           reinterpret_cast<dsc_complex *>(symbols.mutable_data())));
        return symbols;
    }
};

struct frame_decoder {
    code::sptr used;
    owned<dsc_decoder> core;

    const dsc_complex *whole_frame(const array<gr_complex> &values) const
    {
        if (static_cast<size_t>(values.size()) != used->frame_symbols())
            throw std::invalid_argument("a frame needs frame_symbols values");
        return reinterpret_cast<const dsc_complex *>(values.data());
    }

    template <typename Side>
    auto decode(const array<gr_complex> &symbols, const std::optional<array<gr_complex>> &gains,
                const array<Side> &side, size_t padding) const
    {
        dsc_reception reception{};
        reception.symbols = whole_frame(symbols);
        reception.gains = gains ? whole_frame(*gains) : nullptr;
        if constexpr (std::is_same_v<Side, float>)
            reception.side_soft = side.data();
        else
            reception.side_bits = side.data();
        reception.side_count = side.size();
        reception.padding = padding;

        array<uint8_t> bits(static_cast<py::ssize_t>(used->frame_bits()));
        uint8_t *decoded = bits.mutable_data();
        dsc_report report{};
        {
            const py::gil_scoped_release unlocked;
            check(dsc_decoder_decode(core.get(), &reception, decoded, &report));
        }
        return std::pair(bits, std::tuple(report.crc_ok, report.iterations, report.crossover,
                                          report.noise_power, report.fixed_point));
    }
};

frame_decoder make_decoder(const code::sptr &used, std::optional<double> crossover,
                           std::optional<double> noise_power, std::optional<int> iterations,
                           bool fixed_point)
{
    dsc_decoder_settings settings = dsc_decoder_defaults(required(used)->core());
    settings.crossover = given_or_estimated("crossover", crossover);
    settings.noise_power = given_or_estimated("noise_power", noise_power);
    settings.iterations = iterations.value_or(settings.iterations);
    settings.rescue = !iterations;
    settings.fixed_point = fixed_point;
    return {used, create(dsc_decoder_create, dsc_decoder_destroy, used->core(), &settings)};
}

} // namespace

void bind_frames(py::module &module)
{
    py::class_<frame_encoder>(module, "frame_encoder")
        .def(py::init([](const code::sptr &used) {
            return frame_encoder{
                used, create(dsc_encoder_create, dsc_encoder_destroy, required(used)->core())};
        }))
        .def("encode", &frame_encoder::encode);

    py::class_<frame_decoder>(module, "frame_decoder")
        .def(py::init(&make_decoder))
        .def("decode", &frame_decoder::decode<uint8_t>)
        .def("decode", &frame_decoder::decode<float>);
}
