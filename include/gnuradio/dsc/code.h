// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_CODE_H
#define INCLUDED_DSC_CODE_H

#include <gnuradio/dsc/core/code.h>

#include <memory>
#include <string>

namespace gr::dsc
{

/*! One scheme and frame length. Both ends of a link take it, so they cannot disagree. */
class DSC_EXPORT code
{
public:
    using sptr = std::shared_ptr<code>;

    /*! Takes ownership of a code of the C API. */
    explicit code(dsc_code *core) : d_core(core, dsc_code_destroy) {}

    size_t frame_bits() const { return dsc_code_frame_bits(core()); }
    /*! Channel symbols in a frame, with the CRC and any padding. */
    size_t frame_symbols() const { return dsc_code_frame_symbols(core()); }
    /*! Labels that the encoder makes of a frame: one for each symbol, or two for 1024QAM. */
    size_t frame_labels() const { return dsc_code_frame_labels(core()); }
    /*! Bits in each label, with any that the mapper punctures. */
    unsigned label_bits() const { return dsc_code_label_bits(core()); }
    std::string name() const { return dsc_code_name(core()); }
    std::string scheme() const { return dsc_code_scheme(core()); }
    const dsc_code *core() const { return d_core.get(); }

private:
    std::shared_ptr<const dsc_code> d_core;
};

} // namespace gr::dsc

#endif
