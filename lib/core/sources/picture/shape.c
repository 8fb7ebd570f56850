/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/shape.h"

#include "base/fail.h"

#include <string.h>

dsc_status dsc_sample_type_from_name(const char *name, dsc_sample_format *format)
{
    static const char *const names[] = {"uint8", "int8", "uint16", "int16"};
    for (int i = 0; i < 4; i++) {
        if (strcmp(name, names[i]) == 0) {
            format->depth = i < 2 ? 8 : 16;
            format->is_signed = i % 2;
            return DSC_OK;
        }
    }
    return DSC_FAIL(DSC_INVALID, "sample_type must be uint8, int8, uint16 or int16, not '%.40s'",
                    name);
}

dsc_status dsc_check_shape(const dsc_picture_shape *shape)
{
    const dsc_sample_format *format = &shape->format;
    DSC_TRY(dsc_check_range("width", (double)format->width, 1, DSC_MAX_SAMPLES));
    DSC_TRY(dsc_check_range("height", (double)format->height, 1, DSC_MAX_SAMPLES));
    DSC_TRY(dsc_check_range("channels", (double)format->channels, 1, DSC_MAX_CHANNELS));
    DSC_TRY(dsc_check_range("the number of samples",
                            (double)dsc_pixel_count(shape) * (double)format->channels, 1,
                            DSC_MAX_SAMPLES));
    if (format->depth != 8 && format->depth != 16)
        return DSC_FAIL(DSC_INVALID, "depth must be 8 or 16, not %d", format->depth);
    if (shape->is_420 && format->channels != 3)
        return DSC_FAIL(DSC_INVALID, "a 4:2:0 picture has 3 channels, not %ld", format->channels);
    return dsc_check_range("max_error", shape->max_error, 0, (1 << (format->depth - 1)) - 1);
}
