// SPDX-License-Identifier: GPL-3.0-or-later
/* What the core's tests share. */
#ifndef DSC_TESTS_SUPPORT_H
#define DSC_TESTS_SUPPORT_H

#include "objects.h"
#include "sim/error_rates/simulate.h"

#include <gnuradio/dsc/core/channel.h>
#include <gnuradio/dsc/core/decoder.h>
#include <gnuradio/dsc/core/encoder.h>
#include <gnuradio/dsc/core/source.h>

#include <boost/crc.hpp>
#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <complex>
#include <cstdlib>
#include <random>

extern "C" {
#include "base/bits.h"
#include "base/cpu.h"
#include "base/pool.h"
}

inline std::complex<double> widen(dsc_complex z)
{
    return {z.re, z.im};
}

inline uint32_t checksum_of(const samples &symbols)
{
    boost::crc_32_type checksum;
    for (const dsc_complex symbol : symbols) {
        checksum.process_byte(std::lround(50 * symbol.re));
        checksum.process_byte(std::lround(50 * symbol.im));
    }
    return checksum.checksum();
}

struct scoped_pool : dsc_pool {
    scoped_pool() : dsc_pool{} {}
    scoped_pool(const scoped_pool &) = delete;
    ~scoped_pool() { dsc_pool_release(*this); }
};

/* Runs `test` once for each kernel of this CPU, with DSC_KERNEL set to it. Portable comes first. */
template <typename Test>
void for_each_kernel(Test test)
{
    for (const dsc_isa isa : {DSC_PORTABLE, DSC_NEON, DSC_AVX2, DSC_AVX512}) {
        if (!dsc_cpu_runs(isa))
            continue;
        setenv("DSC_KERNEL", dsc_isa_name(isa), 1);
        BOOST_TEST_CONTEXT("kernel " << dsc_isa_name(isa))
        {
            test(isa);
        }
        unsetenv("DSC_KERNEL");
    }
}

/* A frame as a receiver gets it, and the bits that were sent. */
struct test_frame {
    bytes bits, side;
    samples symbols, gains;

    test_frame(const dsc_code *code, double crossover, dsc_channel_settings settings)
        : bits(dsc_code_frame_bits(code)), side(bits), symbols(dsc_code_frame_symbols(code)),
          gains(symbols)
    {
        const auto source = make(dsc_source_create, dsc_source_destroy, crossover, settings.seed);
        const auto encoder = make(dsc_encoder_create, dsc_encoder_destroy, code);
        const auto channel = make(dsc_channel_create, dsc_channel_destroy, &settings);
        bytes labels(dsc_code_frame_labels(code));
        dsc_source_draw(source.get(), bits.size(), bits.data(), side.data());
        dsc_encoder_encode(encoder.get(), bits.data(), bits.size(), labels.data());
        dsc_code_map(code, labels.data(), symbols.size(), symbols.data());
        dsc_channel_apply(channel.get(), symbols.data(), symbols.size(), symbols.data(),
                          gains.data());
    }

    dsc_reception reception() const
    {
        return {symbols.data(), gains.data(), side.data(), nullptr, side.size()};
    }
};

struct decoded : dsc_report {
    bytes bits;

    decoded(const dsc_code *code, const dsc_reception &reception,
            const dsc_decoder_settings *given = nullptr)
        : dsc_report{}, bits(dsc_code_frame_bits(code))
    {
        const dsc_decoder_settings settings = given ? *given : dsc_decoder_defaults(code);
        const auto decoder = make(dsc_decoder_create, dsc_decoder_destroy, code, &settings);
        BOOST_TEST_REQUIRE(dsc_decoder_decode(decoder.get(), &reception, bits.data(), this) ==
                           DSC_OK);
    }

    bool is(const bytes &sent) const { return crc_ok && bits == sent; }
};

#endif
