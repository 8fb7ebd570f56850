/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Choosing an instruction set at run time.
 *
 * Each *_kernel.c file is compiled once per instruction set, and defines a table of functions
 * under the name DSC_KERNEL(table). */
#ifndef DSC_BASE_CPU_H
#define DSC_BASE_CPU_H

#include <gnuradio/dsc/core/status.h>

#include <stdbool.h>

/* From slowest to fastest. */
typedef enum { DSC_PORTABLE, DSC_NEON, DSC_AVX2, DSC_AVX512, DSC_ISA_COUNT } dsc_isa;

const char *dsc_isa_name(dsc_isa isa);
bool dsc_cpu_runs(dsc_isa isa);

/* The fastest that this CPU runs, or the one that DSC_KERNEL names. */
dsc_status dsc_choose_isa(dsc_isa *isa);

#define DSC_DECLARE_KERNELS(type, table)                                                           \
    extern const type table##_portable, table##_neon, table##_avx2, table##_avx512

#ifdef __x86_64__
#define DSC_KERNELS_FOR(table, isa)                                                                \
    ((isa) == DSC_AVX512 ? &table##_avx512 : (isa) == DSC_AVX2 ? &table##_avx2 : &table##_portable)
#elif defined(__aarch64__)
#define DSC_KERNELS_FOR(table, isa) ((isa) == DSC_NEON ? &table##_neon : &table##_portable)
#else
#define DSC_KERNELS_FOR(table, isa) ((void)(isa), &table##_portable)
#endif

/* Makes this thread treat denormal numbers as zero: improbable paths produce many, and they are
 * slow. Returns the mode to restore. */
unsigned long dsc_flush_denormals(void);
void dsc_restore_float_mode(unsigned long mode);

#endif
