# SPDX-License-Identifier: GPL-3.0-or-later
# What remakes libdsc's tables, for `gr_dsc design` and `gr_dsc calibrate`.

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(dsc_tools STATIC EXCLUDE_FROM_ALL ${sources})
target_link_libraries(dsc_tools PUBLIC dsc_private)
target_include_directories(dsc_tools PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_options(dsc_tools PRIVATE -Wshadow -Wstrict-prototypes -fno-math-errno)
