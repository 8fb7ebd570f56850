/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A policy of one's own on the two-way link: what a receiver tells of each transmission, and how to
 * override what it asks for. Call these between the station's steps. */
#ifndef DSC_CORE_POLICY_H
#define DSC_CORE_POLICY_H

#include <gnuradio/dsc/core/station.h>

/* Some symbols of one frame, and what came of decoding it with all that it had by then. */
typedef struct {
    double time;    /* at which its burst began, in seconds of the samples that were heard */
    uint64_t burst; /* counts its sender's data bursts that were heard, from 0 */
    int sender;     /* the address at an access point, and otherwise 1 */
    uint64_t frame;
    unsigned attempt; /* from 0 */
    unsigned lag;     /* as in dsc_outcome */
    dsc_link_scheme scheme;
    dsc_link_mode mode; /* these four are as in dsc_header */
    bool shaped, partial;
    unsigned design;
    size_t bits, side_bits;
    size_t symbols;
    uint64_t total_symbols; /* of the frame, with these */
    dsc_report report;
} dsc_transmission;

typedef struct {
    void *context;
    void (*observe)(void *context, const dsc_transmission *transmission);
} dsc_observer;

/* It is called from dsc_station_step(). Fails unless the station is a receiver. */
DSC_FUNCTION dsc_status dsc_station_observe(dsc_station *station, dsc_observer observer);

/* Zeros leave every choice to the selector. */
typedef struct {
    /* DSTTCM: source bits on each symbol, from 1 to 4. Incremental: coded bits on each, from 1 to
     * 6, 8 or 10. */
    int mode;
    bool unpunctured; /* DSTTCM: that mode's unpunctured form */
    /* The rest is for the incremental code. */
    bool shaped;  /* that mode's shaped constellation, if it has one */
    long symbols; /* in the first transmission of a whole frame; a short one gets its share */
    bool has_design;
    unsigned design;
} dsc_override;

/* Replaces the override for the sender of that address, or with 0 for all. Fails if a sender's
 * scheme cannot obey it. One whose scheme is not known yet will ignore a part that it lacks. */
DSC_FUNCTION dsc_status dsc_station_override(dsc_station *station, int address,
                                             const dsc_override *choice);

#endif
