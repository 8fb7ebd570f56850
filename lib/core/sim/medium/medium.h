/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One frequency that several stations share: what each sends reaches all the others through its own
 * imperfect path, and bursts that overlap collide. It has no clock, and time is counted in samples.
 */
#ifndef DSC_SIM_MEDIUM_MEDIUM_H
#define DSC_SIM_MEDIUM_MEDIUM_H

#include <gnuradio/dsc/core/channel.h>
#include <gnuradio/dsc/core/station.h>

#include "base/internal.h"
#include "sim/medium/interferers.h"

#define DSC_MEDIUM_PORTS 20
#define DSC_MEDIUM_HORIZON (1 << 22) /* samples from now within which a burst must end */
#define DSC_MEDIUM_LONGEST_BURST (DSC_MEDIUM_HORIZON * 5 / 8) /* the rest is for its latency */

/* Two radios 5 ppm apart at 2.4 GHz and 500,000 symbols a second, with cheap clocks, on USB. */
#define DSC_MEDIUM_USUAL_OFFSET 0.024 /* of the symbol rate */
#define DSC_MEDIUM_USUAL_PPM 20
#define DSC_MEDIUM_USUAL_LATENCY 0.005
#define DSC_MEDIUM_HELD_BACK 19 /* as a B200 does */

typedef struct {
    /* The SNR is that of a burst at the usual amplitude. A block of fading is a burst. No modem
     * could track a new gain for each symbol, so Rayleigh and Rician fading move at `doppler` too.
     */
    dsc_channel_settings channel;
    double sps, sample_rate;
    double carrier_offset, clock_ppm; /* in Hz and ppm, between an even port and an odd one */
    double echo_db;                   /* of one that is a symbol and a half late, or -INFINITY */
    double latency;                   /* seconds, each way */
    double loss;                      /* the chance that a burst does not reach a port at all */
    /* In seconds from the first burst: nothing gets through from `outage_at`, for `outage_for`, and
     * again each `outage_every` unless that is 0. */
    double outage_at, outage_for, outage_every;
    /* In place of the echo: "epa", "eva" or "etu", whose paths always fade; or NULL. */
    const char *profile;
    dsc_interference interference;
    bool is_mirrored; /* every radio hears with I and Q exchanged */
    double clips_at;  /* the largest I or Q that a radio hears, over a usual burst's rms; or 0 */
    /* Seconds at the start of each burst in which a transmitter radiates nothing. With any, it also
     * holds back the last DSC_MEDIUM_HELD_BACK samples. */
    double turn_on;
} dsc_medium_settings;

typedef struct {
    uint64_t bursts, samples;
    uint64_t collisions;       /* bursts that began while another station's was on the air */
    uint64_t busy, first, end; /* samples with any burst on the air, between those two */
} dsc_airtime;

typedef struct dsc_medium dsc_medium;

DSC_INTERNAL dsc_status dsc_medium_create(const dsc_medium_settings *settings, dsc_medium **medium);
DSC_INTERNAL void dsc_medium_destroy(dsc_medium *medium);

/* Changes the conditions on the air: `medium`, which is new, takes the time, the ports and the
 * bursts under way from `earlier`, which has the same rates and is then of no more use. */
DSC_INTERNAL dsc_status dsc_medium_take_over(dsc_medium *medium, dsc_medium *earlier);

/* A port hears only what is sent while it is open. Ports count from 0. */
DSC_INTERNAL dsc_status dsc_medium_open(dsc_medium *medium, int port);
DSC_INTERNAL void dsc_medium_close(dsc_medium *medium, int port);

/* Makes an open port one of several sensors. It is `loss_db` weaker than the medium's SNR, out of
 * the other sensors' range, and mistuned from an odd port by the usual offsets, upward or downward.
 */
DSC_INTERNAL dsc_status dsc_medium_place_sensor(dsc_medium *medium, int port, double loss_db);
/* An open port's own bursts are also lost with this chance, and take so many seconds more. */
DSC_INTERNAL dsc_status dsc_medium_impair(dsc_medium *medium, int port, double loss, double delay);
/* Makes the path between two ports, both ways, so much stronger than the medium's SNR. */
DSC_INTERNAL dsc_status dsc_medium_set_path_gain(dsc_medium *medium, int one, int other,
                                                 double gain_db);
/* True of a sensor that has heard only noise for so many samples, and has nothing on its way. */
bool dsc_medium_is_silent_at(const dsc_medium *medium, int port, size_t settling);

/* Sends a burst now, or after the port's earlier ones. False if it would end past the horizon. */
DSC_INTERNAL bool dsc_medium_transmit(dsc_medium *medium, int port, const dsc_complex *samples,
                                      size_t count);

typedef enum {
    DSC_BURST_SENT,
    DSC_BURST_EARLY, /* offer it again later */
    DSC_BURST_LATE   /* its time is within the latency, or within the port's last burst */
} dsc_timed_outcome;

/* Sends a burst so that it is heard from `time`, in seconds of the medium's time. */
DSC_INTERNAL dsc_timed_outcome dsc_medium_transmit_at(dsc_medium *medium, int port, double time,
                                                      const dsc_complex *samples, size_t count);

/* The samples from now until the port's latest burst has ended. */
DSC_INTERNAL uint64_t dsc_medium_sending_for(const dsc_medium *medium, int port);

/* What an open port hears next. Call it for each, and then let that many samples go by. */
DSC_INTERNAL void dsc_medium_listen(dsc_medium *medium, int port, size_t count,
                                    dsc_complex *samples);
DSC_INTERNAL void dsc_medium_advance(dsc_medium *medium, size_t count);

DSC_INTERNAL const dsc_airtime *dsc_medium_airtime(const dsc_medium *medium);
DSC_INTERNAL double dsc_medium_time(const dsc_medium *medium);

/* Runs station i on port i, which must be open, for up to `seconds` of the medium's time and as
 * fast as it can. Decoding takes none of that time. False once all have ended. */
DSC_INTERNAL bool dsc_run_stations(dsc_medium *medium, dsc_station *const *stations, int count,
                                   double seconds);

#endif
