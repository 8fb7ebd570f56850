/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/fail.h"

#include <stdarg.h>
#include <stdio.h>

static _Thread_local char message[256];

const char *dsc_error_message(void)
{
    return message;
}

void dsc_set_error_message(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
}

dsc_status dsc_check_range(const char *name, double value, double low, double high)
{
    if (value >= low && value <= high)
        return DSC_OK;
    return DSC_FAIL(DSC_INVALID, "%s must be from %.10g to %.10g, not %.10g", name, low, high,
                    value);
}
