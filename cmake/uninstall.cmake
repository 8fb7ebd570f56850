# SPDX-License-Identifier: GPL-3.0-or-later
# Removes what install_manifest.txt lists, what Python made of it, and the folders that leaves empty.
# Run with -P from the build folder, with PREFIX defined.

if(NOT EXISTS install_manifest.txt)
    message(FATAL_ERROR "Nothing was installed from this build")
endif()
file(STRINGS install_manifest.txt installed ENCODING UTF-8)

function(remove_if_empty folder)
    file(RELATIVE_PATH inside "${PREFIX}" "${folder}")
    if(inside STREQUAL "" OR inside MATCHES "^\\.\\.")
        return()
    endif()
    # A system's own folders stay, even when empty.
    if(PREFIX MATCHES "^/usr(/local)?$" AND NOT inside MATCHES "dsc|gnuradio|cmake|pkgconfig|man1")
        return()
    endif()
    execute_process(COMMAND rmdir "$ENV{DESTDIR}${folder}" RESULT_VARIABLE kept ERROR_QUIET)
    if(NOT kept)
        get_filename_component(parent "${folder}" DIRECTORY)
        remove_if_empty("${parent}")
    endif()
endfunction()

foreach(path IN LISTS installed)
    get_filename_component(folder "${path}" DIRECTORY)
    if(path MATCHES "/gnuradio/dsc/.*\\.py$")
        file(REMOVE_RECURSE "$ENV{DESTDIR}${folder}/__pycache__")
    endif()
    file(REMOVE "$ENV{DESTDIR}${path}")
    if(EXISTS "$ENV{DESTDIR}${path}")
        message(FATAL_ERROR "Cannot remove ${path}")
    endif()
    remove_if_empty("${folder}")
endforeach()
file(REMOVE install_manifest.txt)
