// SPDX-License-Identifier: GPL-3.0-or-later
/* A picture format, checked, with the sizes that follow from it. */
#ifndef DSC_BLOCKS_PICTURE_SIZE_H
#define DSC_BLOCKS_PICTURE_SIZE_H

#include "blocks/base/core_calls.h"

#include <gnuradio/dsc/core/samples.h>
#include <gnuradio/dsc/picture_format.h>

namespace gr::dsc
{

struct picture_size {
    picture_size(const picture_format &given, long bits)
        : format{given.width, given.height, given.channels, 0, false}, frame_bits(bits)
    {
        check(dsc_sample_type_from_name(given.sample_type.c_str(), &format));
        check(dsc_count_plane_frames(&format, frame_bits, &frames));
    }

    size_t samples() const { return format.width * format.height * format.channels; }
    int item_size() const { return format.depth / 8; }

    dsc_sample_format format;
    long frame_bits;
    size_t frames = 0;
};

} // namespace gr::dsc

#endif
