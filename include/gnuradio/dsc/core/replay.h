/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Recording a receiver of the two-way link, and decoding such a recording again. */
#ifndef DSC_CORE_REPLAY_H
#define DSC_CORE_REPLAY_H

#include <gnuradio/dsc/core/policy.h>

typedef enum {
    DSC_HEARD_BURST,
    DSC_SENT_BURST,
    DSC_REPLY_TIMEOUT /* the station stopped waiting for the reply to its latest burst */
} dsc_event_type;

typedef struct {
    dsc_event_type type;
    /* In samples of what the station has heard. A burst of its own starts at the number that it had
     * taken by then. */
    uint64_t start, count;
    const char *kind; /* of a burst, such as "request" */
    unsigned mcs;     /* its control MCS */
    /* One to a byte: its header and, if it was sent, its message as on the air. */
    const uint8_t *bits;
    size_t bit_count;
} dsc_air_event;

/* Both functions are called from dsc_station_step(), and either may be NULL. */
typedef struct {
    void *context;
    void (*samples)(void *context, const dsc_complex *samples, size_t count);
    /* A burst is told of once its header is found, so the starts are only roughly in order. */
    void (*event)(void *context, const dsc_air_event *event);
} dsc_recorder;

/* Call it before the station's first step. */
DSC_FUNCTION void dsc_station_record(dsc_station *station, dsc_recorder recorder);

/* A receiver that only overhears. It decodes what the recorded receiver asked for, and gives up a
 * frame once the requests have moved past it. Nothing is stored from that frame on. */
typedef struct dsc_replay dsc_replay;

/* With `hears_both_ends` it finds the receiver's bursts in the samples, as a third radio hears
 * them. Otherwise it must be given them by dsc_replay_follow(). The settings' timeout and
 * adaptation are ignored, and so is the store's resume file. It takes files and video, and
 * refuses the store of an inbox. */
DSC_FUNCTION dsc_status dsc_replay_create(const dsc_station_settings *settings, dsc_store store,
                                          dsc_observer observer, bool hears_both_ends,
                                          dsc_replay **replay);
DSC_FUNCTION void dsc_replay_destroy(dsc_replay *replay);

/* The modem reads a burst as soon as it can, so its estimates depend a little on where the samples
 * are cut. To repeat a station exactly, give them in the pieces that its recorder was given. */
DSC_FUNCTION void dsc_replay_push(dsc_replay *replay, const dsc_complex *samples, size_t count);
/* Gives a recorded event, once the samples before its start have been pushed. Only its type and
 * bits are needed, and spare bits are ignored. Fails if they are no burst of a receiver's. */
DSC_FUNCTION dsc_status dsc_replay_follow(dsc_replay *replay, const dsc_air_event *event);
/* Call it at the recording's end, or once the phase is DSC_SUCCEEDED or DSC_FAILED. It fails, with
 * the cause, if the recording could not be followed: it has another key, or no offer, or is of an
 * access point. */
DSC_FUNCTION dsc_status dsc_replay_finish(dsc_replay *replay);

DSC_FUNCTION const dsc_progress_report *dsc_replay_progress(const dsc_replay *replay);
/* Whether any bursts of the two-way link have come, whatever their key. */
DSC_FUNCTION bool dsc_replay_has_heard_link(const dsc_replay *replay);

#endif
