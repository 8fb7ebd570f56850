#include <gnuradio/dsc/core/link.h>

#include "base/fail.h"
#include "codes/decoder.h"
#include "link/link_scheme.h"
#include "link/probe.h"

/* A header that is further ahead than this belongs to another stream. */
#define LONGEST_GAP (1 << 18)
#define THROUGHPUT_MEMORY 0.95

typedef struct {
    dsc_delivery so_far;
    uint8_t *bits;
} open_frame;

struct dsc_receiver {
    dsc_pool pool;
    dsc_link_scheme scheme;
    const dsc_receiving *receiving;
    void *state;

    size_t frame_bits, window;
    open_frame open[DSC_MAX_WINDOW];
    uint64_t abandoned; /* no frame before this one will come again */
    uint64_t begun;     /* none from this one on has been heard */
    dsc_header header;

    double recent_bits, recent_symbols;
    dsc_receiver_counts counts;
};

static dsc_status init(dsc_receiver *receiver, const dsc_receiver_settings *settings)
{
    DSC_TRY(dsc_check_link_mode(settings->scheme, DSC_SILENT));
    receiver->scheme = settings->scheme;
    receiver->receiving =
        settings->scheme == DSC_DSTTCM_LINK ? &dsc_dsttcm_receiving : &dsc_incremental_receiving;
    receiver->state = dsc_pool_take(&receiver->pool, 1, receiver->receiving->size);
    DSC_TRY(dsc_pool_status(&receiver->pool));
    DSC_TRY(receiver->receiving->init(receiver->state, settings, &receiver->pool));
    receiver->frame_bits = (size_t)settings->frame_bits;
    receiver->window = dsc_link_window(receiver->frame_bits);
    for (size_t i = 0; i < receiver->window; i++)
        receiver->open[i].bits = DSC_TAKE(&receiver->pool, uint8_t, receiver->frame_bits);
    return dsc_pool_status(&receiver->pool);
}

