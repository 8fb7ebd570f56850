/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A reader that gives each part of the content only as it first read it. A sender reads its file
 * again for each request, and one keystream on two versions of it would reveal their difference. */
#ifndef DSC_MAC_PINNED_CONTENT_H
#define DSC_MAC_PINNED_CONTENT_H

#include <gnuradio/dsc/core/offer.h>

#include "base/pool.h"

typedef struct dsc_pinned_content dsc_pinned_content;

/* `pinned` reads nothing of a part that has changed. Its memory is the pool's. */
dsc_status dsc_pin_content(dsc_reader content, uint64_t size, dsc_pool *pool,
                           dsc_pinned_content **pinned);
dsc_reader dsc_pinned_reader(dsc_pinned_content *pinned);
bool dsc_pinned_content_has_changed(const dsc_pinned_content *pinned);

#endif
