# SPDX-License-Identifier: GPL-3.0-or-later
# Compiles in thresholds.json, which `gr_dsc calibrate` writes.

set(table_file ${CMAKE_CURRENT_LIST_DIR}/thresholds.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${table_file})
file(READ ${table_file} table)

string(JSON initialiser GET "${table}" crossovers)
string(APPEND initialiser ", {")
foreach(channel awgn rayleigh)
    string(APPEND initialiser "{")
    foreach(kind punctured unpunctured)
        foreach(mode RANGE 1 4)
            string(JSON row GET "${table}" snr_db ${channel} "${mode} ${kind}")
            string(APPEND initialiser "${row},\n")
        endforeach()
    endforeach()
    string(APPEND initialiser "},")
endforeach()
string(REPLACE "[" "{" initialiser "${initialiser}}")
string(REPLACE "]" "}" initialiser "${initialiser}")
string(REPLACE null DSC_NEVER_DB initialiser "${initialiser}")

file(CONFIGURE OUTPUT default_thresholds.c @ONLY CONTENT [[
#include <gnuradio/dsc/core/modes.h>

const dsc_thresholds *dsc_default_thresholds(void)
{
    static const dsc_thresholds table = {@initialiser@};
    return &table;
}
]])
