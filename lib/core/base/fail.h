/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Failing with a message that dsc_error_message() will return. */
#ifndef DSC_BASE_FAIL_H
#define DSC_BASE_FAIL_H

#include <gnuradio/dsc/core/status.h>

void dsc_set_error_message(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define DSC_FAIL(status, ...) (dsc_set_error_message(__VA_ARGS__), (status))

/* Passes a failure on to the caller. */
#define DSC_TRY(call)                                                                              \
    do {                                                                                           \
        const dsc_status dsc_try_status = (call);                                                  \
        if (dsc_try_status != DSC_OK)                                                              \
            return dsc_try_status;                                                                 \
    } while (0)

/* Fails, naming the setting, unless low <= value <= high. NaN fails. */
dsc_status dsc_check_range(const char *name, double value, double low, double high);

#endif
