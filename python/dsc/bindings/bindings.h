// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef DSC_BINDINGS_BINDINGS_H
#define DSC_BINDINGS_BINDINGS_H

#include <gnuradio/block.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using pybind11::literals::operator""_a;

/* For calls that may wait for a running block, or run for long. */
using without_gil = py::call_guard<py::gil_scoped_release>;

template <typename Block, typename Base = gr::block>
using block_class = py::class_<Block, Base, std::shared_ptr<Block>>;

void bind_codes(py::module &module);
void bind_blocks(py::module &module);
void bind_adaptive_link(py::module &module);
void bind_samples(py::module &module);
void bind_limits(py::module &module);
void bind_radio(py::module &module);
void bind_station(py::module &module);
void bind_medium(py::module &module);
void bind_testbed(py::module &module);
void bind_simulation(py::module &module);
void bind_workbench(py::module &module);
void bind_frames(py::module &module);

struct dsc_station *core_of_station(const py::handle &object);

#endif
