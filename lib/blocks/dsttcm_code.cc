#include <gnuradio/dsc/dsttcm_code.h>

#include "core_calls.h"

#include <gnuradio/dsc/core/dsttcm.h>

namespace gr::dsc
{

code::sptr dsttcm_code(int mode, long frame_bits, bool punctured,
                       const std::vector<int> &generators)
{
    const dsc_dsttcm_settings settings{mode, frame_bits, punctured, generators.data(),
                                       generators.size()};
    dsc_code *made = nullptr;
    check(dsc_dsttcm_create(&settings, &made));
    return std::make_shared<code>(made);
}

} // namespace gr::dsc
