# libgnuradio-dsc: the shells that give the core ports, tags and messages.

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(gnuradio-dsc SHARED ${sources})
target_link_libraries(gnuradio-dsc PUBLIC dsc gnuradio::gnuradio-runtime)
set_target_properties(gnuradio-dsc PROPERTIES VERSION ${PROJECT_VERSION}
                                              SOVERSION ${PROJECT_VERSION_MAJOR})

file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/gnuradio/dsc/*.h)
install(TARGETS gnuradio-dsc)
install(FILES ${headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/gnuradio/dsc)
