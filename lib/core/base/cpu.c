/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/cpu.h"

#include "base/fail.h"

#include <gnuradio/dsc/core/kernel.h>

#include <stdlib.h>
#include <string.h>

#ifdef __x86_64__
#include <pmmintrin.h>
#endif

static const char *const isa_names[DSC_ISA_COUNT] = {"portable", "neon", "avx2", "avx512"};

const char *dsc_isa_name(dsc_isa isa)
{
    return isa_names[isa];
}

bool dsc_cpu_runs(dsc_isa isa)
{
#ifdef __x86_64__
    if (isa == DSC_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (isa == DSC_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
#elif defined(__aarch64__)
    if (isa == DSC_NEON)
        return true;
#endif
    return isa == DSC_PORTABLE;
}

dsc_status dsc_choose_isa(dsc_isa *isa)
{
    const char *forced = getenv("DSC_KERNEL");
    const bool free_choice = !forced || !*forced;
    for (int i = DSC_ISA_COUNT - 1; i >= 0; i--) {
        *isa = (dsc_isa)i;
        if (free_choice ? !dsc_cpu_runs(*isa) : strcmp(forced, isa_names[i]) != 0)
            continue;
        if (!dsc_cpu_runs(*isa))
            return DSC_FAIL(DSC_INVALID, "DSC_KERNEL is %s, which this CPU cannot run", forced);
        return DSC_OK;
    }
    return DSC_FAIL(DSC_INVALID, "DSC_KERNEL must be portable, neon, avx2 or avx512, not '%.40s'",
                    forced);
}

dsc_status dsc_kernel_name(const char **name)
{
    dsc_isa isa = DSC_PORTABLE;
    DSC_TRY(dsc_choose_isa(&isa));
    *name = isa_names[isa];
    return DSC_OK;
}

#ifdef __x86_64__

unsigned long dsc_flush_denormals(void)
{
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    return mode;
}

void dsc_restore_float_mode(unsigned long mode)
{
    _mm_setcsr((unsigned)mode);
}

#elif defined(__aarch64__)

#define FPCR_FLUSH_TO_ZERO (1UL << 24)

unsigned long dsc_flush_denormals(void)
{
    unsigned long mode = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    dsc_restore_float_mode(mode | FPCR_FLUSH_TO_ZERO);
    return mode;
}

void dsc_restore_float_mode(unsigned long mode)
{
    __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
}

#else /* Results are as good with denormals. */

unsigned long dsc_flush_denormals(void)
{
    return 0;
}

void dsc_restore_float_mode(unsigned long mode)
{
    (void)mode;
}

#endif
