/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receiver of the sender-driven link. It reads each header, runs the HARQ window, and answers
 * each transmission with feedback. */
#include "broadcast/receiver.h"

#include "base/fail.h"
#include "broadcast/framing.h"
#include "broadcast/probe.h"
#include "codes/decoder.h"
#include "harq/window.h"

/* In frames. A header further ahead is taken to be from another stream. Accepting it would deliver
 * every frame in between as lost. */
#define LONGEST_GAP (1 << 18)
/* The reported throughput averages about 20 transmissions. It affects no decision. */
#define THROUGHPUT_MEMORY 0.95

struct dsc_receiver {
    dsc_pool pool;
    dsc_link_scheme scheme;
    dsc_window window;
    bool has_exact_side;
    uint64_t abandoned; /* the sender will not repeat any frame before this one */

    bool has_heard;
    uint64_t origin; /* the delivered number of the current sender's frame 0 */
    uint64_t stride, new_senders;
    dsc_header header;
    dsc_rv rv;

    double recent_bits, recent_symbols;
    dsc_receiver_counts counts;
};

static dsc_status init_window(dsc_receiver *receiver, const dsc_receiver_settings *settings)
{
    dsc_receiving_settings receiving = {
        .common = *settings,
        .codes = {.scheme = settings->scheme, .lengths.longest = settings->frame_bits},
        .processes = dsc_link_window((size_t)settings->frame_bits),
        .workers = 1};
    DSC_TRY(dsc_window_init(&receiver->window, &receiving, &receiver->pool));
    if (settings->scheme != DSC_NESTED_DSTTCM_LINK)
        return DSC_OK;
    /* A sender uses the paper's modes before its first feedback, and while one is forced. */
    receiving.common.scheme = receiving.codes.scheme = DSC_DSTTCM_LINK;
    receiving.common.modulation = NULL;
    return dsc_window_add_scheme(&receiver->window, &receiving, &receiver->pool);
}

dsc_status dsc_receiver_create(const dsc_receiver_settings *settings, dsc_receiver **receiver)
{
    DSC_TRY(dsc_check_frame_bits(settings->frame_bits));
    dsc_pool pool = {0};
    dsc_receiver *made = DSC_TAKE(&pool, dsc_receiver, 1);
    if (!made)
        return dsc_pool_status(&pool);
    *made = (dsc_receiver){.pool = pool,
                           .scheme = settings->scheme,
                           .has_exact_side = settings->exact_side,
                           .stride = 1};
    const dsc_status status = init_window(made, settings);
    if (status == DSC_OK)
        *receiver = made;
    else
        dsc_receiver_destroy(made);
    return status;
}

void dsc_receiver_destroy(dsc_receiver *receiver)
{
    if (!receiver)
        return;
    dsc_window_release(&receiver->window);
    dsc_pool_release(receiver->pool);
}

size_t dsc_receiver_most_symbols(const dsc_receiver *receiver)
{
    const dsc_window *window = &receiver->window;
    dsc_rv longest = dsc_framing_of(window->scheme)->longest(window->scheme, window->frame_bits);
    window->receiving->measure(window->state, &longest);
    return longest.symbols > DSC_PROBE_SYMBOLS ? longest.symbols : DSC_PROBE_SYMBOLS;
}

size_t dsc_receiver_symbols(const dsc_receiver *receiver)
{
    return receiver->header.symbols;
}

const dsc_header *dsc_receiver_header(const dsc_receiver *receiver)
{
    return &receiver->header;
}

void dsc_receiver_set_stride(dsc_receiver *receiver, uint64_t frames)
{
    receiver->stride = frames;
}

uint64_t dsc_receiver_new_senders(const dsc_receiver *receiver)
{
    return receiver->new_senders;
}

static dsc_status check_header(const dsc_receiver *receiver, const dsc_header *header)
{
    const dsc_window *window = &receiver->window;
    if (header->scheme != receiver->scheme && dsc_usual_form_of(header->scheme) != receiver->scheme)
        return DSC_FAIL(DSC_INVALID, "it was sent with another scheme");
    DSC_TRY(dsc_check_link_mode(header->scheme, header->mode));
    if (header->mode != DSC_SILENT && !header->padded && header->bits != window->frame_bits)
        return DSC_FAIL(DSC_INVALID, "it was sent with frame_bits %zu, and the receiver has %zu",
                        header->bits, window->frame_bits);
    DSC_TRY(dsc_check_range("bits", (double)header->bits, header->mode != DSC_SILENT,
                            (double)window->frame_bits));
    DSC_TRY(dsc_check_range("oldest", (double)header->oldest, 0,
                            (double)window->next - (double)receiver->origin + LONGEST_GAP));
    DSC_TRY(dsc_check_range("frame", (double)header->frame, (double)header->oldest,
                            (double)(header->oldest + window->processes - 1)));
    if (header->partial && header->mode == DSC_SILENT)
        return DSC_FAIL(DSC_INVALID, "a probe cannot be partial");
    return DSC_OK;
}

