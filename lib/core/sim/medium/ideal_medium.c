/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/medium/ideal_medium.h"

#include "base/complex.h"
#include "base/fail.h"
#include "base/random.h"
#include "mac/end.h"

/* In seconds: how often the ends are told the time while no packet arrives. */
#define TICK 1e-3

typedef struct {
    dsc_channel_settings settings;
    dsc_channel *channel;
    bool is_sensor;
    double loss, delay;

    /* A port has one packet under way at most, and stays silent until that has arrived. */
    dsc_packet packet;
    bool is_under_way, is_lost;
    double arrival;
    uint8_t bits[DSC_LONGEST_MESSAGE];
    dsc_complex *symbols, *gains;
} port_state;

struct dsc_ideal_medium {
    dsc_pool pool;
    dsc_channel_settings settings;
    dsc_rng rng;
    port_state ports[DSC_MEDIUM_PORTS];
    double now, busy_until;
    uint64_t bursts;
};

typedef struct {
    dsc_ideal_medium *medium;
    dsc_end *ends[DSC_MEDIUM_PORTS];
    int count;
} network;

dsc_status dsc_ideal_medium_create(const dsc_channel_settings *channel, dsc_ideal_medium **medium)
{
    dsc_pool pool = {0};
    *medium = DSC_TAKE(&pool, dsc_ideal_medium, 1);
    DSC_TRY(dsc_pool_status(&pool));
    (*medium)->pool = pool;
    (*medium)->settings = *channel;
    (*medium)->rng = dsc_rng_make(channel->seed, DSC_FOR_FEEDBACK);
    return DSC_OK;
}

void dsc_ideal_medium_destroy(dsc_ideal_medium *medium)
{
    if (!medium)
        return;
    for (int port = 0; port < DSC_MEDIUM_PORTS; port++)
        dsc_channel_destroy(medium->ports[port].channel);
    dsc_pool_release(medium->pool);
}

dsc_status dsc_ideal_medium_open(dsc_ideal_medium *medium, int port)
{
    DSC_TRY(dsc_check_range("port", port, 0, DSC_MEDIUM_PORTS - 1));
    port_state *own = &medium->ports[port];
    if (own->channel)
        return DSC_OK;
    own->settings = medium->settings;
    own->settings.seed = dsc_random_key(medium->settings.seed, DSC_FOR_MEDIUM) + (uint64_t)port;
    own->symbols = DSC_TAKE(&medium->pool, dsc_complex, DSC_LONGEST_ANSWER);
    own->gains = DSC_TAKE(&medium->pool, dsc_complex, DSC_LONGEST_ANSWER);
    DSC_TRY(dsc_pool_status(&medium->pool));
    return dsc_channel_create(&own->settings, &own->channel);
}

dsc_status dsc_ideal_medium_place_sensor(dsc_ideal_medium *medium, int port, double loss_db)
{
    DSC_TRY(dsc_ideal_medium_open(medium, port));
    port_state *own = &medium->ports[port];
    own->is_sensor = true;
    own->settings.snr_db = medium->settings.snr_db - loss_db;
    return dsc_channel_configure(own->channel, &own->settings);
}

dsc_status dsc_ideal_medium_impair(dsc_ideal_medium *medium, int port, double loss, double delay)
{
    DSC_TRY(dsc_ideal_medium_open(medium, port));
    DSC_TRY(dsc_check_range("feedback_loss", loss, 0, 1));
    DSC_TRY(dsc_check_range("the feedback's delay in seconds", delay, 0, INFINITY));
    medium->ports[port].loss = loss;
    medium->ports[port].delay = delay;
    return DSC_OK;
}

uint64_t dsc_ideal_medium_bursts(const dsc_ideal_medium *medium)
{
    return medium->bursts;
}

/* Returns the mean squared gain. */
static double fade(port_state *own, const dsc_packet *answer, uint64_t burst, uint64_t position)
{
    const size_t count = answer->header.length;
    dsc_channel_seek(own->channel, burst, position);
    dsc_channel_apply(own->channel, answer->symbols, count, own->symbols, own->gains);
    double power = 0;
    for (size_t i = 0; i < count; i++)
        power += dsc_power(own->gains[i]);
    return fmax(power / (double)count, 1e-10);
}

