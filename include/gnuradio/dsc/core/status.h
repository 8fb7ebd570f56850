/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What every part of libdsc shares: error reporting and the complex sample. */
#ifndef DSC_CORE_STATUS_H
#define DSC_CORE_STATUS_H

#define DSC_EXPORT __attribute__((visibility("default")))

#ifdef __cplusplus
#define DSC_FUNCTION extern "C" DSC_EXPORT
#else
#define DSC_FUNCTION DSC_EXPORT
#endif

typedef enum {
    DSC_OK = 0,
    DSC_INVALID = 1,  /* an argument is out of range; nothing was changed */
    DSC_NO_MEMORY = 2 /* nothing was created */
} dsc_status;

/* Laid out like C's float complex and C++'s std::complex<float>. */
typedef struct {
    float re, im;
} dsc_complex;

/* The cause of this thread's latest failure, naming the argument at fault. */
DSC_FUNCTION const char *dsc_error_message(void);

#endif
