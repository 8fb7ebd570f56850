# SPDX-License-Identifier: GPL-3.0-or-later
find_package(pybind11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(_native NO_EXTRAS ${sources})
target_link_libraries(_native PRIVATE gnuradio-dsc)
target_include_directories(_native PRIVATE ${PROJECT_SOURCE_DIR}/lib ${PROJECT_SOURCE_DIR}/lib/core)
target_compile_definitions(_native PRIVATE DSC_VERSION="${PROJECT_VERSION}")
set_target_properties(_native PROPERTIES UNITY_BUILD ${DSC_UNITY} UNITY_BUILD_BATCH_SIZE 7)
# No loop here is hot, and optimising pybind11's templates further doubles the wait.
target_compile_options(_native PRIVATE -O1)

pybind11_add_module(_tools NO_EXTRAS ${PROJECT_SOURCE_DIR}/tools/bindings.cc)
target_link_libraries(_tools PRIVATE dsc_tools)
target_include_directories(_tools PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_compile_options(_tools PRIVATE -O1)

# Modules share classes only if they name their ABI alike. conda-forge's GNU Radio blanks the name.
file(STRINGS ${Gnuradio_DIR}/GrPybind.cmake blanks_abi REGEX "PYBIND11_BUILD_ABI=\"\"")
if(blanks_abi)
    target_compile_definitions(_native PRIVATE PYBIND11_COMPILER_TYPE="" PYBIND11_BUILD_ABI="")
endif()

# The build tree links to the sources, so that PYTHONPATH=<build>/test_modules runs them as edited.
set_target_properties(_native _tools PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${DSC_BUILT_PACKAGE_DIR})
file(MAKE_DIRECTORY ${DSC_BUILT_PACKAGE_DIR})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.py)
foreach(entry ${modules} _cli _display _formats _link _video _workbench)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${entry} ${DSC_BUILT_PACKAGE_DIR}/${entry} SYMBOLIC)
endforeach()

# What gr_dsc doctor expects to find, in the build tree and then when installed.
set(installed false)
set(blocks ${PROJECT_SOURCE_DIR}/grc)
configure_file(_installation.json.in ${DSC_BUILT_PACKAGE_DIR}/_installation.json @ONLY)
set(installed true)
dsc_installed_path(programs ${DSC_PACKAGE_DIR} ${CMAKE_INSTALL_BINDIR})
dsc_installed_path(libraries ${DSC_PACKAGE_DIR} ${CMAKE_INSTALL_LIBDIR})
dsc_installed_path(blocks ${DSC_PACKAGE_DIR} ${DSC_BLOCKS_DIR})
configure_file(_installation.json.in _installation.json @ONLY)

set_target_properties(_native PROPERTIES INSTALL_RPATH ${DSC_ORIGIN}/${libraries})
install(TARGETS _native _tools DESTINATION ${DSC_PACKAGE_DIR})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_installation.json DESTINATION ${DSC_PACKAGE_DIR})
install(DIRECTORY ./ DESTINATION ${DSC_PACKAGE_DIR} FILES_MATCHING PATTERN *.py
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
