/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/medium/medium.h"

#include "base/fail.h"
#include "base/random.h"
#include "phy/modulator.h"
#include "sim/medium/multipath.h"

#include <string.h>

/* A station hears itself through its own front end, 20 dB above the far one. */
#define LEAKAGE 10.0F
/* The most zeros on either side of a burst, for the interpolator and the echoes. */
#define PADDING (2 * DSC_MULTIPATH_SPAN + 2 * DSC_LONGEST_DELAY)
#define LONGEST_LATENCY (DSC_MEDIUM_HORIZON / 4.0)
/* Seconds. A burst takes the fading and the gains of the moment when it is accepted, so one that
 * was accepted long before its time would ignore a change of them. */
#define LONGEST_NOTICE 1.0
#define SHORTEST_LEAD_IN 16 /* samples; a pulse itself may begin with a few zeros */

typedef struct {
    dsc_pool pool;
    dsc_complex *coming; /* a ring, by time; NULL while the port is closed */
    dsc_channel *noise;
    uint64_t sends_until, hears_until;
    double mistuning;   /* in the medium's offsets */
    double loss, delay; /* of its own bursts, beyond the medium's */
    float gain;
    double path_db[DSC_MEDIUM_PORTS]; /* to each other port */
    bool is_sensor;
} port_state;

struct dsc_medium {
    dsc_pool pool;
    dsc_medium_settings settings;
    dsc_multipath multipath;
    dsc_interferers interferers;
    dsc_rng rng;
    float unit; /* scales a burst so that each symbol has the energy 1 */
    dsc_complex *padded;
    port_state ports[DSC_MEDIUM_PORTS];
    uint64_t now;
    dsc_airtime airtime;
};

static dsc_status check(const dsc_medium_settings *settings)
{
    DSC_TRY(dsc_check_sps(settings->sps));
    DSC_TRY(dsc_check_range("sample_rate", settings->sample_rate, 1, 1e12));
    DSC_TRY(dsc_check_range("carrier_offset", settings->carrier_offset, -settings->sample_rate / 2,
                            settings->sample_rate / 2));
    DSC_TRY(dsc_check_range("clock_ppm", settings->clock_ppm, -1000, 1000));
    DSC_TRY(dsc_check_range("echo_db", settings->echo_db, -INFINITY, 0));
    DSC_TRY(
        dsc_check_range("latency", settings->latency, 0, LONGEST_LATENCY / settings->sample_rate));
    DSC_TRY(dsc_check_range("clips_at", settings->clips_at, 0, 1e6));
    DSC_TRY(dsc_check_range("loss", settings->loss, 0, 1));
    DSC_TRY(dsc_check_range("turn_on", settings->turn_on, 0, 1));
    return dsc_check_range(
        "an outage's time",
        fmin(fmin(settings->outage_at, settings->outage_for), settings->outage_every), 0, INFINITY);
}

static uint64_t seed_for(const dsc_medium *medium, int number)
{
    return dsc_random_key(medium->settings.channel.seed, DSC_FOR_MEDIUM) + (uint64_t)number;
}

static dsc_status init(dsc_medium *medium, const dsc_medium_settings *settings)
{
    medium->settings = *settings;
    medium->rng = dsc_rng_make(settings->channel.seed, DSC_FOR_MEDIUM);
    medium->unit = (float)(1 / (dsc_station_defaults().amplitude *
                                sqrt(dsc_burst_power(settings->sps) * settings->sps)));
    medium->padded = DSC_TAKE(&medium->pool, dsc_complex, DSC_MEDIUM_HORIZON + 4 * PADDING);
    DSC_TRY(dsc_multipath_init(&medium->multipath, settings, &medium->pool));
    return dsc_interferers_init(&medium->interferers, &settings->interference,
                                settings->sample_rate, settings->sps, seed_for(medium, -1),
                                &medium->pool);
}

