/* Protects a header with a CRC-16 and a 64-state convolutional code of rate 1/6. Each beacon
 * carries half of the code, which is a good code of rate 1/3 by itself. */
#ifndef DSC_BURST_HEADER_CODE_H
#define DSC_BURST_HEADER_CODE_H

#include <stdbool.h>
#include <stdint.h>

#define DSC_HEADER_BITS 90
#define DSC_BEACON_BITS 335

typedef struct {
    uint8_t bits[DSC_HEADER_BITS];
} dsc_header_word;

void dsc_header_encode(const dsc_header_word *word, int beacon, uint8_t *coded);

/* From each beacon's log-likelihood ratios, positive for 1, or NULL. False if the CRC fails. */
bool dsc_header_decode(const float *first, const float *second, dsc_header_word *word);

#endif