/* Detects a restarted or new sender: `oldest` has gone backwards or, while that is still 0, the
 * sequence number has. Treating its frames as duplicates would acknowledge data never delivered. */
static bool is_from_new_sender(const dsc_receiver *receiver, const dsc_header *header)
{
    const uint64_t back = (receiver->header.sequence - header->sequence) % DSC_SEQUENCE_MODULUS;
    const bool counts_back = receiver->has_heard && back > 0 && back < DSC_SEQUENCE_MODULUS / 2;
    return receiver->origin + header->oldest < receiver->abandoned ||
           (header->oldest == 0 && counts_back);
}

static void follow_new_sender(dsc_receiver *receiver)
{
    const uint64_t unheard = dsc_receiver_next_new_frame(receiver);
    const uint64_t end = unheard > receiver->abandoned ? unheard : receiver->abandoned;
    receiver->origin = (end + receiver->stride - 1) / receiver->stride * receiver->stride;
    receiver->new_senders++;
}

/* Turns the window to the scheme of that header, or back. */
static void turn_for(dsc_receiver *receiver, const dsc_header *header)
{
    if (header->scheme != receiver->scheme)
        dsc_window_turn(&receiver->window);
}

static dsc_status read_rv(const dsc_window *window, const dsc_header *header, dsc_rv *rv)
{
    DSC_TRY(dsc_framing_of(window->scheme)->read_header(window->frame_bits, header, rv));
    return window->receiving->measure(window->state, rv);
}

dsc_status dsc_receiver_announce_from(dsc_receiver *receiver, const dsc_header *header,
                                      bool is_new_sender)
{
    DSC_TRY(check_header(receiver, header));
    dsc_rv rv = {.bits = header->bits, .symbols = DSC_PROBE_SYMBOLS};
    if (header->mode != DSC_SILENT) {
        turn_for(receiver, header);
        const dsc_status status = read_rv(&receiver->window, header, &rv);
        turn_for(receiver, header);
        DSC_TRY(status);
    }

    if ((is_new_sender && receiver->has_heard) || is_from_new_sender(receiver, header))
        follow_new_sender(receiver);
    receiver->has_heard = true;
    receiver->header = *header;
    receiver->header.symbols = rv.symbols;
    receiver->header.frame = rv.frame = receiver->origin + header->frame;
    receiver->header.oldest = receiver->abandoned = receiver->origin + header->oldest;
    receiver->rv = rv;
    return DSC_OK;
}

dsc_status dsc_receiver_announce(dsc_receiver *receiver, const dsc_header *header)
{
    return dsc_receiver_announce_from(receiver, header, false);
}

uint64_t dsc_receiver_next_new_frame(const dsc_receiver *receiver)
{
    const dsc_window *window = &receiver->window;
    return window->begun > window->next ? window->begun : window->next;
}

/* Plans the frame's next RV in `rv`, and returns that, or NULL if it is better to wait. Feedback
 * goes out after every transmission anyway, so another round of it has no price. */
static const dsc_rv *plan(const dsc_receiver *receiver, uint64_t frame, const dsc_reception *side,
                          dsc_rv *rv)
{
    const bool has_side = receiver->has_exact_side && side && side->side_count > 0;
    const dsc_rv_constraints constraints = {
        .side = has_side ? side : NULL, .forecast = {NAN, 0}, .room = SIZE_MAX, .may_pause = true};
    *rv = (dsc_rv){.frame = frame, .bits = receiver->window.frame_bits};
    return dsc_window_plan(&receiver->window, constraints, rv) ? rv : NULL;
}

void dsc_receiver_foresee(const dsc_receiver *receiver, const dsc_reception *side,
                          dsc_feedback *feedback)
{
    const dsc_window *window = &receiver->window;
    dsc_rv rv;
    const dsc_amc_command command =
        dsc_framing_of(window->scheme)
            ->command(window->frame_bits,
                      plan(receiver, dsc_receiver_next_new_frame(receiver), side, &rv));
    feedback->mode = command.mode;
    const dsc_rate_compatible *family = window->scheme->family;
    /* Even a command for silence has a design, since that names the scheme on the air. */
    feedback->design = family && command.mode == DSC_SILENT ? family->first_design : command.design;
    feedback->size = command.size;
    feedback->shaped = command.shaped;
}

