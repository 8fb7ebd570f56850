/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The modes that an adaptive link chooses among, and the SNR that each needs. */
#ifndef DSC_CORE_MODES_H
#define DSC_CORE_MODES_H

#include <gnuradio/dsc/core/status.h>

#include <stdbool.h>

/* 0 is no transmission, 1 to 4 are DSTTCM's punctured modes, and 5 to 8 the same unpunctured. */
typedef int dsc_link_mode;

#define DSC_SILENT 0
#define DSC_LINK_MODES 9

static inline dsc_link_mode dsc_link_mode_of(int mode, bool punctured)
{
    return mode == 0 || punctured ? mode : mode + 4;
}

static inline int dsc_link_mode_bits(dsc_link_mode mode)
{
    return mode > 4 ? mode - 4 : mode;
}

static inline bool dsc_is_punctured(dsc_link_mode mode)
{
    return mode <= 4;
}

#define DSC_TABLE_CROSSOVERS 16
#define DSC_NEVER_DB 60

/* Channels between these two kinds are interpolated. */
enum { DSC_TABLE_AWGN, DSC_TABLE_RAYLEIGH, DSC_TABLE_CHANNELS };

typedef struct {
    double crossovers[DSC_TABLE_CROSSOVERS]; /* rising from 0 to 0.5 */
    /* Where half of the frames fail, from -60 to DSC_NEVER_DB, for link modes 1 to 8. */
    double snr_db[DSC_TABLE_CHANNELS][DSC_LINK_MODES - 1][DSC_TABLE_CROSSOVERS];
} dsc_thresholds;

/* The table that is shipped. */
DSC_FUNCTION const dsc_thresholds *dsc_default_thresholds(void);

DSC_FUNCTION dsc_status dsc_thresholds_check(const dsc_thresholds *thresholds);

#endif
