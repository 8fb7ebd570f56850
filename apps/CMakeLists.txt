# The script names GNU Radio's own Python: the first one on PATH may be another.
configure_file(gr_dsc.in ${PROJECT_BINARY_DIR}/gr_dsc @ONLY)
install(PROGRAMS ${PROJECT_BINARY_DIR}/gr_dsc TYPE BIN)
