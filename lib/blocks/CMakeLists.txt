# SPDX-License-Identifier: GPL-3.0-or-later
# libgnuradio-dsc: the shells that give the core ports, tags and messages.

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(gnuradio-dsc SHARED ${sources})
target_link_libraries(gnuradio-dsc PUBLIC dsc gnuradio::gnuradio-runtime)
# For users' programs: the CMakeLists.txt that Companion writes asks only for C++14.
target_compile_features(gnuradio-dsc INTERFACE cxx_std_17)
target_include_directories(gnuradio-dsc PRIVATE .. ../core)
set_target_properties(gnuradio-dsc PROPERTIES VERSION ${PROJECT_VERSION}
                                              SOVERSION ${PROJECT_VERSION_MAJOR})
set_target_properties(gnuradio-dsc PROPERTIES UNITY_BUILD ${DSC_UNITY} UNITY_BUILD_BATCH_SIZE 16)

file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/gnuradio/dsc/*.h)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-dsc)
install(TARGETS gnuradio-dsc EXPORT gnuradio-dsc-targets)
install(EXPORT gnuradio-dsc-targets NAMESPACE gnuradio:: DESTINATION ${config_dir})
install(FILES ${PROJECT_SOURCE_DIR}/cmake/gnuradio-dsc-config.cmake DESTINATION ${config_dir})
install(FILES ${DSC_VERSION_FILE} RENAME gnuradio-dsc-config-version.cmake DESTINATION ${config_dir})
install(FILES ${headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/gnuradio/dsc)
