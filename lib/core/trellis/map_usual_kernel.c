/* The MAP decoder, unrolled for each of dsc_usual_checks. */
#include "base/vector.h"
#include "trellis/trellis.h"

#ifdef DSC_SANITIZED /* unrolled, the sanitizers' checks take many minutes to compile */
#define DSC_UNROLL
#else
#define DSC_UNROLL _Pragma("GCC unroll 32")
#endif
#define GIVES_SOFT_SYMBOLS false
#define leaving(trellis, checks, state, data) dsc_branch_leaving(checks, state, data)
#define entering(trellis, checks, state, data) dsc_branch_entering(checks, state, data)

#include "trellis/map_recursion.h"

#define SPECIALISE(index)                                                                          \
    static void sweep_##index(const dsc_map *map)                                                  \
    {                                                                                              \
        sweep_windows(map, &dsc_usual_checks[index]);                                              \
    }                                                                                              \
    static void bit_means_##index(const dsc_map *map, dsc_row *means)                              \
    {                                                                                              \
        find_bit_means(map, &dsc_usual_checks[index], means);                                      \
    }

SPECIALISE(0)
SPECIALISE(1)
SPECIALISE(2)
SPECIALISE(3)

const dsc_usual_map_kernels DSC_KERNEL(dsc_map_usual) = {{
    {sweep_0, bit_means_0},
    {sweep_1, bit_means_1},
    {sweep_2, bit_means_2},
    {sweep_3, bit_means_3},
}};
