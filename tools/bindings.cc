// SPDX-License-Identifier: GPL-3.0-or-later
/* The module gnuradio.dsc._tools, which only the commands that remake tables load. */
#include "blocks/base/core_calls.h"
#include "tools/calibrate.h"
#include "tools/chart_search.h"
#include "tools/design_search.h"
#include "tools/dsttcm_search.h"
#include "tools/model_training.h"
#include "tools/shape_search.h"

#include <gnuradio/dsc/core/dsttcm.h>

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace gr::dsc;

namespace
{

auto search_design(int number, long candidates, uint64_t seed)
{
    dsc_design design{};
    check(dsc_search_design(number, candidates, seed, &design));
    return std::tuple(std::vector(std::begin(design.nodes), std::end(design.nodes)),
                      design.systematic, design.planned_length, design.seed,
                      static_cast<int>(design.family), design.efficiency);
}

auto search_chart_row(int number)
{
    dsc_chart_row row{};
    check(dsc_search_chart_row(number, &row));
    return std::tuple(std::vector(std::begin(row.designs), std::end(row.designs)),
                      row.channel.capacity, row.channel.is_even);
}

auto search_trellis(int number, uint64_t seed)
{
    dsc_found_trellis found{};
    check(dsc_search_trellis(number, seed, &found));
    return std::tuple(found.checks.memory, found.checks.h[0], found.checks.h[1], found.crossover,
                      found.efficiency);
}

auto cells_of(const dsc_efficiency_row &row)
{
    std::vector<std::pair<unsigned, double>> cells;
    for (const dsc_chart_cell &cell : row.cells)
        cells.emplace_back(cell.design, cell.efficiency);
    return std::tuple(row.capacity, cells);
}

auto search_dsttcm_chart_row(int number, uint64_t seed)
{
    dsc_efficiency_row row{};
    check(dsc_search_dsttcm_chart_row(number, seed, &row));
    return cells_of(row);
}

auto search_light_chart_row(int number)
{
    dsc_efficiency_row row{};
    check(dsc_search_light_chart_row(number, &row));
    return cells_of(row);
}

auto search_shape(int number, long passes)
{
    dsc_found_shape found{};
    check(dsc_search_shape(number, passes, &found));
    const int *first = found.shape.coordinates;
    return std::tuple(std::vector(first, first + found.coordinates), std::string(found.name),
                      found.snr_db, found.share, found.share_of_uniform);
}

double measure_threshold(int mode, bool punctured, long frame_bits, double crossover,
                         const std::string &fading, uint64_t seed, long frames)
{
    const dsc_dsttcm_settings settings{mode, frame_bits, punctured, nullptr, 0, 0, nullptr, 0};
    const auto code = create(dsc_dsttcm_create, dsc_code_destroy, &settings);
    dsc_channel_settings channel{};
    channel.seed = seed;
    check(dsc_fading_from_name(fading.c_str(), &channel.fading));
    double snr_db = 0;
    check(dsc_measure_threshold(code.get(), crossover, channel, frames, &snr_db));
    return snr_db;
}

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

PYBIND11_MODULE(_tools, module)
{
    using without_gil = py::call_guard<py::gil_scoped_release>;
    module.attr("DESIGNS") = DSC_DESIGNS;
    module.def("search_design", &search_design, without_gil());
    module.attr("CHART_ROWS") = DSC_CHART_ROWS;
    module.def("search_chart_row", &search_chart_row, without_gil());
    module.attr("TRELLISES") = DSC_BINARY_TRELLISES;
    module.def("search_trellis", &search_trellis, without_gil());
    module.attr("EFFICIENCY_CHART_ROWS") = DSC_EFFICIENCY_CHART_ROWS;
    module.def("search_light_chart_row", &search_light_chart_row, without_gil());
    module.def("search_dsttcm_chart_row", &search_dsttcm_chart_row, without_gil());
    module.attr("SHAPES") = DSC_SHAPES;
    module.def("search_shape", &search_shape, without_gil());
    module.def("measure_threshold", &measure_threshold, without_gil());
    bind_training(module);
}
