/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The HARQ receiver of the sender-driven link: functions for this project's blocks only. The rest
 * of dsc_receiver is in the public link.h. */
#ifndef DSC_BROADCAST_RECEIVER_H
#define DSC_BROADCAST_RECEIVER_H

#include <gnuradio/dsc/core/link.h>

#include "base/internal.h"

/* As dsc_receiver_announce(), for a caller that can tell when the sender has changed. Otherwise
 * that is inferred from header counters that go backwards. A new sender's frames are numbered after
 * those so far, from the next multiple of the stride. */
DSC_INTERNAL dsc_status dsc_receiver_announce_from(dsc_receiver *receiver, const dsc_header *header,
                                                   bool is_new_sender);
void dsc_receiver_set_stride(dsc_receiver *receiver, uint64_t frames);
DSC_INTERNAL uint64_t dsc_receiver_new_senders(const dsc_receiver *receiver);

/* The announced header, with frames numbered as they are delivered. */
DSC_INTERNAL const dsc_header *dsc_receiver_header(const dsc_receiver *receiver);

#endif
