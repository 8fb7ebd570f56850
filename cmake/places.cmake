# SPDX-License-Identifier: GPL-3.0-or-later
# Where the installed parts go. They find each other by relative paths, so any prefix works.

# GNU Radio's own guess for /usr is a folder that Debian's Python does not search.
if(NOT chosen_python_dir)
    execute_process(
        COMMAND ${PYTHON_EXECUTABLE} -c [[
import os, site, sys
for folder in site.getsitepackages():
    inside = os.path.relpath(folder, sys.argv[1])
    if inside.startswith("lib"):
        sys.exit(print(inside, end=""))
]] ${CMAKE_INSTALL_PREFIX}
        OUTPUT_VARIABLE searched_python_dir)
    if(searched_python_dir)
        set(GR_PYTHON_DIR ${searched_python_dir})
    endif()
endif()

set(DSC_PACKAGE_DIR ${GR_PYTHON_DIR}/gnuradio/dsc)
set(DSC_BLOCKS_DIR ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
set(DSC_BUILT_PACKAGE_DIR ${PROJECT_BINARY_DIR}/test_modules/gnuradio/dsc)
