/* What the bits of a header mean. */
#ifndef DSC_BURST_HEADER_FIELDS_H
#define DSC_BURST_HEADER_FIELDS_H

#include <gnuradio/dsc/core/burst.h>

#include "burst/header_code.h"

typedef enum {
    DSC_HEADER_GOOD,
    DSC_HEADER_IMPOSSIBLE,
    DSC_HEADER_OTHER_VERSION
} dsc_header_verdict;

dsc_header_word dsc_header_pack(const dsc_burst *burst);

/* Frame numbers become those nearest to `near_frame`. */
dsc_header_verdict dsc_header_unpack(const dsc_header_word *word, uint64_t near_frame,
                                     dsc_burst *burst);

#endif
