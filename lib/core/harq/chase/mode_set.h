/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The codes of a scheme under Chase combining: one for each of its modes, at one frame length. */
#ifndef DSC_HARQ_CHASE_MODE_SET_H
#define DSC_HARQ_CHASE_MODE_SET_H

#include "harq/scheme.h"

/* A partial retransmission is the first 1 / DSC_PARTS of the code word. */
#define DSC_PARTS 4

/* Start from {0}. */
typedef struct {
    int count; /* including DSC_SILENT, which has no code */
    dsc_code *code[DSC_LINK_MODES];
} dsc_mode_set;

dsc_status dsc_mode_set_init(dsc_mode_set *modes, const dsc_code_choice *codes);
void dsc_mode_set_release(const dsc_mode_set *modes);

/* Unpacks a request of dsc_feedback into its mode and its partial flag. */
static inline dsc_attempt dsc_attempt_requested(int request)
{
    return (dsc_attempt){request % DSC_PARTIAL_MODE, request > DSC_PARTIAL_MODE, 0};
}

size_t dsc_mode_symbols(const dsc_mode_set *modes, dsc_link_mode mode);
size_t dsc_attempt_symbols(const dsc_mode_set *modes, dsc_attempt attempt);
size_t dsc_most_symbols(const dsc_mode_set *modes);

/* Sets the RV's symbols, or fails if the set does not have its mode. */
dsc_status dsc_measure_attempt(const dsc_mode_set *modes, dsc_rv *rv);

#endif
