# SPDX-License-Identifier: GPL-3.0-or-later
# The C core's tests, and the programs that pytest and tests/checks run.

find_package(Boost REQUIRED)
add_compile_options(-O1 -Wno-missing-field-initializers)

add_library(fuzz_targets OBJECT fuzz/targets.cc fuzz/connection.cc)
target_link_libraries(fuzz_targets PUBLIC dsc_private)

file(GLOB sources CONFIGURE_DEPENDS unit/*.cc)
add_executable(core_tests ${sources})
target_compile_definitions(core_tests PRIVATE DSC_FINDINGS="${CMAKE_CURRENT_SOURCE_DIR}/fuzz/findings")
target_link_libraries(core_tests PRIVATE fuzz_targets dsc_tools Boost::headers)
target_link_options(core_tests PRIVATE LINKER:--wrap=aligned_alloc,--wrap=malloc,--wrap=calloc)
add_test(NAME core COMMAND core_tests)

foreach(tool air_file threaded_link)
    add_executable(${tool} EXCLUDE_FROM_ALL tools/${tool}.cc)
    target_link_libraries(${tool} PRIVATE dsc_private)
endforeach()

add_executable(code_families EXCLUDE_FROM_ALL ../benchmarks/code_families.cc)
target_link_libraries(code_families PRIVATE dsc_private)

add_executable(fuzzer EXCLUDE_FROM_ALL fuzz/fuzzer.cc)
target_link_libraries(fuzzer PRIVATE fuzz_targets)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)

foreach(example round_trip send_file)
    add_executable(${example} ${PROJECT_SOURCE_DIR}/examples/c/${example}.c)
    target_link_libraries(${example} PRIVATE dsc)
endforeach()

if(NOT DSC_GNURADIO)
    return()
endif()

find_package(Gnuradio REQUIRED COMPONENTS blocks fft filter analog digital trellis)
target_compile_definitions(core_tests PRIVATE DSC_WITH_GNURADIO)
target_link_libraries(core_tests PRIVATE gnuradio::gnuradio-blocks gnuradio::gnuradio-trellis)

add_executable(link_example ${PROJECT_SOURCE_DIR}/examples/cpp/link.cc)
target_link_libraries(link_example PRIVATE gnuradio-dsc)

add_executable(live_setters EXCLUDE_FROM_ALL tools/live_setters.cc)
target_link_libraries(live_setters PRIVATE gnuradio-dsc)

# Alone in its folder, because UHD loads everything in UHD_MODULE_PATH.
find_package(UHD REQUIRED)
add_library(loopback_device MODULE tools/loopback_device.cc)
target_link_libraries(loopback_device PRIVATE ${UHD_LIBRARIES})
set_target_properties(loopback_device PROPERTIES LIBRARY_OUTPUT_DIRECTORY uhd_modules)

find_package(SoapySDR CONFIG REQUIRED)
add_library(soapy_device MODULE tools/soapy_device.cc)
target_link_libraries(soapy_device PRIVATE SoapySDR)
set_target_properties(soapy_device PROPERTIES LIBRARY_OUTPUT_DIRECTORY soapy_modules)

add_library(usb_stand_in MODULE tools/usb_stand_in.cc)
