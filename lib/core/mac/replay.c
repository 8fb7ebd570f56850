/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A replay: samples go through stations that only listen, and their packets to an overhearer. */
#include <gnuradio/dsc/core/replay.h>

#include "base/fail.h"
#include "mac/overhearer.h"
#include "mac/recorder.h"

/* A station's end that hands on the packets of one direction. Each direction has its own, since a
 * modem tunes itself to the carrier offset of one radio. */
typedef struct {
    dsc_end end;
    dsc_replay *replay;
    bool hears_receiver;
} listener;

struct dsc_replay {
    dsc_pool pool;
    dsc_overhearer overhearer;
    dsc_station *forward, *back; /* `back` is NULL unless it hears both ends */
    double sample_rate;
    uint64_t taken; /* by `forward` */
    /* The samples of the present push that `forward` has not had. */
    const dsc_complex *waiting;
    size_t waiting_count;
};

static double time_of(const dsc_replay *replay)
{
    return (double)replay->taken / replay->sample_rate;
}

static void run(dsc_station *station, double now, const dsc_complex *samples, size_t count)
{
    dsc_step step = {.is_busy = true};
    for (size_t done = 0; done < count || step.is_busy; done += step.taken)
        step = dsc_station_step(station, now, samples + done, count - done);
}

static void run_forward(dsc_replay *replay, size_t count)
{
    if (count == 0)
        return;
    replay->taken += count;
    run(replay->forward, time_of(replay), replay->waiting, count);
    replay->waiting += count;
    replay->waiting_count -= count;
}

static dsc_relevance classify(const dsc_end *end, const dsc_packet_header *header)
{
    const listener *self = (const listener *)end;
    if (self->hears_receiver)
        return header->kind % 2 ? DSC_FOR_US : DSC_ANOTHER_PAIRS;
    const dsc_end *receiver = &self->replay->overhearer.receiver->end;
    dsc_overhear_header(&self->replay->overhearer, header);
    return receiver->calls->classify(receiver, header);
}

static void receive(dsc_end *end, double now, const dsc_packet *packet)
{
    const listener *self = (const listener *)end;
    dsc_replay *replay = self->replay;
    if (!self->hears_receiver) {
        dsc_overhear_sender(&replay->overhearer, now, packet);
        return;
    }
    /* First, all that the sender said before this packet ended. */
    const double ahead = packet->time + dsc_end_duration(end, &packet->header) - time_of(replay);
    run_forward(replay,
                (size_t)fmin(fmax(ahead * replay->sample_rate, 0), (double)replay->waiting_count));
    dsc_overhear_receiver(&replay->overhearer, time_of(replay), packet);
}

static bool transmit(dsc_end *end, double now, dsc_packet *packet)
{
    (void)end, (void)now, (void)packet;
    return false;
}

static bool work(dsc_end *end, double now, bool may_defer)
{
    (void)end, (void)now, (void)may_defer;
    return false;
}

static void release(dsc_end *end)
{
    (void)end;
}

static dsc_status listen_to(dsc_replay *replay, const dsc_station_settings *settings,
                            bool hears_receiver, dsc_station **station)
{
    static const dsc_end_calls calls = {classify, receive, transmit, work, release};
    dsc_end *end = NULL;
    DSC_TRY(dsc_end_create(settings, &calls, sizeof(listener), &end));
    ((listener *)end)->replay = replay;
    ((listener *)end)->hears_receiver = hears_receiver;
    return dsc_station_of_end(settings, end, station);
}

static dsc_status init(dsc_replay *replay, dsc_station_settings settings, dsc_store store,
                       dsc_observer observer, bool hears_both_ends)
{
    if (dsc_tray_of(&store))
        return DSC_FAIL(DSC_INVALID, "bits and packets cannot be replayed, since what side "
                                     "information they had depended on when it came");
    settings.timeout = INFINITY;
    settings.adaptation = (dsc_adaptation){0};
    store.open_resume_file = NULL;
    dsc_end *end = NULL;
    DSC_TRY(dsc_receiving_end_create(&settings, store, &end));
    dsc_receiving_end *receiver = replay->overhearer.receiver = dsc_as_receiving_end(end);
    receiver->is_overhearing = true;
    receiver->steering = (dsc_steering){.observer = observer, .address = 1};
    replay->sample_rate = settings.sample_rate;
    DSC_TRY(listen_to(replay, &settings, false, &replay->forward));
    return hears_both_ends ? listen_to(replay, &settings, true, &replay->back) : DSC_OK;
}

dsc_status dsc_replay_create(const dsc_station_settings *settings, dsc_store store,
                             dsc_observer observer, bool hears_both_ends, dsc_replay **replay)
{
    dsc_pool pool = {0};
    dsc_replay *made = DSC_TAKE(&pool, dsc_replay, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    const dsc_status status = init(made, *settings, store, observer, hears_both_ends);
    if (status == DSC_OK)
        *replay = made;
    else
        dsc_replay_destroy(made);
    return status;
}

void dsc_replay_destroy(dsc_replay *replay)
{
    if (!replay)
        return;
    dsc_station_destroy(replay->forward);
    dsc_station_destroy(replay->back);
    dsc_end_destroy((dsc_end *)replay->overhearer.receiver);
    dsc_pool_release(replay->pool);
}

void dsc_replay_push(dsc_replay *replay, const dsc_complex *samples, size_t count)
{
    replay->waiting = samples;
    replay->waiting_count = count;
    if (replay->back && count > 0)
        run(replay->back, time_of(replay), samples, count);
    run_forward(replay, replay->waiting_count);
}

dsc_status dsc_replay_follow(dsc_replay *replay, const dsc_air_event *event)
{
    if (event->type == DSC_REPLY_TIMEOUT)
        replay->overhearer.receiver->arq.is_open = false;
    if (event->type != DSC_SENT_BURST)
        return DSC_OK;
    dsc_packet packet;
    if (!dsc_packet_of_event(event, &packet) || packet.header.kind % 2 == 0)
        return DSC_FAIL(DSC_INVALID, "the bits of a sent burst are not a receiver's in format %d",
                        DSC_LINK_VERSION);
    dsc_overhear_receiver(&replay->overhearer, time_of(replay), &packet);
    return DSC_OK;
}

dsc_status dsc_replay_finish(dsc_replay *replay)
{
    return dsc_overhearer_finish(&replay->overhearer, time_of(replay));
}

const dsc_progress_report *dsc_replay_progress(const dsc_replay *replay)
{
    return &replay->overhearer.receiver->end.report;
}

bool dsc_replay_has_heard_link(const dsc_replay *replay)
{
    return dsc_has_overheard_link(&replay->overhearer);
}
