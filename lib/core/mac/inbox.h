/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a receiver asks of an inbox. */
#ifndef DSC_MAC_INBOX_H
#define DSC_MAC_INBOX_H

#include "mac/messages.h"

/* One sender's part of an inbox. */
typedef struct dsc_tray dsc_tray;

/* NULL unless the store is an inbox's. */
dsc_tray *dsc_tray_of(const dsc_store *store);

/* Fails if the offer is of another kind. What has come of the same stream is not delivered again.
 */
dsc_status dsc_tray_begin(dsc_tray *tray, const dsc_sealed_offer *sealed);
bool dsc_tray_has_room(dsc_tray *tray);
/* Fills the segment's side information. False if it is better to wait for more. */
bool dsc_tray_find_side(dsc_tray *tray, const dsc_extent *extent, double waited, int8_t *side);
/* Adds its bits of data, without metadata, to `delivered`. False if there is no memory for them. */
bool dsc_tray_deliver(dsc_tray *tray, const dsc_extent *extent, const dsc_segment *segment,
                      uint64_t *delivered);

#endif
