# The tests of the C core. pytest runs them beside its own.

find_package(Boost REQUIRED COMPONENTS unit_test_framework)
find_package(Gnuradio REQUIRED COMPONENTS blocks fft filter analog digital trellis)

file(GLOB sources CONFIGURE_DEPENDS core/*.cc)
add_executable(core_tests ${sources})
target_compile_options(core_tests PRIVATE -O1 -Wno-missing-field-initializers)
target_link_libraries(core_tests PRIVATE dsc_private Boost::unit_test_framework
                      gnuradio::gnuradio-blocks gnuradio::gnuradio-trellis)
target_link_options(core_tests PRIVATE LINKER:--wrap=aligned_alloc,--wrap=malloc,--wrap=calloc)
add_test(NAME core COMMAND core_tests)
