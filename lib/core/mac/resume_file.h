/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The frames of a transfer that have been decoded, kept in a file so that a receiver that is
 * started again need not ask for them. docs/reference/air-format-3.md has the format. A file that
 * cannot be read or written only costs airtime, so nothing here fails. */
#ifndef DSC_MAC_RESUME_FILE_H
#define DSC_MAC_RESUME_FILE_H

#include "mac/messages.h"

/* Start from {0}, which does nothing. */
typedef struct {
    bool is_open;
    bool is_reading; /* it may hold more frames */
    int descriptor;
    int64_t end; /* in bytes, of the frames that have been read or written */
} dsc_resume_file;

/* Takes the descriptor, unless it is -1. A file that is of other content is begun anew. */
void dsc_resume_file_open(dsc_resume_file *file, int descriptor, const dsc_sealed_offer *sealed);
/* A file that `is_spent` is left empty. */
void dsc_resume_file_close(dsc_resume_file *file, bool is_spent);

/* A frame's bits lie one to a byte. */
typedef struct {
    uint64_t frame;
    size_t count;
    uint8_t *bits;
} dsc_decoded_frame;

/* Gives the frames in the order in which they were added, into `bits`, which has room for `count`.
 * False once there is no whole and undamaged one. */
bool dsc_resume_file_read(dsc_resume_file *file, dsc_decoded_frame *decoded);
void dsc_resume_file_add(dsc_resume_file *file, dsc_decoded_frame decoded);

#endif
