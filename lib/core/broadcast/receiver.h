/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The part of dsc_receiver that only this project's blocks use. */
#ifndef DSC_BROADCAST_RECEIVER_H
#define DSC_BROADCAST_RECEIVER_H

#include <gnuradio/dsc/core/link.h>

#include "base/internal.h"

/* As dsc_receiver_announce(), for a caller that may know the sender to be a new one. Otherwise only
 * headers that count back show that. A new sender's frames are delivered after those so far, from
 * the next multiple of the stride. */
DSC_INTERNAL dsc_status dsc_receiver_announce_from(dsc_receiver *receiver, const dsc_header *header,
                                                   bool is_new_sender);
void dsc_receiver_set_stride(dsc_receiver *receiver, uint64_t frames);
DSC_INTERNAL uint64_t dsc_receiver_new_senders(const dsc_receiver *receiver);

/* The announced header, with frames numbered as they are delivered. */
DSC_INTERNAL const dsc_header *dsc_receiver_header(const dsc_receiver *receiver);

#endif
