/* Monte Carlo runs of two streams into a pair decoder. */
#ifndef DSC_CORE_SIMULATE_PAIR_H
#define DSC_CORE_SIMULATE_PAIR_H

#include <gnuradio/dsc/core/simulate.h>

typedef struct {
    const dsc_code *second_code;
    double second_gain_db; /* over the first stream's SNR */
    /* The second sender is a relay, which hears the first stream at `relay_gain_db` over that SNR
     * and decodes it with one iteration. Only the first stream is then counted. */
    bool relayed;
    double relay_gain_db;
    double stay_0, stay_1; /* as for dsc_source_set_stays() */
} dsc_pair_simulation;

/* As dsc_simulate(), but with no side information. Unless relayed, the second source is the first's
 * side bits, and each frame of each stream counts. The noise powers are estimated. */
DSC_FUNCTION dsc_status dsc_simulate_pair(const dsc_code *code, const dsc_simulation *simulation,
                                          const dsc_pair_simulation *pair, uint64_t first_frame,
                                          uint64_t frames, dsc_tally *tally);

#endif
