/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How a code is made from named options. With a line in codes/table.inc, that is all that Python,
 * the commands and the links need to know of it. */
#ifndef DSC_CODES_MAKER_H
#define DSC_CODES_MAKER_H

#include <gnuradio/dsc/core/code.h>

#define DSC_MOST_OPTIONS 8

typedef struct {
    const char *name; /* a Python keyword, and with dashes an option of gr_dsc ber */
    const char *text; /* NULL for an option that is a number */
    double number;
} dsc_option;

typedef struct {
    /* `options` are those below, in that order, with the user's values. */
    dsc_status (*create)(long frame_bits, const dsc_option *options, dsc_code **code);
    double usual_crossover;               /* for gr_dsc ber */
    dsc_option options[DSC_MOST_OPTIONS]; /* with their defaults, which the links use */
} dsc_code_maker;

#endif
