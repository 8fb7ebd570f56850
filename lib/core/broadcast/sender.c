/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sender of the sender-driven link: selective-repeat HARQ, with one redundancy version in each
 * transmission and the MCS set by feedback. */
#include <gnuradio/dsc/core/link.h>

#include "base/fail.h"
#include "broadcast/framing.h"
#include "broadcast/probe.h"

#include <string.h>

/* Source bits in the window. It bounds the memory of the receiver's soft buffers for long
 * frames. */
#define WINDOW_BITS (1 << 21)
/* Unanswered transmissions. It keeps them well within half of DSC_SEQUENCE_MODULUS, so that
 * sequence numbers stay unambiguous. */
#define MOST_IN_FLIGHT 128
#define NOT_FORCED (-1)
/* This many unanswered transmissions in a row count as an outage rather than random loss. */
#define SHORTEST_OUTAGE 3

typedef struct {
    dsc_link_scheme number;
    const dsc_harq *scheme;
    void *state;
} encoder;

struct dsc_sender {
    dsc_pool pool;
    /* DSTTCM begins in the paper's modes. The second is its rate-compatible form, if it has that.
     */
    encoder first, second;
    const encoder *asked_for; /* by the latest feedback */
    size_t frame_bits;
    dsc_complex probe[DSC_PROBE_SYMBOLS];

    size_t window;
    dsc_held_frame held[DSC_MAX_WINDOW];
    uint64_t oldest, end; /* the frames that are held */

    uint64_t sent, answered; /* transmissions */
    uint64_t in_flight, least_in_flight;
    uint64_t fruitless, patience;
    dsc_amc_command asked;
    dsc_link_mode forced;
    dsc_sender_counts counts;
};

size_t dsc_link_window(size_t frame_bits)
{
    return frame_bits > WINDOW_BITS / DSC_MAX_WINDOW ? WINDOW_BITS / frame_bits : DSC_MAX_WINDOW;
}

static dsc_status init_encoder(encoder *self, dsc_link_scheme number, long frame_bits,
                               dsc_pool *pool)
{
    const dsc_harq *scheme = dsc_harq_of(number);
    *self = (encoder){number, scheme, dsc_pool_take(pool, 1, scheme->sending->size)};
    DSC_TRY(dsc_pool_status(pool));
    return scheme->sending->init(
        self->state, &(dsc_code_choice){.scheme = number, .lengths.longest = frame_bits}, pool);
}

static dsc_status init(dsc_sender *sender, dsc_link_scheme scheme, long frame_bits)
{
    const bool has_two = scheme == DSC_NESTED_DSTTCM_LINK;
    DSC_TRY(init_encoder(&sender->first, has_two ? DSC_DSTTCM_LINK : scheme, frame_bits,
                         &sender->pool));
    if (has_two)
        DSC_TRY(init_encoder(&sender->second, scheme, frame_bits, &sender->pool));
    sender->asked_for = &sender->first;
    sender->asked = dsc_framing_of(sender->first.scheme)->first_command;
    sender->asked.mode = sender->first.scheme->first_mode;
    sender->frame_bits = (size_t)frame_bits;
    dsc_probe_symbols(sender->probe);
    sender->window = dsc_link_window((size_t)frame_bits);
    for (size_t i = 0; i < sender->window; i++)
        sender->held[i].bits = DSC_TAKE(&sender->pool, uint8_t, (size_t)frame_bits);
    return dsc_pool_status(&sender->pool);
}

dsc_status dsc_sender_create(dsc_link_scheme scheme, long frame_bits, int in_flight, long patience,
                             dsc_sender **sender)
{
    DSC_TRY(dsc_check_link_mode(scheme, DSC_SILENT));
    DSC_TRY(dsc_check_range("in_flight", in_flight, 1, MOST_IN_FLIGHT));
    DSC_TRY(dsc_check_range("patience", (double)patience, 0, INFINITY));
    dsc_pool pool = {0};
    dsc_sender *made = DSC_TAKE(&pool, dsc_sender, 1);
    if (!made)
        return dsc_pool_status(&pool);
    *made = (dsc_sender){.pool = pool,
                         .in_flight = (uint64_t)in_flight,
                         .least_in_flight = (uint64_t)in_flight,
                         .patience = patience > 0 ? (uint64_t)patience : UINT64_MAX,
                         .forced = NOT_FORCED};
    const dsc_status status = init(made, scheme, frame_bits);
    if (status == DSC_OK)
        *sender = made;
    else
        dsc_sender_destroy(made);
    return status;
}

