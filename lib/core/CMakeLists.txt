# SPDX-License-Identifier: GPL-3.0-or-later
# libdsc: every algorithm, in C11.

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
find_package(Threads REQUIRED)
set(libraries m ${CMAKE_THREAD_LIBS_INIT})
if(DSC_RADIO)
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(radio REQUIRED volk fftw3f nettle liblzma)
    find_library(FFTW_THREADS fftw3f_threads HINTS ${radio_LIBRARY_DIRS} REQUIRED)
    list(APPEND libraries ${radio_LINK_LIBRARIES} ${FFTW_THREADS})
else()
    list(FILTER sources EXCLUDE REGEX "lib/core/(sources/(table|versions|xz)/|phy/|mac/|sim/error_rates/radio_|sim/medium/)")
    add_compile_definitions(DSC_WITHOUT_RADIO)
endif()
set(kernel_sources ${sources})
list(FILTER kernel_sources INCLUDE REGEX "_kernel\\.c$")
list(REMOVE_ITEM sources ${kernel_sources})

include(harq/selector/default_thresholds.cmake)
list(APPEND sources ${CMAKE_CURRENT_BINARY_DIR}/default_thresholds.c)

function(dsc_add_objects name)
    add_library(${name} OBJECT ${ARGN})
    target_include_directories(${name} PRIVATE . ${PROJECT_SOURCE_DIR}/include)
    target_include_directories(${name} SYSTEM PRIVATE ${radio_INCLUDE_DIRS})
    target_compile_definitions(${name} PRIVATE _POSIX_C_SOURCE=200809L)
    target_compile_options(${name} PRIVATE -Wshadow -Wstrict-prototypes -fno-math-errno)
    set(objects ${objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
endfunction()

# Kernels are compiled once for each instruction set, and chosen at run time.
macro(dsc_add_kernels isa)
    dsc_add_objects(dsc_kernels_${isa} ${kernel_sources})
    target_compile_options(dsc_kernels_${isa} PRIVATE -ffp-contract=fast ${ARGN})
endmacro()

dsc_add_objects(dsc_common ${sources})
dsc_add_kernels(portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    dsc_add_kernels(avx2 -DDSC_BUILD_AVX2 -mavx2 -mfma)
    dsc_add_kernels(avx512 -DDSC_BUILD_AVX512 -mavx512f -mavx512dq -mavx512bw -mavx512vl -mfma)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
    dsc_add_kernels(neon -DDSC_BUILD_NEON)
endif()

add_library(dsc SHARED ${objects})
target_link_libraries(dsc PRIVATE ${libraries})
target_include_directories(dsc PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                      $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(dsc PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# The same code with its private functions reachable, for the tests and the tools.
add_library(dsc_private STATIC EXCLUDE_FROM_ALL ${objects})
target_link_libraries(dsc_private PUBLIC ${libraries})
target_include_directories(dsc_private PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_include_directories(dsc_private SYSTEM PUBLIC ${radio_INCLUDE_DIRS})

dsc_installed_path(include_dir ${CMAKE_INSTALL_LIBDIR} ${CMAKE_INSTALL_INCLUDEDIR})
configure_file(dsc.pc.in dsc.pc @ONLY)
install(TARGETS dsc EXPORT dsc)
install(EXPORT dsc NAMESPACE dsc:: FILE dsc-config.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/dsc)
install(FILES ${DSC_VERSION_FILE} RENAME dsc-config-version.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/dsc)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/dsc.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/gnuradio/dsc/core
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/gnuradio/dsc)