static bool is_in_range(const network *all, int from, int to)
{
    const port_state *ports = all->medium->ports;
    return to != from && !(ports[from].is_sensor && ports[to].is_sensor) &&
           !dsc_has_ended(all->ends[to]);
}

/* A packet waits until the channel is free. */
static void let_transmit(const network *all, int port)
{
    dsc_ideal_medium *medium = all->medium;
    port_state *own = &medium->ports[port];
    dsc_end *end = all->ends[port];
    dsc_packet sent;
    if (own->is_under_way || dsc_has_ended(end) || !end->calls->transmit(end, medium->now, &sent))
        return;
    const double start = fmax(medium->now, medium->busy_until);
    double snr_db = own->settings.snr_db;
    if (sent.header.kind == DSC_ANSWER)
        snr_db +=
            10 * log10(fade(own, &sent, medium->bursts, (uint64_t)(start * end->symbol_rate)));
    else if (sent.header.length > 0)
        memcpy(own->bits, sent.bits, sent.header.length);
    own->packet = (dsc_packet){sent.header, own->bits, own->symbols,
                               own->gains,  snr_db,    .has_true_gains = true};
    medium->bursts++;
    medium->busy_until = start + dsc_end_duration(end, &sent.header);
    own->arrival = medium->busy_until + own->delay;
    own->is_under_way = true;
    own->is_lost = dsc_rng_uniform(&medium->rng) < own->loss;
    for (int to = 0; to < all->count && !own->is_lost; to++)
        if (is_in_range(all, port, to))
            dsc_end_sense(all->ends[to], &sent.header, own->arrival);
}

/* As a station does, an end may transmit before, during and after its work, which takes no time. */
static void let_run(const network *all, int port)
{
    dsc_end *end = all->ends[port];
    do
        let_transmit(all, port);
    while (!dsc_has_ended(end) && end->calls->work(end, all->medium->now, false));
    let_transmit(all, port);
}

static void deliver(const network *all, int from)
{
    port_state *ports = all->medium->ports;
    for (int to = 0; to < all->count && !ports[from].is_lost; to++) {
        dsc_end *end = all->ends[to];
        dsc_packet packet = ports[from].packet;
        if (!is_in_range(all, from, to) || end->calls->classify(end, &packet.header) != DSC_FOR_US)
            continue;
        packet.header_snr_db = packet.weakest_snr_db =
            fmin(ports[from].settings.snr_db, ports[to].settings.snr_db);
        if (packet.header.kind != DSC_ANSWER)
            packet.snr_db = packet.header_snr_db;
        packet.time = all->medium->now - dsc_end_duration(end, &packet.header);
        end->calls->receive(end, all->medium->now, &packet);
        let_run(all, to);
    }
    ports[from].is_under_way = false;
}

/* Moves the time on to the next arrival, or by a tick, and delivers what is due. */
static void advance(const network *all)
{
    dsc_ideal_medium *medium = all->medium;
    double next = medium->now + TICK;
    for (int port = 0; port < all->count; port++)
        if (medium->ports[port].is_under_way)
            next = fmin(next, medium->ports[port].arrival);
    medium->now = fmax(next, nextafter(medium->now, INFINITY));
    for (int port = 0; port < all->count; port++)
        if (medium->ports[port].is_under_way && medium->ports[port].arrival <= medium->now)
            deliver(all, port);
}

bool dsc_run_ideal_stations(dsc_ideal_medium *medium, dsc_station *const *stations, int count,
                            double seconds)
{
    network all = {.medium = medium, .count = count};
    for (int port = 0; port < count; port++) {
        all.ends[port] = dsc_end_of_station(stations[port]);
        all.ends[port]->has_no_modem = true;
    }
    bool any_runs = true;
    for (const double until = medium->now + seconds; any_runs && medium->now < until;
         advance(&all)) {
        any_runs = false;
        for (int port = 0; port < count; port++) {
            let_run(&all, port);
            any_runs = any_runs || !dsc_has_ended(all.ends[port]);
        }
    }
    return any_runs;
}
