/* The receiver's states: listening for a hello, accepting it, requesting, and giving its verdict.
 */
#include "base/fail.h"
#include "link/connection/collector.h"
#include "link/connection/end.h"
#include "link/connection/exchange.h"
#include "link/connection/plain_rate.h"

#include <stdio.h>

/* Ten round trips of two USB radios: the air is then busy, and a lost answer is still cheap. */
#define ANSWER_SECONDS 0.15
#define SHORTEST_FULL_ANSWER 16384
/* An answer this long is too dear to miss. So is a goodbye, which the sender cannot repeat. */
#define LONG_ANSWER 16000
#define BITS_FOR_A_PIECE 18 /* in a request, on average */

/* Unanswered accepts after which it listens again, and verdicts after which it leaves. */
#define MOST_TRIES 12
/* Another sender takes over only once the air has carried this many of its hellos, and as many
 * replies have been missed, with nothing from ours. */
#define PROOFS_OF_ABSENCE 4
/* At -4 dB and with no side information, the first frame takes about a dozen. */
#define MOST_FRUITLESS_ANSWERS 40

typedef enum { LISTENING, ACCEPTING, OPENING, REQUESTING, GIVING_VERDICT } stage;

typedef struct {
    dsc_end end;
    dsc_store store;
    dsc_decoding decoding;
    stage stage;
    unsigned connection, call_sign;
    unsigned other_hellos; /* since the sender last replied */
    unsigned sender_wants; /* a profile */
    dsc_exchange exchange;
    double working_since; /* or NAN */

    uint8_t offer[DSC_LONGEST_MESSAGE]; /* as it was heard */
    size_t offer_bits;                  /* 0 before the first */
    dsc_sealed_offer sealed;
    dsc_collector collector;

    dsc_request request;
    size_t requested_symbols;
    bool may_ask_ahead;
    unsigned fruitless_answers;
    double last_progress;
    dsc_plain_rate plain_rate;
    dsc_verdict verdict;
} receiver;

static dsc_relevance judge(const dsc_end *end, const dsc_packet_header *header)
{
    const receiver *self = (const receiver *)end;
    if (header->kind == DSC_HELLO)
        return DSC_FOR_US;
    if (self->stage == LISTENING || header->connection != self->connection)
        return DSC_ANOTHER_PAIRS;
    return header->kind % 2 ? DSC_OUR_ECHO : DSC_FOR_US;
}

static void enter(receiver *self, stage next, double now)
{
    self->stage = next;
    self->exchange.is_open = false;
    dsc_access_contend(&self->end.access, now, 0);
}

static bool may_take_over(receiver *self, const dsc_packet_header *hello)
{
    if (self->stage == LISTENING)
        return true;
    /* One that has lost its own receiver does not want us. */
    if (self->offer_bits > 0 && hello->sequence == DSC_RESUMING)
        return false;
    return ++self->other_hellos >= PROOFS_OF_ABSENCE && self->exchange.misses >= PROOFS_OF_ABSENCE;
}

static void hear_hello(receiver *self, double now, const dsc_packet *packet)
{
    dsc_end *end = &self->end;
    const bool is_known = !isnan(end->first_heard) && packet->header.connection == self->call_sign;
    if (self->stage == GIVING_VERDICT)
        return;
    if (!is_known && !may_take_over(self, &packet->header)) {
        /* Nobody answers a caller that persists, and yielding to it would put off the proof. */
        if (self->other_hellos < PROOFS_OF_ABSENCE)
            dsc_access_hear_other(&end->access, now, true);
        return;
    }
    if (!is_known) {
        self->call_sign = packet->header.connection;
        self->connection = dsc_dice_below(&end->access.dice, 1 << DSC_CONNECTION_BITS);
        self->exchange.misses = self->other_hellos = 0;
        end->waiting_since = now;
        end->report.snr_db = NAN;
        end->report.fell_back = false;
    }
    dsc_end_count(end, &packet->header);
    dsc_end_note_contact(end, now, packet);
    /* A hello that crossed our packet on the air is no news. */
    if (is_known && self->exchange.is_open && self->exchange.misses == 0)
        return;
    self->sender_wants = DSC_STURDIEST;
    self->exchange.misses = self->stage == LISTENING ? 0 : self->exchange.misses;
    enter(self, ACCEPTING, now);
}

