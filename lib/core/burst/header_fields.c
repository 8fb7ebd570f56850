#include "burst/header_fields.h"

#include "base/fail.h"
#include "codes/incremental/design.h"
#include "link/link_scheme.h"

#define AIR_VERSION 1
#define INCREMENTAL_FEEDBACK 6

/* Writes or reads, so that one list of fields serves both. The highest bit of each comes first. */
typedef struct {
    dsc_header_word word;
    int used;
    bool reading;
} cursor;

static uint64_t field(cursor *at, int width, uint64_t value)
{
    uint64_t read = 0;
    for (int bit = width - 1; bit >= 0; bit--, at->used++) {
        if (!at->reading)
            at->word.bits[at->used] = value >> bit & 1;
        read = read << 1 | at->word.bits[at->used];
    }
    return read;
}

static unsigned saturating_field(cursor *at, int width, unsigned value)
{
    return (unsigned)field(at, width, value >> width ? UINT64_MAX : value);
}

static uint64_t frame_field(cursor *at, int width, uint64_t value, uint64_t near_frame)
{
    const uint64_t modulus = UINT64_C(1) << width;
    const uint64_t lowest = near_frame > modulus / 2 ? near_frame - modulus / 2 : 0;
    return lowest + (field(at, width, value) - lowest) % modulus;
}

static size_t payload_step(dsc_burst_kind kind)
{
    return kind == DSC_INCREMENTAL_BURST ? 2 * DSC_PAYLOAD_STEP : DSC_PAYLOAD_STEP;
}

static void data_fields(cursor *at, uint64_t near_frame, dsc_burst *burst)
{
    dsc_header *header = &burst->header;
    const bool incremental = burst->kind == DSC_INCREMENTAL_BURST;
    const uint64_t behind = header->frame - header->oldest;
    header->scheme = incremental ? DSC_INCREMENTAL_LINK : DSC_DSTTCM_LINK;
    header->sequence = field(at, 10, header->sequence);
    header->mode = (dsc_link_mode)field(at, incremental ? 3 : 4, (uint64_t)header->mode);
    header->frame = frame_field(at, incremental ? 16 : 18, header->frame, near_frame);
    header->oldest = header->frame - field(at, 5, behind);
    if (incremental) {
        header->design = (unsigned)field(at, 4, header->design);
        header->start = (unsigned)field(at, 8, header->start);
        header->attempt = header->start > 0;
    } else {
        header->partial = field(at, 1, header->partial);
        header->attempt = saturating_field(at, 3, header->attempt);
        header->lag = saturating_field(at, 4, header->lag);
    }
    header->padded = field(at, 1, header->padded);
    header->bits = field(at, 20, header->bits);
    const size_t step = payload_step(burst->kind);
    burst->payload_symbols = step * field(at, incremental ? 16 : 17, burst->payload_symbols / step);
    header->symbols = burst->payload_symbols;
}

/* An incremental request is an amount, and is rounded up to a multiple of four marks. */
static void request_field(cursor *at, bool incremental, uint8_t *request)
{
    const unsigned value = *request == DSC_FRAME_RECEIVED ? 0 : *request;
    const uint64_t read =
        incremental ? 4 * saturating_field(at, 6, (value + 3) / 4) : field(at, 5, value);
    if (*request != DSC_FRAME_RECEIVED)
        *request = (uint8_t)read;
}

/* Besides what has been received, there is room for two requests: for the oldest frame, and for
 * the one that is answered. */
static void feedback_fields(cursor *at, uint64_t near_frame, dsc_feedback *feedback)
{
    const bool incremental = feedback->scheme == DSC_INCREMENTAL_LINK;
    const uint64_t ahead = feedback->frame - feedback->next_frame;
    feedback->sequence = field(at, 10, feedback->sequence);
    feedback->mode = (dsc_link_mode)field(at, incremental ? 3 : 4, (uint64_t)feedback->mode);
    feedback->next_frame = frame_field(at, incremental ? 9 : 18, feedback->next_frame, near_frame);
    for (int i = 0; i < DSC_MAX_WINDOW; i++)
        if (field(at, 1, feedback->requests[i] == DSC_FRAME_RECEIVED))
            feedback->requests[i] = DSC_FRAME_RECEIVED;
    request_field(at, incremental, &feedback->requests[0]);
    const uint64_t answered = field(at, 5, ahead < DSC_MAX_WINDOW ? ahead : 0);
    request_field(at, incremental, &feedback->requests[answered]);
    feedback->frame = feedback->next_frame + answered;
    if (incremental) {
        feedback->design = (unsigned)field(at, 4, feedback->design);
        feedback->size = (unsigned)field(at, 8, feedback->size);
    }
}

