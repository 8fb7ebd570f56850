/* Constellations of unit mean energy, and their labels. */
#ifndef DSC_MAPPING_CONSTELLATION_H
#define DSC_MAPPING_CONSTELLATION_H

#include <gnuradio/dsc/core/status.h>

#define DSC_MAX_POINTS 64

typedef struct {
    const char *name;
    unsigned size;
    dsc_complex points[DSC_MAX_POINTS];
} dsc_constellation;

/* BPSK, QPSK, 8PSK, 16QAM or 32QAM, for 1 to 5 bits. The higher a label bit, the further apart
 * the points that it tells apart. */
dsc_constellation dsc_set_partitioned(unsigned bits);

/* The same points, labelled so that neighbours differ in one bit, as far as 32QAM allows; or
 * 64QAM for 6 bits. */
dsc_constellation dsc_gray(unsigned bits);

/* The bits of "bpsk", "qpsk", "8psk", "16qam", "32qam" or "64qam", in either case. */
dsc_status dsc_modulation_from_name(const char *name, unsigned *bits);

#endif
