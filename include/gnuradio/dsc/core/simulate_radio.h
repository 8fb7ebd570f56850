/* Monte Carlo runs through the burst modem, between two imperfect radios. */
#ifndef DSC_CORE_SIMULATE_RADIO_H
#define DSC_CORE_SIMULATE_RADIO_H

#include <gnuradio/dsc/core/simulate.h>

/* Each frame draws its own offsets within these, and its own delay, phase, DC offset of up to its
 * amplitude, and level across 120 dB. */
typedef struct {
    int sps;
    double carrier_offset; /* over the symbol rate */
    double clock_ppm;
    double echo_db; /* of an echo up to two symbols late, or -INFINITY; the SNR counts its power */
    bool refine;    /* let the decoder refine the gains */
} dsc_radio_path;

/* As dsc_simulate(), but the receiver is given nothing of the channel. A frame whose burst is
 * missed counts as an error, and in missed_bursts. */
DSC_FUNCTION dsc_status dsc_simulate_radio(const dsc_code *code, const dsc_simulation *simulation,
                                           const dsc_radio_path *path, uint64_t first_frame,
                                           uint64_t frames, dsc_tally *tally);

#endif