/* The same offer again, even from a sender that has been restarted, goes on where it was. */
static void hear_offer(receiver *self, double now, const dsc_packet *packet)
{
    const size_t bits = packet->header.length;
    const bool is_same =
        bits > 0 && bits == self->offer_bits && memcmp(self->offer, packet->bits, bits) == 0;
    if (bits > 0)
        memcpy(self->offer, packet->bits, bits);
    self->offer_bits = bits;
    self->last_progress = now;
    enter(self, is_same ? REQUESTING : OPENING, now);
}

static void hear_answer(receiver *self, double now, const dsc_packet *packet)
{
    dsc_collector_queue(&self->collector, &self->request, packet);
    dsc_plain_rate_add(&self->plain_rate, packet->snr_db, packet->header.length);
    self->end.report.plain_rate = dsc_plain_rate_of(&self->plain_rate);
    self->may_ask_ahead = true;
    self->fruitless_answers++;
    enter(self, REQUESTING, now);
}

static void leave(receiver *self)
{
    if (self->verdict.outcome == DSC_EXACT)
        self->end.report.phase = DSC_SUCCEEDED;
    else
        dsc_end_fail(&self->end, dsc_outcome_cause(self->verdict.outcome));
}

static bool fits_stage(const receiver *self, const dsc_packet_header *header)
{
    if (self->stage == REQUESTING)
        return header->kind == DSC_ANSWER && header->length == self->requested_symbols;
    return header->kind == (self->stage == ACCEPTING ? DSC_OFFER : DSC_GOODBYE);
}

static void hear(dsc_end *end, double now, const dsc_packet *packet)
{
    receiver *self = (receiver *)end;
    const dsc_packet_header *header = &packet->header;
    if (header->kind == DSC_HELLO) {
        hear_hello(self, now, packet);
        return;
    }
    if (header->kind != DSC_ANSWER)
        dsc_end_count(end, header);
    const bool is_awaited = self->exchange.is_open && header->sequence == self->exchange.sequence;
    if ((is_awaited && !fits_stage(self, header)) ||
        !dsc_exchange_close(&self->exchange, now, header->sequence))
        return;
    dsc_end_note_contact(end, now, packet);
    end->waiting_since = now;
    end->access.slot = fmax(self->exchange.shortest_trip, 1000 / end->symbol_rate);
    self->sender_wants = header->wanted;
    self->other_hellos = 0;
    if (header->kind == DSC_OFFER)
        hear_offer(self, now, packet);
    else if (header->kind == DSC_ANSWER)
        hear_answer(self, now, packet);
    else
        leave(self);
}

static void conclude(receiver *self, dsc_transfer_outcome outcome, double now)
{
    self->verdict.outcome = outcome;
    self->verdict.plain_rate = self->end.report.plain_rate;
    self->end.report.phase = DSC_CLOSING;
    self->exchange.misses = 0;
    enter(self, GIVING_VERDICT, now);
}

static dsc_status read_offer(receiver *self)
{
    dsc_fields at = dsc_fields_reading(self->offer, self->offer_bits);
    memset(&self->sealed, 0, sizeof self->sealed);
    if (!dsc_offer_fields(&at, &self->sealed))
        return DSC_FAIL(DSC_INVALID, "it is malformed, or from a later release");
    dsc_collector_release(&self->collector);
    return dsc_collector_init(&self->collector, &self->sealed.offer, self->store, self->decoding);
}

static bool prefers_fallback(const receiver *self, dsc_reader side)
{
    const dsc_sealed_offer *sealed = &self->sealed;
    return !self->end.report.fell_back && sealed->fallback_size > 0 &&
           dsc_sketch_cost(self->collector.model, &self->collector.content, &sealed->sketch, side) >
               8 * (double)sealed->fallback_size;
}

static void open_offer(receiver *self, double now)
{
    dsc_end *end = &self->end;
    dsc_reader side = {0};
    if (read_offer(self) != DSC_OK) {
        (void)snprintf(end->cause, sizeof end->cause, "%s: %s",
                       dsc_outcome_cause(DSC_UNUSABLE_OFFER), dsc_error_message());
        conclude(self, DSC_UNUSABLE_OFFER, now);
    } else if (!self->store.open(self->store.context, &self->sealed.offer, &side)) {
        conclude(self, DSC_REFUSED, now);
    } else if (prefers_fallback(self, side)) {
        end->report.source_bits = 8 * self->sealed.offer.size;
        end->report.fell_back = true;
        self->offer_bits = 0;
        enter(self, ACCEPTING, now);
    } else {
        dsc_collector_start(&self->collector, side, end->report.snr_db,
                            dsc_profiles[DSC_STURDIEST].beacon);
        end->report.phase = DSC_TRANSFERRING;
        if (!end->report.fell_back)
            end->report.source_bits = 8 * self->sealed.offer.size;
        end->report.frames = self->collector.frames;
        end->report.frames_done = self->fruitless_answers = 0;
        self->stage = REQUESTING;
    }
}