static void kind_field(cursor *at, dsc_burst *burst)
{
    const bool answers_increments =
        burst->kind == DSC_FEEDBACK_BURST && burst->feedback.scheme == DSC_INCREMENTAL_LINK;
    const uint64_t kind = field(at, 3, answers_increments ? INCREMENTAL_FEEDBACK : burst->kind);
    burst->kind = kind == INCREMENTAL_FEEDBACK ? DSC_FEEDBACK_BURST : (dsc_burst_kind)kind;
    burst->feedback.scheme = kind == INCREMENTAL_FEEDBACK ? DSC_INCREMENTAL_LINK : DSC_DSTTCM_LINK;
}

static bool all_fields(cursor *at, uint64_t near_frame, dsc_burst *burst)
{
    if (field(at, 3, AIR_VERSION) != AIR_VERSION)
        return false;
    kind_field(at, burst);
    burst->last = field(at, 1, burst->last);
    if (burst->kind == DSC_FEEDBACK_BURST)
        feedback_fields(at, near_frame, &burst->feedback);
    else
        data_fields(at, near_frame, burst);
    return true;
}

dsc_status dsc_burst_check(const dsc_burst *burst)
{
    const dsc_header *header = &burst->header;
    const bool empty = burst->last || burst->kind == DSC_FEEDBACK_BURST;
    DSC_TRY(dsc_check_range("kind", burst->kind, DSC_FEEDBACK_BURST, DSC_INCREMENTAL_BURST));
    DSC_TRY(dsc_check_range("symbols", (double)burst->payload_symbols, !empty,
                            empty ? 0 : DSC_MAX_PAYLOAD));
    if (burst->payload_symbols % payload_step(burst->kind) != 0)
        return DSC_FAIL(DSC_INVALID, "symbols must be a multiple of %zu",
                        payload_step(burst->kind));
    if (burst->kind == DSC_FEEDBACK_BURST)
        return dsc_check_link_mode(burst->feedback.scheme, burst->feedback.mode);
    const bool incremental = burst->kind == DSC_INCREMENTAL_BURST;
    DSC_TRY(
        dsc_check_link_mode(incremental ? DSC_INCREMENTAL_LINK : DSC_DSTTCM_LINK, header->mode));
    DSC_TRY(dsc_check_range("design", header->design, 0, DSC_DESIGNS - 1));
    DSC_TRY(dsc_check_range("start", header->start, 0, DSC_MARKS - 1));
    DSC_TRY(dsc_check_range("bits", (double)header->bits, header->mode != DSC_SILENT,
                            DSC_MAX_FRAME_BITS));
    return dsc_check_range("frame", (double)header->frame, (double)header->oldest,
                           (double)header->oldest + DSC_MAX_WINDOW - 1);
}

dsc_header_word dsc_header_pack(const dsc_burst *burst)
{
    cursor at = {.reading = false};
    dsc_burst copy = *burst;
    all_fields(&at, 0, &copy);
    return at.word;
}

dsc_header_verdict dsc_header_unpack(const dsc_header_word *word, uint64_t near_frame,
                                     dsc_burst *burst)
{
    cursor at = {.word = *word, .reading = true};
    *burst = (dsc_burst){0};
    if (!all_fields(&at, near_frame, burst))
        return DSC_HEADER_OTHER_VERSION;
    return dsc_burst_check(burst) == DSC_OK ? DSC_HEADER_GOOD : DSC_HEADER_IMPOSSIBLE;
}
