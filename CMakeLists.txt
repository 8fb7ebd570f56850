# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.19)
project(gr-dsc VERSION 2.0.0 LANGUAGES C
        DESCRIPTION "Distributed joint source-channel coding for GNU Radio")

option(DSC_GNURADIO "Build the blocks, Python module and command, not libdsc alone" ON)
option(DSC_RADIO "Include the burst modem and the two-way link, which need VOLK, FFTW, Nettle and liblzma" ON)
option(DSC_UNITY "Compile the C++ files in batches, which share the cost of their headers" ON)
option(DSC_TESTS "Build the tests" OFF)
if(NOT DSC_RADIO AND (DSC_GNURADIO OR DSC_TESTS))
    message(FATAL_ERROR "DSC_RADIO=OFF is for libdsc alone: turn DSC_GNURADIO and DSC_TESTS off")
endif()
if(DSC_GNURADIO OR DSC_TESTS)
    enable_language(CXX)
endif()

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra)
if(CMAKE_C_FLAGS MATCHES "-fsanitize")
    add_compile_definitions(DSC_SANITIZED)
endif()

include(GNUInstallDirs)
if(APPLE)
    set(DSC_ORIGIN @loader_path)
else()
    set(DSC_ORIGIN $ORIGIN)
endif()
set(CMAKE_INSTALL_RPATH ${DSC_ORIGIN})
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

include(CMakePackageConfigHelpers)
set(DSC_VERSION_FILE ${PROJECT_BINARY_DIR}/config-version.cmake)
write_basic_package_version_file(${DSC_VERSION_FILE} COMPATIBILITY AnyNewerVersion)

# The way from one installed folder to another.
function(dsc_installed_path result from to)
    get_filename_component(from ${from} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
    get_filename_component(to ${to} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
    file(RELATIVE_PATH way ${from} ${to})
    set(${result} ${way} PARENT_SCOPE)
endfunction()

add_subdirectory(lib/core)
add_subdirectory(tools)

if(DSC_GNURADIO)
    set(chosen_python_dir ${GR_PYTHON_DIR})
    find_package(Gnuradio 3.10 REQUIRED)
    include(cmake/places.cmake)
    add_subdirectory(lib/blocks)
    add_subdirectory(python/dsc)
    add_subdirectory(apps)
    install(DIRECTORY grc/ DESTINATION ${DSC_BLOCKS_DIR})
    install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/dsc
            FILES_MATCHING PATTERN *.grc PATTERN *.c PATTERN *.cc PATTERN *.py)
endif()

add_custom_target(uninstall VERBATIM
                  COMMAND ${CMAKE_COMMAND} -DPREFIX=${CMAKE_INSTALL_PREFIX}
                          -P ${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake)

if(DSC_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