dsc_status dsc_medium_create(const dsc_medium_settings *settings, dsc_medium **medium)
{
    DSC_TRY(check(settings));
    dsc_pool pool = {0};
    dsc_medium *made = DSC_TAKE(&pool, dsc_medium, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    const dsc_status status = init(made, settings);
    if (status == DSC_OK)
        *medium = made;
    else
        dsc_medium_destroy(made);
    return status;
}

void dsc_medium_destroy(dsc_medium *medium)
{
    if (!medium)
        return;
    for (int port = 0; port < DSC_MEDIUM_PORTS; port++)
        dsc_medium_close(medium, port);
    dsc_multipath_release(&medium->multipath);
    dsc_interferers_release(&medium->interferers);
    dsc_pool_release(medium->pool);
}

static dsc_status make_noise(dsc_medium *medium, int port)
{
    const dsc_channel_settings noise = {.snr_db = medium->settings.channel.snr_db,
                                        .seed = seed_for(medium, port)};
    dsc_channel *made = NULL;
    DSC_TRY(dsc_channel_create(&noise, &made));
    dsc_channel_seek(made, 0, medium->now);
    dsc_channel_destroy(medium->ports[port].noise);
    medium->ports[port].noise = made;
    return DSC_OK;
}

dsc_status dsc_medium_take_over(dsc_medium *medium, dsc_medium *earlier)
{
    medium->now = earlier->now;
    medium->airtime = earlier->airtime;
    medium->rng = earlier->rng;
    for (int port = 0; port < DSC_MEDIUM_PORTS; port++) {
        dsc_medium_close(medium, port);
        medium->ports[port] = earlier->ports[port];
        earlier->ports[port] = (port_state){0};
        if (medium->ports[port].coming)
            DSC_TRY(make_noise(medium, port));
    }
    return DSC_OK;
}

dsc_status dsc_medium_open(dsc_medium *medium, int port)
{
    DSC_TRY(dsc_check_range("port", port, 0, DSC_MEDIUM_PORTS - 1));
    dsc_medium_close(medium, port);
    DSC_TRY(make_noise(medium, port));
    port_state *state = &medium->ports[port];
    state->mistuning = port % 2;
    state->gain = 1;
    state->coming = DSC_TAKE(&state->pool, dsc_complex, DSC_MEDIUM_HORIZON);
    return dsc_pool_status(&state->pool);
}

dsc_status dsc_medium_place_sensor(dsc_medium *medium, int port, double loss_db)
{
    DSC_TRY(dsc_check_range("port", port, 0, DSC_MEDIUM_PORTS - 1));
    DSC_TRY(dsc_check_range("loss_db", loss_db, 0, 1000));
    port_state *state = &medium->ports[port];
    state->is_sensor = true;
    state->gain = (float)pow(10, -loss_db / 20);
    state->mistuning = 2 * (port % 2);
    return DSC_OK;
}

dsc_status dsc_medium_impair(dsc_medium *medium, int port, double loss, double delay)
{
    DSC_TRY(dsc_check_range("port", port, 0, DSC_MEDIUM_PORTS - 1));
    DSC_TRY(dsc_check_range("feedback_loss", loss, 0, 1));
    DSC_TRY(dsc_check_range("the feedback's delay in seconds", delay, 0,
                            2 * LONGEST_LATENCY / medium->settings.sample_rate));
    medium->ports[port].loss = loss;
    medium->ports[port].delay = delay;
    return DSC_OK;
}

dsc_status dsc_medium_set_path_gain(dsc_medium *medium, int one, int other, double gain_db)
{
    DSC_TRY(dsc_check_range("port", one, 0, DSC_MEDIUM_PORTS - 1));
    DSC_TRY(dsc_check_range("port", other, 0, DSC_MEDIUM_PORTS - 1));
    DSC_TRY(dsc_check_range("a path's gain in dB", gain_db, -200, 100));
    medium->ports[one].path_db[other] = medium->ports[other].path_db[one] = gain_db;
    return DSC_OK;
}

bool dsc_medium_is_silent_at(const dsc_medium *medium, int port, size_t settling)
{
    const port_state *state = &medium->ports[port];
    const dsc_interference *others = &medium->settings.interference;
    return state->is_sensor && medium->now > state->hears_until + settling &&
           others->tone.hertz == 0 && others->pulses.seconds == 0 && others->recording.count == 0;
}

void dsc_medium_close(dsc_medium *medium, int port)
{
    dsc_channel_destroy(medium->ports[port].noise);
    dsc_pool_release(medium->ports[port].pool);
    medium->ports[port] = (port_state){0};
}

static bool is_in_outage(const dsc_medium *medium, uint64_t sample)
{
    const dsc_medium_settings *settings = &medium->settings;
    const double time =
        (double)(sample - medium->airtime.first) / settings->sample_rate - settings->outage_at;
    return time >= 0 && (settings->outage_every > 0 ? fmod(time, settings->outage_every) : time) <
                            settings->outage_for;
}

/* How many of the samples from that time on lie before the ring's end. */
static size_t before_wrap(uint64_t time, size_t count)
{
    const size_t room = DSC_MEDIUM_HORIZON - time % DSC_MEDIUM_HORIZON;
    return count < room ? count : room;
}

static void add_to_ring(dsc_complex *ring, uint64_t time, const dsc_complex *samples, size_t count,
                        float gain)
{
    for (size_t done = 0, length = 0; done < count; done += length) {
        dsc_complex *sums = ring + (time + done) % DSC_MEDIUM_HORIZON;
        length = before_wrap(time + done, count - done);
        for (size_t i = 0; i < length; i++)
            sums[i] = dsc_plus(sums[i], dsc_scaled(samples[done + i], gain));
    }
}

/* The burst is in `padded`. */
static void carry(dsc_medium *medium, int from, int to, uint64_t start, size_t count)
{
    const dsc_medium_settings *settings = &medium->settings;
    const double apart = medium->ports[from].mistuning - medium->ports[to].mistuning;
    const float gain = medium->ports[from].gain * medium->ports[to].gain *
                       (float)pow(10, medium->ports[from].path_db[to] / 20);
    const double sample_step = 1 + 1e-6 * apart * settings->clock_ppm;
    const double turn = apart * settings->carrier_offset / settings->sample_rate;
    const double first = PADDING - DSC_MULTIPATH_SPAN / 2.0 - dsc_rng_uniform(&medium->rng);
    const size_t heard =
        (size_t)((double)(count + DSC_MULTIPATH_SPAN + medium->multipath.reach) / sample_step);

    medium->ports[to].hears_until = start + heard > medium->ports[to].hears_until
                                        ? start + heard
                                        : medium->ports[to].hears_until;

    /* Both directions between two ports fade alike. */
    const int pair = DSC_MEDIUM_PORTS * (1 + (from < to ? from : to)) + (from < to ? to : from);
    dsc_multipath_seek(&medium->multipath, seed_for(medium, pair), medium->airtime.bursts, start);
    for (size_t done = 0; done < heard; done += DSC_MULTIPATH_STRETCH) {
        dsc_complex samples[DSC_MULTIPATH_STRETCH];
        const size_t length =
            heard - done < DSC_MULTIPATH_STRETCH ? heard - done : DSC_MULTIPATH_STRETCH;
        const uint64_t time = start + done;
        dsc_multipath_carry(&medium->multipath, medium->padded, first + sample_step * (double)done,
                            sample_step, length, samples);
        dsc_rotate(samples, length, fmod(turn * (double)time, 1), turn);
        for (size_t i = 0; settings->outage_for > 0 && i < length; i++)
            if (is_in_outage(medium, time + i))
                samples[i] = (dsc_complex){0, 0};
        add_to_ring(medium->ports[to].coming, time, samples, length, gain);
    }
}

static void count_airtime(dsc_medium *medium, uint64_t start, uint64_t end)
{
    dsc_airtime *airtime = &medium->airtime;
    airtime->first = airtime->bursts++ == 0 ? start : airtime->first;
    airtime->samples += end - start;
    airtime->collisions += start < airtime->end;
    if (end > airtime->end) {
        airtime->busy += end - (start > airtime->end ? start : airtime->end);
        airtime->end = end;
    }
}

static uint64_t earliest_start(const dsc_medium *medium, int port)
{
    const port_state *own = &medium->ports[port];
    const dsc_medium_settings *settings = &medium->settings;
    const uint64_t earliest =
        medium->now + (uint64_t)((settings->latency + own->delay) * settings->sample_rate);
    return own->sends_until > earliest ? own->sends_until : earliest;
}

static bool is_zero(dsc_complex sample)
{
    return sample.re == 0 && sample.im == 0;
}

/* The part of a burst that is radiated. A lead-in and its tail take no airtime. */
static void find_radiated(const dsc_medium_settings *settings, const dsc_complex *samples,
                          size_t count, size_t *first, size_t *end)
{
    size_t lead_in = 0;
    while (lead_in < count && is_zero(samples[lead_in]))
        lead_in++;
    const bool is_padded = lead_in > SHORTEST_LEAD_IN && lead_in < count;
    *end = count;
    while (is_padded && count - *end < DSC_TAIL_SAMPLES && is_zero(samples[*end - 1]))
        --*end;
    if (settings->turn_on > 0)
        *end = (size_t)fmin((double)*end, fmax((double)count - DSC_MEDIUM_HELD_BACK, 0));
    *first = (size_t)fmin(
        fmax(settings->turn_on * settings->sample_rate, is_padded ? (double)lead_in : 0),
        (double)*end);
}

static bool transmit_from(dsc_medium *medium, int port, uint64_t start, const dsc_complex *samples,
                          size_t count)
{
    port_state *own = &medium->ports[port];
    const dsc_medium_settings *settings = &medium->settings;
    const double loss = settings->loss + own->loss * (1 - settings->loss);
    if (start - medium->now + count + count / 512 + 2 * PADDING > DSC_MEDIUM_HORIZON)
        return false;
    own->sends_until = start + count;
    own->hears_until = own->sends_until > own->hears_until ? own->sends_until : own->hears_until;
    size_t first = 0;
    size_t end = 0;
    find_radiated(settings, samples, count, &first, &end);
    start += first;
    samples += first;
    count = end - first;
    count_airtime(medium, start, start + count);

    dsc_complex *burst = medium->padded + PADDING;
    const float unit = medium->unit;
    for (size_t i = 0; i < count; i++)
        burst[i] = dsc_scaled(samples[i], unit);
    dsc_clip_all(burst, count, unit);
    memset(burst + count, 0, (2 * DSC_MULTIPATH_SPAN + medium->multipath.reach) * sizeof *burst);
    if (own->coming)
        add_to_ring(own->coming, start, burst, count, LEAKAGE);
    for (int to = 0; to < DSC_MEDIUM_PORTS; to++)
        if (to != port && medium->ports[to].coming &&
            !(own->is_sensor && medium->ports[to].is_sensor) &&
            dsc_rng_draw(&medium->rng) >= loss * 0x1p32)
            carry(medium, port, to, start, count);
    return true;
}

bool dsc_medium_transmit(dsc_medium *medium, int port, const dsc_complex *samples, size_t count)
{
    return transmit_from(medium, port, earliest_start(medium, port), samples, count);
}

dsc_timed_outcome dsc_medium_transmit_at(dsc_medium *medium, int port, double time,
                                         const dsc_complex *samples, size_t count)
{
    const double start = round(time * medium->settings.sample_rate);
    if (!(start >= (double)earliest_start(medium, port)))
        return DSC_BURST_LATE;
    if (time > dsc_medium_time(medium) + LONGEST_NOTICE)
        return DSC_BURST_EARLY;
    return transmit_from(medium, port, (uint64_t)start, samples, count) ? DSC_BURST_SENT
                                                                        : DSC_BURST_EARLY;
}

uint64_t dsc_medium_sending_for(const dsc_medium *medium, int port)
{
    const uint64_t until = medium->ports[port].sends_until;
    return until > medium->now ? until - medium->now : 0;
}

void dsc_medium_listen(dsc_medium *medium, int port, size_t count, dsc_complex *samples)
{
    const port_state *state = &medium->ports[port];
    for (size_t done = 0, length = 0; done < count; done += length) {
        dsc_complex *sums = state->coming + (medium->now + done) % DSC_MEDIUM_HORIZON;
        length = before_wrap(medium->now + done, count - done);
        memcpy(samples + done, sums, length * sizeof *sums);
        memset(sums, 0, length * sizeof *sums);
    }
    dsc_channel_apply(state->noise, samples, count, samples, NULL);
    dsc_interfere(&medium->interferers, medium->now, count, samples);

    const dsc_medium_settings *settings = &medium->settings;
    const float limit = (float)(settings->clips_at / sqrt(settings->sps));
    if (limit > 0)
        dsc_clip_all(samples, count, limit);
    for (size_t i = 0; settings->is_mirrored && i < count; i++)
        samples[i] = (dsc_complex){samples[i].im, samples[i].re};
}

void dsc_medium_advance(dsc_medium *medium, size_t count)
{
    medium->now += count;
}

const dsc_airtime *dsc_medium_airtime(const dsc_medium *medium)
{
    return &medium->airtime;
}

double dsc_medium_time(const dsc_medium *medium)
{
    return (double)medium->now / medium->settings.sample_rate;
}
