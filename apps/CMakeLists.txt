# SPDX-License-Identifier: GPL-3.0-or-later
# The script names GNU Radio's own Python: the first one on PATH may be another.
set(python_dir test_modules)
configure_file(gr_dsc.in ${PROJECT_BINARY_DIR}/gr_dsc @ONLY)

dsc_installed_path(python_dir ${CMAKE_INSTALL_BINDIR} ${GR_PYTHON_DIR})
configure_file(gr_dsc.in gr_dsc @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/gr_dsc TYPE BIN)
install(FILES gr_dsc.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
