// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_PICTURE_FORMAT_H
#define INCLUDED_DSC_PICTURE_FORMAT_H

#include <string>

namespace gr::dsc
{

/*! Samples come row by row, with a pixel's channels together. Sound has a height of 1. */
struct picture_format {
    long width;
    long height = 1;
    long channels = 1;
    /*! "uint8", "int8", "uint16" or "int16". */
    std::string sample_type = "uint8";
};

} // namespace gr::dsc

#endif