static dsc_transfer_outcome verify_and_commit(receiver *self)
{
    self->verdict.digest = dsc_digester_finish(&self->collector.digester);
    if (!dsc_digests_agree(&self->verdict.digest, &self->sealed.digest))
        return DSC_WRONG_DIGEST;
    return self->store.commit(self->store.context) ? DSC_EXACT : DSC_NOT_STORED;
}

static bool collect(receiver *self, double now)
{
    dsc_collector *collector = &self->collector;
    if (collector->has_failed_to_store) {
        conclude(self, DSC_NOT_STORED, now);
    } else if (dsc_collector_is_complete(collector)) {
        conclude(self, verify_and_commit(self), now);
    } else if (dsc_collector_has_work(collector)) {
        const uint64_t before = collector->frames_decoded;
        dsc_collector_work(collector);
        self->end.report.frames_done = collector->frames_decoded;
        if (collector->frames_decoded > before) {
            self->fruitless_answers = 0;
            self->last_progress = now;
        }
    } else if (self->fruitless_answers > MOST_FRUITLESS_ANSWERS &&
               now - self->last_progress > self->end.timeout) {
        conclude(self, DSC_NO_PROGRESS, now);
    } else {
        return false;
    }
    return true;
}

/* While an answer is on its way, it has nothing to decide, and the modem has the better use for
 * this thread. */
static bool can_defer(const receiver *self, double now)
{
    return self->exchange.is_open && now < self->exchange.deadline &&
           dsc_collector_would_wait(&self->collector);
}

static bool work(dsc_end *end, double now, bool may_defer)
{
    receiver *self = (receiver *)end;
    const bool is_opening = self->stage == OPENING;
    if (is_opening)
        open_offer(self, now);
    const bool collects = self->stage == REQUESTING && !(may_defer && can_defer(self, now));
    if (is_opening || (collects && collect(self, now))) {
        self->working_since = isnan(self->working_since) ? now : self->working_since;
        return true;
    }
    /* Time at work was not spent listening. The samples of that time are still to be searched,
     * which goes several times faster than they came. */
    if (now > self->working_since) {
        end->waiting_since = now;
        self->exchange.deadline =
            fmax(self->exchange.deadline, now + (now - self->working_since) / 2);
    }
    self->working_since = NAN;
    return false;
}

static dsc_budget budget_of(const receiver *self, const dsc_packet_header *header)
{
    const dsc_profile *back = &dsc_profiles[header->profile];
    const double full = fmin(fmax(ANSWER_SECONDS * self->end.symbol_rate, SHORTEST_FULL_ANSWER),
                             DSC_LONGEST_ANSWER);
    /* In an outage, little is asked for in vain. */
    const double answer = full / (1 << (unsigned)fmin(self->exchange.misses, 5));
    const size_t exchange = dsc_burst_symbols(back, dsc_message_symbols(back, BITS_FOR_A_PIECE)) +
                            dsc_burst_symbols(&dsc_profiles[header->wanted], 0);
    return (dsc_budget){(size_t)answer, (double)exchange,
                        BITS_FOR_A_PIECE * (double)back->coded_in_three / 6};
}

/* While the last answer is being decoded it asks only once, and only for a good deal. */
static bool write_request(receiver *self, dsc_fields *at, dsc_packet_header *header)
{
    const bool is_ahead = dsc_collector_has_work(&self->collector);
    const dsc_budget budget = budget_of(self, header);
    if (is_ahead && (!self->may_ask_ahead || self->requested_symbols < budget.answer / 4))
        return false;
    self->may_ask_ahead = false;
    dsc_request *request = &self->request;
    size_t symbols = dsc_plan_request(&self->collector, budget, request);
    if (symbols == 0 || (is_ahead && symbols < budget.answer / 4))
        return false;
    request->of_fallback = self->end.report.fell_back;
    request->follows_miss = self->exchange.misses > 0;
    const dsc_fields empty = *at;
    while (!dsc_request_fields(at, dsc_harq_of(self->sealed.offer.scheme)->fields, request)) {
        symbols -= request->pieces[--request->count].symbols;
        *at = empty;
    }
    self->requested_symbols = symbols;
    const unsigned safe = dsc_end_wanted_profile(&self->end, true);
    if (symbols > LONG_ANSWER)
        header->wanted = (unsigned)fmin(fmin(header->wanted, safe), DSC_PROFILES - 2);
    return true;
}

