# What pytest runs beside its own tests: those of the C core, and a UHD device.

find_package(Boost REQUIRED COMPONENTS unit_test_framework)
find_package(Gnuradio REQUIRED COMPONENTS blocks fft filter analog digital trellis)

file(GLOB sources CONFIGURE_DEPENDS core/*.cc)
add_executable(core_tests ${sources})
target_compile_options(core_tests PRIVATE -O1 -Wno-missing-field-initializers)
target_link_libraries(core_tests PRIVATE dsc_private Boost::unit_test_framework
                      gnuradio::gnuradio-blocks gnuradio::gnuradio-trellis)
target_link_options(core_tests PRIVATE LINKER:--wrap=aligned_alloc,--wrap=malloc,--wrap=calloc)
add_test(NAME core COMMAND core_tests)

# Alone in its folder, because UHD loads everything in UHD_MODULE_PATH.
find_package(UHD REQUIRED)
add_library(loopback_device MODULE uhd/loopback_device.cc)
target_link_libraries(loopback_device PRIVATE ${UHD_LIBRARIES})
set_target_properties(loopback_device PROPERTIES LIBRARY_OUTPUT_DIRECTORY uhd_modules)
