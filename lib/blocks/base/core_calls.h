// SPDX-License-Identifier: GPL-3.0-or-later
/* Calling the C core from C++: failures become exceptions, and objects get an owner. */
#ifndef DSC_BLOCKS_CORE_CALLS_H
#define DSC_BLOCKS_CORE_CALLS_H

#include <gnuradio/dsc/code.h>

#include <memory>
#include <stdexcept>

namespace gr::dsc
{

/* For constructors and setters only: an exception in work() would hang the flowgraph. */
inline void check(dsc_status status)
{
    if (status == DSC_NO_MEMORY)
        throw std::bad_alloc();
    if (status != DSC_OK)
        throw std::invalid_argument(dsc_error_message());
}

template <typename Object>
using owned = std::unique_ptr<Object, void (*)(Object *)>;

template <typename Object, typename Create, typename... Arguments>
owned<Object> create(Create create_object, void (*destroy)(Object *), Arguments... arguments)
{
    Object *made = nullptr;
    check(create_object(arguments..., &made));
    return {made, destroy};
}

/* For blocks that size their buffers before the core has seen the number. */
inline long checked_frame_bits(long frame_bits)
{
    if (frame_bits < DSC_MIN_FRAME_BITS || frame_bits > DSC_MAX_FRAME_BITS)
        throw std::invalid_argument("frame_bits must be from 64 to 1000000, not " +
                                    std::to_string(frame_bits));
    return frame_bits;
}

inline const code::sptr &required(const code::sptr &code)
{
    if (!code)
        throw std::invalid_argument("code is missing: make one, such as with dsttcm_code()");
    return code;
}

} // namespace gr::dsc

#endif