void dsc_sender_destroy(dsc_sender *sender)
{
    if (!sender)
        return;
    if (sender->first.state)
        sender->first.scheme->sending->release(sender->first.state);
    if (sender->second.state)
        sender->second.scheme->sending->release(sender->second.state);
    dsc_pool_release(sender->pool);
}

bool dsc_sender_has_room(const dsc_sender *sender)
{
    return sender->end - sender->oldest < sender->window;
}

dsc_status dsc_sender_add(dsc_sender *sender, const uint8_t *bits, size_t count)
{
    if (!dsc_sender_has_room(sender))
        return DSC_FAIL(DSC_INVALID, "the sender's window is full");
    DSC_TRY(dsc_check_range("count", (double)count, 1, (double)sender->frame_bits));
    dsc_held_frame *frame = &sender->held[sender->end++ % sender->window];
    *frame = (dsc_held_frame){.bits = frame->bits, .count = count};
    memcpy(frame->bits, bits, count);
    return DSC_OK;
}

static bool was_sent(const dsc_sender *sender, uint64_t frame)
{
    return frame < sender->oldest ||
           (frame < sender->end && sender->held[frame % sender->window].attempts > 0);
}

static const encoder *encoder_for(const dsc_sender *sender, dsc_link_scheme scheme)
{
    return sender->second.state && sender->second.number == scheme ? &sender->second
                                                                   : &sender->first;
}

static dsc_status check_feedback(const dsc_sender *sender, const dsc_feedback *feedback)
{
    const encoder *named = encoder_for(sender, feedback->scheme);
    if (feedback->scheme != named->number)
        return DSC_FAIL(DSC_INVALID, "the receiver has another scheme");
    DSC_TRY(dsc_check_link_mode(named->number, feedback->mode));
    DSC_TRY(dsc_framing_of(named->scheme)->check(named->scheme, feedback));
    if (feedback->sequence >= sender->sent)
        return DSC_FAIL(DSC_INVALID, "it answers a transmission that was not sent");
    if (feedback->next_frame > 0 && !was_sent(sender, feedback->next_frame - 1))
        return DSC_FAIL(DSC_INVALID, "it acknowledges a frame that was not sent");
    for (size_t i = 0; i < DSC_MAX_WINDOW; i++)
        if (feedback->requests[i] != 0 && !was_sent(sender, feedback->next_frame + i))
            return DSC_FAIL(DSC_INVALID, "it speaks of a frame that was not sent");
    return DSC_OK;
}

/* Each timeout allows one more transmission in flight, in case the round trip is long. This undoes
 * the increases that an outage caused. */
static void recover_from_outage(dsc_sender *sender, uint64_t unanswered)
{
    const uint64_t extra = sender->in_flight - sender->least_in_flight;
    if (unanswered >= SHORTEST_OUTAGE)
        sender->in_flight -= unanswered < extra ? unanswered : extra;
}

dsc_status dsc_sender_hear(dsc_sender *sender, const dsc_feedback *feedback)
{
    DSC_TRY(check_feedback(sender, feedback));
    const uint64_t age = (sender->sent - 1 - feedback->sequence) % DSC_SEQUENCE_MODULUS;
    if (sender->sent - age <= sender->answered) {
        sender->counts.stale_feedback++;
        return DSC_OK;
    }
    recover_from_outage(sender, sender->sent - age - sender->answered - 1);
    sender->fruitless += sender->sent - age - sender->answered;
    sender->answered = sender->sent - age;
    sender->asked_for = encoder_for(sender, feedback->scheme);
    sender->asked = (dsc_amc_command){feedback->mode, false, feedback->design, feedback->size,
                                      feedback->shaped};

    for (uint64_t number = sender->oldest; number < sender->end; number++) {
        dsc_held_frame *frame = &sender->held[number % sender->window];
        const uint64_t ahead = number - feedback->next_frame;
        if (frame->request == DSC_FRAME_RECEIVED)
            continue;
        if (number < feedback->next_frame)
            frame->request = DSC_FRAME_RECEIVED;
        else if (ahead < DSC_MAX_WINDOW && feedback->requests[ahead] != 0)
            frame->request = frame->last_request = feedback->requests[ahead];
        if (frame->request == DSC_FRAME_RECEIVED) {
            sender->counts.frames_acknowledged++;
            sender->fruitless = 0;
        }
    }
    while (sender->oldest < sender->end &&
           sender->held[sender->oldest % sender->window].request == DSC_FRAME_RECEIVED)
        sender->oldest++;
    return DSC_OK;
}

