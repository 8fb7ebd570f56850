// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

PYBIND11_MODULE(_native, module)
{
    py::module::import("gnuradio.gr"); /* registers the blocks' base classes */
    module.attr("__version__") = DSC_VERSION;
    bind_codes(module);
    bind_blocks(module);
    bind_adaptive_link(module);
    bind_samples(module);
    bind_radio(module);
    bind_simulation(module);
    bind_station(module);
    bind_medium(module);
    bind_workbench(module);
    bind_testbed(module);
    bind_frames(module);
    bind_limits(module);
}
