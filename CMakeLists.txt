cmake_minimum_required(VERSION 3.19)
project(gr-dsc VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Distributed joint source-channel coding for GNU Radio")

option(DSC_GNURADIO "Build the blocks, Python module and command, not libdsc alone" ON)
option(DSC_RADIO "Include the burst modem, which needs VOLK and FFTW" ON)
option(DSC_TESTS "Build the tests" OFF)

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

include(GNUInstallDirs)
set(CMAKE_INSTALL_RPATH ${CMAKE_INSTALL_FULL_LIBDIR})

add_subdirectory(lib/core)

if(DSC_GNURADIO)
    find_package(Gnuradio 3.10 REQUIRED)
    add_subdirectory(lib/blocks)
    add_subdirectory(python/dsc)
    add_subdirectory(apps)
    install(DIRECTORY grc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
    install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/dsc
            FILES_MATCHING PATTERN *.grc)
endif()

if(DSC_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
