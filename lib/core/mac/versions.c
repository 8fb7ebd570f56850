/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receiver's rounds against an older version of a file. Each reply is decoded as frames, like
 * any other data, and only then is the next query made. */
#include "mac/receiving_end.h"

/* Bytes a second that even a slow sender hashes, and compresses. */
#define HASHING_SPEED 50e6
#define PACKING_SPEED 0.5e6

typedef dsc_receiving_end receiver;

static bool await_reply(receiver *self)
{
    const dsc_rounds *rounds = &self->matcher.rounds;
    dsc_progress_report *report = &self->end.report;
    if (dsc_matcher_await(&self->matcher) != DSC_OK)
        return false;
    self->harq.key = dsc_round_key(&self->harq.key, rounds->query.bits, rounds->query.count);
    report->frames = self->harq.frames = self->harq.segments.frames;
    report->bytes_found = rounds->map.found_bytes;
    report->bytes_missing = rounds->map.missing_bytes;
    return true;
}

bool dsc_versions_work(receiver *self, double now, dsc_span *bytes)
{
    dsc_matcher *matcher = &self->matcher;
    if (!self->end.report.is_by_versions || !dsc_harq_receiver_is_complete(&self->harq))
        return false;
    bool goes_on = !self->harq.has_gap;
    if (matcher->awaits_reply)
        goes_on = goes_on && dsc_matcher_read_reply(matcher) == DSC_OK;
    else if (dsc_matcher_has_output(matcher))
        goes_on = dsc_matcher_output(matcher, bytes) == DSC_OK;
    else if (self->is_overhearing)
        return false;
    else
        goes_on = dsc_begin_next_round(&self->strategy, matcher) && await_reply(self);
    if (!goes_on && self->is_overhearing)
        dsc_conclude(self, DSC_NO_PROGRESS, now);
    else if (!goes_on)
        dsc_reopen(self, 0, now);
    return true;
}

bool dsc_follow_round(receiver *self, const dsc_request *request)
{
    dsc_rounds *rounds = &self->matcher.rounds;
    if (request->round == rounds->map.rounds)
        return true;
    dsc_query query;
    return request->round == rounds->map.rounds + 1 && !self->matcher.awaits_reply &&
           dsc_read_query(rounds, &request->query, &query) &&
           query.has_chunk == self->matcher.next.has_chunk &&
           dsc_rounds_apply(rounds, &request->query) == DSC_OK && await_reply(self);
}

double dsc_write_round(const receiver *self, dsc_request *request)
{
    const dsc_rounds *rounds = &self->matcher.rounds;
    const dsc_block_map *map = &rounds->map;
    request->round = map->rounds;
    request->query.count = 0;
    if (request->form != DSC_VERSIONS_FORM || self->harq.frames_answered > rounds->first_frame)
        return 0;
    request->query = rounds->query;
    double hashed = 0;
    for (const dsc_block *block = map->blocks; block < map->blocks + map->count; block++)
        hashed += block->state != DSC_GAP && block->state != DSC_FOUND ? (double)block->length : 0;
    const double packed =
        map->action == DSC_PACK && map->literal_bytes > 0
            ? (double)map->literal_bytes + fmin((double)map->found_bytes, DSC_MOST_CONTEXT_BYTES)
            : 0;
    return hashed / HASHING_SPEED + packed / PACKING_SPEED;
}