static dsc_feedback make_feedback(const dsc_receiver *receiver)
{
    const dsc_window *window = &receiver->window;
    uint64_t wanted = window->next;
    while (dsc_window_is_decoded(window, wanted))
        wanted++;
    dsc_feedback feedback = {.sequence = receiver->header.sequence,
                             .frame = receiver->header.frame - receiver->origin,
                             .next_frame = wanted - receiver->origin,
                             .scheme = receiver->scheme};
    dsc_receiver_foresee(receiver, NULL, &feedback);
    for (uint64_t number = wanted; number < window->begun; number++) {
        const dsc_delivery *frame = dsc_window_frame(window, number);
        uint8_t *request = &feedback.requests[number - wanted];
        dsc_rv rv;
        if (frame->report.crc_ok)
            *request = DSC_FRAME_RECEIVED;
        else if (frame->attempts > 0)
            *request = dsc_framing_of(window->scheme)
                           ->request(window->frame_bits, dsc_window_awaits_side(window, number)
                                                             ? NULL
                                                             : plan(receiver, number, NULL, &rv));
    }
    return feedback;
}

static void measure_throughput(dsc_receiver *receiver, size_t bits)
{
    const size_t symbols = dsc_receiver_symbols(receiver);
    receiver->recent_bits = THROUGHPUT_MEMORY * receiver->recent_bits + (double)bits;
    receiver->recent_symbols = THROUGHPUT_MEMORY * receiver->recent_symbols + (double)symbols;
    receiver->counts.throughput = receiver->recent_bits / receiver->recent_symbols;
}

static dsc_report decode_rv(dsc_receiver *receiver, dsc_reception reception)
{
    const dsc_rv *rv = &receiver->rv;
    dsc_delivery *frame = dsc_window_frame(&receiver->window, rv->frame);
    if (frame->attempts == 0) {
        frame->mode = receiver->header.mode;
        frame->scheme = receiver->header.scheme;
    }
    turn_for(receiver, &receiver->header);
    dsc_window_refine_gains(&receiver->window, rv, rv->symbols, (dsc_noise_estimate){0},
                            &reception);
    dsc_window_begin_try(&receiver->window, *rv, reception);
    dsc_window_finish_tries(&receiver->window);
    turn_for(receiver, &receiver->header);
    return frame->report;
}

dsc_status dsc_receiver_take(dsc_receiver *receiver, const dsc_reception *reception,
                             dsc_report *report, dsc_feedback *feedback)
{
    const dsc_header *header = &receiver->header;
    const dsc_window *window = &receiver->window;
    if (dsc_receiver_is_ready(receiver))
        return DSC_FAIL(DSC_INVALID, "a frame is ready, and must be delivered first");
    DSC_TRY(dsc_check_reception(reception, window->frame_bits));

    if (header->mode == DSC_SILENT) {
        *report = dsc_probe_measure(reception);
        window->receiving->observe_probe(window->state, header->symbols, header->lag, report);
    } else if (dsc_window_is_decoded(window, header->frame)) {
        receiver->counts.duplicates++;
        *report = (dsc_report){.crossover = NAN, .noise_power = NAN, .snr_db = NAN};
    } else {
        *report = decode_rv(receiver, *reception);
        if (header->scheme != receiver->scheme)
            window->receiving->observe_probe(window->state, header->symbols, header->lag, report);
    }
    measure_throughput(receiver, report->crc_ok ? header->bits : 0);
    *feedback = make_feedback(receiver);
    return DSC_OK;
}

void dsc_receiver_close(dsc_receiver *receiver)
{
    if (receiver->abandoned < receiver->window.begun)
        receiver->abandoned = receiver->window.begun;
}

bool dsc_receiver_is_ready(const dsc_receiver *receiver)
{
    const uint64_t next = receiver->window.next;
    return next < receiver->abandoned || dsc_window_is_decoded(&receiver->window, next);
}

dsc_delivery dsc_receiver_deliver(dsc_receiver *receiver, const dsc_reception *side)
{
    dsc_delivery delivery = dsc_window_deliver(&receiver->window, side);
    if (delivery.attempts == 0)
        delivery.scheme = receiver->scheme;
    receiver->counts.frames_delivered++;
    receiver->counts.frames_lost += !delivery.report.crc_ok;
    return delivery;
}

const dsc_receiver_counts *dsc_receiver_counts_of(const dsc_receiver *receiver)
{
    return &receiver->counts;
}
