// SPDX-License-Identifier: GPL-3.0-or-later
/* The core's objects with owners, for tests, fuzzers and tools. */
#ifndef DSC_TESTS_OBJECTS_H
#define DSC_TESTS_OBJECTS_H

#include <gnuradio/dsc/core/dsttcm.h>
#include <gnuradio/dsc/core/incremental.h>

#include <cmath>
#include <memory>
#include <stdexcept>
#include <vector>

using bytes = std::vector<uint8_t>;
using samples = std::vector<dsc_complex>;

inline void require_ok(dsc_status status)
{
    if (status != DSC_OK)
        throw std::logic_error(dsc_error_message());
}

template <typename Object, typename Create, typename... Arguments>
std::shared_ptr<Object> make(Create create, void (*destroy)(Object *), Arguments... arguments)
{
    Object *made = nullptr;
    require_ok(create(arguments..., &made));
    return {made, destroy};
}

inline std::shared_ptr<dsc_code> make_dsttcm(int mode, long frame_bits, bool punctured = true,
                                             const std::vector<int> &generators = {})
{
    const dsc_dsttcm_settings settings{mode, frame_bits, punctured, generators.data(),
                                       generators.size()};
    return make(dsc_dsttcm_create, dsc_code_destroy, &settings);
}

inline std::shared_ptr<dsc_code> make_incremental(long frame_bits, long frame_symbols,
                                                  const char *modulation, double hint = NAN)
{
    const dsc_incremental_settings settings{frame_bits, frame_symbols, modulation, hint};
    return make(dsc_incremental_create, dsc_code_destroy, &settings);
}

#endif