dsc_status dsc_receiver_create(const dsc_receiver_settings *settings, dsc_receiver **receiver)
{
    dsc_pool pool = {0};
    dsc_receiver *made = DSC_TAKE(&pool, dsc_receiver, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    const dsc_status status = init(made, settings);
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
    if (receiver->state)
        receiver->receiving->release(receiver->state);
    dsc_pool_release(receiver->pool);
}

size_t dsc_receiver_most_symbols(const dsc_receiver *receiver)
{
    const size_t most = receiver->receiving->most_symbols(receiver->state);
    return most > DSC_PROBE_SYMBOLS ? most : DSC_PROBE_SYMBOLS;
}

size_t dsc_receiver_symbols(const dsc_receiver *receiver)
{
    return receiver->header.symbols;
}

static uint64_t next_to_deliver(const dsc_receiver *receiver)
{
    return receiver->counts.frames_delivered;
}

dsc_status dsc_receiver_announce(dsc_receiver *receiver, const dsc_header *header)
{
    if (header->scheme != receiver->scheme)
        return DSC_FAIL(DSC_INVALID, "it was sent with another scheme");
    DSC_TRY(dsc_check_link_mode(header->scheme, header->mode));
    if (header->mode != DSC_SILENT && !header->padded && header->bits != receiver->frame_bits)
        return DSC_FAIL(DSC_INVALID, "it was sent with frame_bits %zu, and the receiver has %zu",
                        header->bits, receiver->frame_bits);
    DSC_TRY(dsc_check_range("bits", (double)header->bits, header->mode != DSC_SILENT,
                            (double)receiver->frame_bits));
    DSC_TRY(dsc_check_range("oldest", (double)header->oldest, 0,
                            (double)(next_to_deliver(receiver) + LONGEST_GAP)));
    DSC_TRY(dsc_check_range("frame", (double)header->frame, (double)header->oldest,
                            (double)(header->oldest + receiver->window - 1)));
    if (header->partial && header->mode == DSC_SILENT)
        return DSC_FAIL(DSC_INVALID, "a probe cannot be partial");
    size_t symbols = DSC_PROBE_SYMBOLS;
    if (header->mode != DSC_SILENT)
        DSC_TRY(receiver->receiving->count_symbols(receiver->state, header, &symbols));
    receiver->header = *header;
    receiver->header.symbols = symbols;
    if (receiver->abandoned < header->oldest)
        receiver->abandoned = header->oldest;
    return DSC_OK;
}

static bool is_decoded(const dsc_receiver *receiver, uint64_t frame)
{
    const uint64_t next = next_to_deliver(receiver);
    return frame < next || (frame < next + receiver->window &&
                            receiver->open[frame % receiver->window].so_far.report.crc_ok);
}

static dsc_report decode_attempt(dsc_receiver *receiver, dsc_reception reception)
{
    const dsc_header *header = &receiver->header;
    open_frame *frame = &receiver->open[header->frame % receiver->window];
    reception.padding = receiver->frame_bits - header->bits;

    frame->so_far.report = receiver->receiving->decode(
        receiver->state, header->frame % receiver->window, header, &reception, frame->bits);
    if (frame->so_far.attempts++ == 0)
        frame->so_far.mode = header->mode;
    frame->so_far.count = header->bits;
    frame->so_far.symbols += dsc_receiver_symbols(receiver);
    if (receiver->begun <= header->frame)
        receiver->begun = header->frame + 1;
    return frame->so_far.report;
}

uint64_t dsc_receiver_next_new_frame(const dsc_receiver *receiver)
{
    return receiver->begun > next_to_deliver(receiver) ? receiver->begun
                                                       : next_to_deliver(receiver);
}

void dsc_receiver_foresee(const dsc_receiver *receiver, const dsc_reception *side,
                          dsc_feedback *feedback)
{
    const dsc_order order = receiver->receiving->order(receiver->state, side);
    feedback->mode = order.mode;
    feedback->design = order.design;
    feedback->size = order.size;
}

static dsc_feedback make_feedback(const dsc_receiver *receiver)
{
    dsc_feedback feedback = {.sequence = receiver->header.sequence,
                             .frame = receiver->header.frame,
                             .next_frame = next_to_deliver(receiver),
                             .scheme = receiver->scheme};
    dsc_receiver_foresee(receiver, NULL, &feedback);
    while (is_decoded(receiver, feedback.next_frame))
        feedback.next_frame++;
    for (uint64_t number = feedback.next_frame; number < receiver->begun; number++) {
        const open_frame *frame = &receiver->open[number % receiver->window];
        uint8_t *request = &feedback.requests[number - feedback.next_frame];
        if (frame->so_far.report.crc_ok)
            *request = DSC_FRAME_RECEIVED;
        else if (frame->so_far.attempts > 0)
            *request = receiver->receiving->request(receiver->state, number % receiver->window);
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

dsc_status dsc_receiver_take(dsc_receiver *receiver, const dsc_reception *reception,
                             dsc_report *report, dsc_feedback *feedback)
{
    const dsc_header *header = &receiver->header;
    if (dsc_receiver_is_ready(receiver))
        return DSC_FAIL(DSC_INVALID, "a frame is ready, and must be delivered first");
    DSC_TRY(dsc_check_reception(reception, receiver->frame_bits));

    if (header->mode != DSC_SILENT && is_decoded(receiver, header->frame)) {
        receiver->counts.duplicates++;
        *report = (dsc_report){.crossover = NAN, .noise_power = NAN, .snr_db = NAN};
    } else if (header->mode == DSC_SILENT) {
        *report = dsc_probe_measure(reception);
        receiver->receiving->hear_probe(receiver->state, header, report);
    } else {
        *report = decode_attempt(receiver, *reception);
    }
    measure_throughput(receiver, report->crc_ok ? header->bits : 0);
    *feedback = make_feedback(receiver);
    return DSC_OK;
}

void dsc_receiver_close(dsc_receiver *receiver)
{
    if (receiver->abandoned < receiver->begun)
        receiver->abandoned = receiver->begun;
}

bool dsc_receiver_is_ready(const dsc_receiver *receiver)
{
    const uint64_t next = next_to_deliver(receiver);
    return next < receiver->abandoned || is_decoded(receiver, next);
}

static void guess_from_side(uint8_t *bits, size_t count, const dsc_reception *side)
{
    for (size_t i = 0; i < count; i++) {
        if (i < side->side_count && side->side_soft)
            bits[i] = side->side_soft[i] > 0;
        else
            bits[i] = i < side->side_count && side->side_bits ? side->side_bits[i] & 1 : 0;
    }
}

dsc_delivery dsc_receiver_deliver(dsc_receiver *receiver, const dsc_reception *side)
{
    open_frame *frame = &receiver->open[next_to_deliver(receiver) % receiver->window];
    dsc_delivery delivery = frame->so_far;
    delivery.frame = receiver->counts.frames_delivered++;
    delivery.bits = frame->bits;
    if (delivery.attempts == 0) {
        delivery.count = receiver->frame_bits;
        delivery.report = (dsc_report){.crossover = NAN, .noise_power = NAN, .snr_db = NAN};
        guess_from_side(frame->bits, delivery.count, side);
    }
    receiver->counts.frames_lost += !delivery.report.crc_ok;
    frame->so_far = (dsc_delivery){0};
    receiver->receiving->forget(receiver->state, delivery.frame % receiver->window);
    return delivery;
}

const dsc_receiver_counts *dsc_receiver_counts_of(const dsc_receiver *receiver)
{
    return &receiver->counts;
}