static bool write_packet(receiver *self, double now, dsc_packet *packet)
{
    dsc_end *end = &self->end;
    const dsc_exchange *exchange = &self->exchange;
    dsc_packet_header header = {
        .kind = self->stage == ACCEPTING    ? DSC_ACCEPT
                : self->stage == REQUESTING ? DSC_REQUEST
                                            : DSC_VERDICT,
        .profile = dsc_exchange_profile(exchange, self->sender_wants),
        .wanted = dsc_exchange_profile(exchange,
                                       dsc_end_wanted_profile(end, self->stage == GIVING_VERDICT)),
        .connection = self->connection};
    dsc_fields at = dsc_fields_writing(end->message, sizeof end->message);
    if (header.kind == DSC_ACCEPT)
        dsc_accept_fields(&at, &(dsc_accept){self->call_sign, end->report.fell_back});
    else if (header.kind == DSC_VERDICT)
        dsc_verdict_fields(&at, &self->verdict);
    else if (!write_request(self, &at, &header))
        return false;
    header.length = at.used;

    const dsc_packet_header reply = {.kind = header.kind + 1,
                                     .profile = header.wanted,
                                     .length =
                                         header.kind == DSC_REQUEST ? self->requested_symbols : 0};
    header.sequence = dsc_exchange_open(
        &self->exchange, now, dsc_end_duration(end, &header) + dsc_end_duration(end, &reply));
    dsc_end_count(end, &header);
    if (reply.kind == DSC_ANSWER)
        dsc_end_count(end, &reply);
    *packet = (dsc_packet){.header = header, .bits = end->message};
    return true;
}

static const char *cause_of_silence(const receiver *self)
{
    if (isnan(self->end.first_heard))
        return "no sender was heard";
    return self->offer_bits > 0 ? "the sender fell silent, or no longer hears this end"
                                : "a sender calls, but does not hear this end";
}

static void keep_time(receiver *self, double now)
{
    dsc_end *end = &self->end;
    if (dsc_exchange_expire(&self->exchange, now, end->arriving_until)) {
        end->report.missed++;
        dsc_end_note_miss(end);
        dsc_access_contend(&end->access, now, self->exchange.misses);
    }
    const bool has_timed_out = dsc_end_has_timed_out(end, now) && now > end->arriving_until;
    const bool is_unheard = self->exchange.misses >= MOST_TRIES;
    if (self->stage == GIVING_VERDICT && (is_unheard || has_timed_out))
        leave(self);
    else if (has_timed_out)
        dsc_end_fail(end, cause_of_silence(self));
    else if (self->stage == ACCEPTING && self->offer_bits == 0 && is_unheard)
        self->stage = LISTENING;
}

static bool speak(dsc_end *end, double now, dsc_packet *packet)
{
    receiver *self = (receiver *)end;
    if (isnan(self->working_since))
        keep_time(self, now);
    if (dsc_has_ended(end) || self->stage == LISTENING || self->stage == OPENING ||
        self->exchange.is_open || !dsc_access_is_granted(&end->access, now, DSC_CONTENTION_SLOTS))
        return false;
    return write_packet(self, now, packet);
}

static void release(dsc_end *end)
{
    dsc_collector_release(&((receiver *)end)->collector);
}

static const dsc_end_calls calls = {judge, hear, speak, work, release};

dsc_status dsc_receiving_end_create(const dsc_station_settings *settings, dsc_store store,
                                    dsc_end **end)
{
    if (!store.open || !store.write || !store.commit)
        return DSC_FAIL(DSC_INVALID, "store must have all three functions");
    DSC_TRY(dsc_end_create(settings, &calls, sizeof(receiver), end));
    receiver *self = (receiver *)*end;
    self->store = store;
    self->decoding = (dsc_decoding){settings->threads, settings->fixed_point};
    self->working_since = NAN;
    dsc_exchange_init(&self->exchange);
    return DSC_OK;
}