dsc_status dsc_sender_force_mode(dsc_sender *sender, dsc_link_mode mode)
{
    DSC_TRY(dsc_check_link_mode(sender->first.number, mode));
    sender->forced = mode;
    return DSC_OK;
}

void dsc_sender_release_mode(dsc_sender *sender)
{
    sender->forced = NOT_FORCED;
}

void dsc_sender_time_out(dsc_sender *sender)
{
    sender->counts.timeouts++;
    sender->in_flight += sender->in_flight < MOST_IN_FLIGHT;
    sender->fruitless++;
}

/* The oldest frame that is new or known to have failed, or else `end`. */
static uint64_t frame_due(const dsc_sender *sender)
{
    uint64_t number = sender->oldest;
    for (; number < sender->end; number++) {
        const dsc_held_frame *frame = &sender->held[number % sender->window];
        if (frame->attempts == 0 ||
            (frame->request != DSC_FRAME_RECEIVED && frame->sent_as < sender->answered))
            break;
    }
    return number;
}

static dsc_link_mode general_mode(const dsc_sender *sender)
{
    return sender->forced == NOT_FORCED ? sender->asked.mode : sender->forced;
}

dsc_sender_state dsc_sender_state_of(const dsc_sender *sender)
{
    if (sender->oldest == sender->end)
        return DSC_SENDER_IDLE;
    if (sender->fruitless >= sender->patience)
        return DSC_SENDER_GAVE_UP;
    if (sender->sent - sender->answered >= sender->in_flight || frame_due(sender) == sender->end)
        return DSC_SENDER_WAITING;
    return general_mode(sender) == DSC_SILENT ? DSC_SENDER_PROBING : DSC_SENDER_READY;
}

static size_t encode_frame(dsc_sender *sender, dsc_header *header, const dsc_complex **symbols)
{
    dsc_held_frame *frame = &sender->held[header->frame % sender->window];
    dsc_amc_command command = sender->asked;
    command.mode = general_mode(sender);
    command.forced = sender->forced != NOT_FORCED;
    dsc_rv rv = {.frame = header->frame, .bits = frame->count};
    const encoder *used = command.forced ? &sender->first : sender->asked_for;
    dsc_framing_of(used->scheme)->choose(sender->frame_bits, command, frame, &rv, header);
    used->scheme->sending->measure(used->state, &rv);
    *symbols = used->scheme->sending->encode(used->state, &rv, frame->bits);
    header->scheme = used->number;
    header->bits = frame->count;
    header->padded = frame->count < sender->frame_bits;
    header->attempt = frame->attempts++;
    frame->sent_as = header->sequence;
    frame->request = 0;
    sender->counts.retransmissions += header->attempt > 0;
    return rv.symbols;
}

size_t dsc_sender_transmit(dsc_sender *sender, dsc_header *header, const dsc_complex **symbols)
{
    const bool ready = dsc_sender_state_of(sender) == DSC_SENDER_READY;
    const uint64_t lag = sender->sent + 1 - sender->answered;
    *header = (dsc_header){.sequence = sender->sent++,
                           .frame = ready ? frame_due(sender) : sender->oldest,
                           .oldest = sender->oldest,
                           .scheme = sender->first.number,
                           .lag = lag < UINT8_MAX ? (unsigned)lag : UINT8_MAX};
    *symbols = sender->probe;
    header->symbols = ready ? encode_frame(sender, header, symbols) : DSC_PROBE_SYMBOLS;
    if (header->scheme == sender->first.number) {
        sender->counts.transmissions[header->mode]++;
        sender->counts.symbols[header->mode] += header->symbols;
    } else {
        sender->counts.increments[header->mode]++;
        sender->counts.increment_symbols[header->mode] += header->symbols;
    }
    return header->symbols;
}

const dsc_sender_counts *dsc_sender_counts_of(const dsc_sender *sender)
{
    return &sender->counts;
}
