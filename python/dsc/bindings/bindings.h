// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef DSC_BINDINGS_BINDINGS_H
#define DSC_BINDINGS_BINDINGS_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/code.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using pybind11::literals::operator""_a;

/* For calls that may wait for a running block, or run for long. */
using without_gil = py::call_guard<py::gil_scoped_release>;

template <typename Block, typename Base = gr::block>
using block_class = py::class_<Block, Base, std::shared_ptr<Block>>;

/* Says what is wrong with an argument that is no code, in place of a list of signatures. */
template <>
class py::detail::type_caster<gr::dsc::code::sptr>
    : public copyable_holder_caster<gr::dsc::code, gr::dsc::code::sptr>
{
public:
    bool load(handle given, bool is_last_try)
    {
        const bool is_loaded = copyable_holder_caster::load(given, is_last_try);
        if (!is_loaded && is_last_try)
            throw type_error(std::string("a code is needed, not a value of type ") +
                             Py_TYPE(given.ptr())->tp_name +
                             ": make one, such as with dsttcm_code()");
        return is_loaded;
    }
};

/* `read(offset, count)` gives bytes. */
inline size_t copy_from(const py::object &read, uint64_t offset, size_t count, void *bytes)
{
    return std::string(py::bytes(read(offset, count))).copy(static_cast<char *>(bytes), count);
}

void bind_codes(py::module &module);
void bind_blocks(py::module &module);
void bind_adaptive_link(py::module &module);
void bind_samples(py::module &module);
void bind_limits(py::module &module);
void bind_radio(py::module &module);
void bind_content(py::module &module);
void bind_station(py::module &module);
void bind_station_blocks(py::module &module);
void bind_link_blocks(py::module &module);
void bind_replay(py::module &module);
void bind_medium(py::module &module);
void bind_testbed(py::module &module);
void bind_simulation(py::module &module);
void bind_workbench(py::module &module);
void bind_frames(py::module &module);

struct dsc_station *core_of_station(const py::handle &object);

#endif
