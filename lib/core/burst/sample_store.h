/* The recent past of a stream, addressed by sample number. */
#ifndef DSC_BURST_SAMPLE_STORE_H
#define DSC_BURST_SAMPLE_STORE_H

#include "burst/dsp.h"

#include <stdint.h>

typedef struct {
    dsc_complex *samples;
    size_t capacity;
    int64_t first, end;
} dsc_sample_store;

/* A DC offset is measured from this many samples before a span too. In a short burst alone, the
 * signal's own mean would be taken for one. */
#define DSC_OFFSET_LEAD 512

/* For a past of up to `needed` samples. The caller checks the pool. */
void dsc_store_allocate(dsc_sample_store *store, size_t needed, dsc_pool *pool);

/* Takes what fits. Samples that are not finite become 0, and are added to `bad`. */
size_t dsc_store_push(dsc_sample_store *store, const dsc_complex *samples, size_t count,
                      uint64_t *bad);

void dsc_store_forget_before(dsc_sample_store *store, int64_t sample);

/* Copies a span with its DC offset removed and its power set to 1, so that neither a DC offset nor
 * the level matters further on. What the store does not hold is 0. Returns the power that it had.
 */
double dsc_store_fetch(const dsc_sample_store *store, int64_t first, size_t count,
                       dsc_complex *span);

#endif
