// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

PYBIND11_MODULE(_native, module)
{
    py::module::import("gnuradio.gr"); /* registers the blocks' base classes */
    module.attr("__version__") = DSC_VERSION;
    /* The block's Python object holds it once, and this call's argument once more. */
    module.def("is_connected",
               [](const gr::basic_block_sptr &block) { return block.use_count() > 2; });
    bind_codes(module);
    bind_blocks(module);
    bind_adaptive_link(module);
    bind_samples(module);
    bind_radio(module);
    bind_simulation(module);
    bind_station(module);
    bind_station_blocks(module);
    bind_link_blocks(module);
    bind_replay(module);
    bind_content(module);
    bind_medium(module);
    bind_workbench(module);
    bind_testbed(module);
    bind_frames(module);
    bind_limits(module);
}
