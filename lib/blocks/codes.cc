#include <gnuradio/dsc/dsttcm_code.h>
#include <gnuradio/dsc/utcm_code.h>

#include "core_calls.h"

#include <gnuradio/dsc/core/dsttcm.h>
#include <gnuradio/dsc/core/utcm.h>

namespace gr::dsc
{

template <typename Settings>
static code::sptr make_code(dsc_status (*create_code)(const Settings *, dsc_code **),
                            const Settings &settings)
{
    dsc_code *made = nullptr;
    check(create_code(&settings, &made));
    return std::make_shared<code>(made);
}

code::sptr dsttcm_code(int mode, long frame_bits, bool punctured,
                       const std::vector<int> &generators)
{
    return make_code(dsc_dsttcm_create,
                     {mode, frame_bits, punctured, generators.data(), generators.size()});
}

code::sptr utcm_code(int bits, long frame_bits, double rho_space, double rho_time, bool gray,
                     bool paper_schedule, const std::vector<int> &generators)
{
    return make_code(dsc_utcm_create, {bits, frame_bits, rho_space, rho_time, gray, paper_schedule,
                                       generators.data(), generators.size()});
}

} // namespace gr::dsc
