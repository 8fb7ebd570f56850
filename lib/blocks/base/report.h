// SPDX-License-Identifier: GPL-3.0-or-later
/* Between a decoder's settings and reports, and what blocks take and send. */
#ifndef DSC_BLOCKS_REPORT_H
#define DSC_BLOCKS_REPORT_H

#include "blocks/base/dictionary.h"

#include <gnuradio/dsc/code.h>
#include <gnuradio/dsc/core/decoder.h>

#include <stdexcept>

namespace gr::dsc
{

inline double given_or_estimated(const char *name, std::optional<double> value)
{
    if (value && std::isnan(*value))
        throw std::invalid_argument(std::string(name) + " is NaN: leave it out to estimate it");
    return value.value_or(DSC_ESTIMATE);
}

/* The key is there only if it is true. */
inline dictionary describe_shaping(bool shaped)
{
    return shaped ? dictionary().set("shaped", true) : dictionary();
}

inline dictionary describe(const code &code)
{
    return describe_shaping(dsc_code_shaped(code.core()))
        .set("scheme", std::string(dsc_code_scheme(code.core())))
        .set("mode", dsc_code_mode(code.core()))
        .set("punctured", dsc_code_punctured(code.core()))
        .set("design", dsc_code_design(code.core()));
}

/* The tag on a frame's first symbol. */
inline dictionary describe_sent(const code &code, uint64_t frame, size_t bits)
{
    return describe(code)
        .set("frame", frame)
        .set("bits", bits)
        .set("padded", bits < code.frame_bits())
        .set("symbols", code.frame_symbols());
}

/* `entries` have none of its keys. */
inline dictionary describe(uint64_t frame, const dsc_report &report, dictionary entries = {})
{
    /* LLRs do not tell of these. */
    if (!std::isnan(report.noise_power))
        entries.add("noise_power", report.noise_power)
            .add("snr_db", report.snr_db)
            .add("fading", report.fading);
    return entries.add("frame", frame)
        .add("crc_ok", report.crc_ok)
        .add("fixed_point", report.fixed_point)
        .add("iterations", report.iterations)
        .add("crossover", report.crossover)
        .add("entropy", report.entropy)
        .add("erased_symbols", report.erased_symbols);
}

} // namespace gr::dsc

#endif
