/* Increments add up as odds on the coded rows, and the frame is decoded afresh after each. */
#include "base/fail.h"
#include "codes/decoder.h"
#include "link/dsttcm/selector.h"
#include "link/incremental/channel_outlook.h"
#include "link/incremental/demand.h"
#include "link/incremental/increments.h"
#include "link/link_scheme.h"
#include "mapping/demapper.h"
#include "model/correlation.h"
#include "model/entropy.h"

#define ROWS_AT_ONCE 64
#define WIDEST_VARIANCE 0.04
#define LEAST_VARIANCE 1e-5

/* With this much for each source bit, a frame that fails was misled, as by another sender. */
#define AMPLE_INFORMATION 4

typedef struct {
    dsc_heard_rows heard; /* it has no graph while nothing is kept */
    dsc_progress progress;
    bool awaits_side;
} open_frame;

typedef struct {
    dsc_increments increments;
    dsc_decoder *decoder;
    dsc_isa isa;
    const dsc_selector *selector;
    bool exact_side;
    dsc_row *likelihoods, *side;
    dsc_expectation expected;
    dsc_channel_outlook outlook;
    dsc_demand demand;
    open_frame open[DSC_MAX_WINDOW];
} receiving;

static dsc_status init(void *state, const dsc_receiver_settings *settings, dsc_pool *pool)
{
    receiving *self = state;
    unsigned fixed_bits = 0;
    if (settings->modulation)
        DSC_TRY(dsc_modulation_from_name(settings->modulation, &fixed_bits));
    if (dsc_selector_policy(settings->selector) == DSC_PAPER_POLICY)
        return DSC_FAIL(DSC_INVALID, "the paper's policy goes with the dsttcm scheme");
    DSC_TRY(dsc_choose_isa(&self->isa));
    DSC_TRY(dsc_increments_init(&self->increments, settings->frame_bits, pool));
    const dsc_code *code = self->increments.code;
    dsc_decoder_settings decoding = dsc_decoder_defaults(code);
    decoding.crossover = settings->exact_side ? 0 : DSC_ESTIMATE;
    DSC_TRY(dsc_decoder_create(code, &decoding, &self->decoder));

    self->selector = settings->selector;
    self->exact_side = settings->exact_side;
    self->expected = (dsc_expectation){dsc_first_correlation(), WIDEST_VARIANCE};
    self->likelihoods = DSC_TAKE(pool, dsc_row, (size_t)ROWS_AT_ONCE * DSC_MAX_POINTS);
    self->side = DSC_TAKE(pool, dsc_row, code->layout.slots);
    for (size_t i = 0; i < dsc_link_window(code->frame_bits); i++)
        dsc_heard_rows_allocate(&self->open[i].heard, code->layout.slots, pool);
    dsc_outlook_init(&self->outlook, fixed_bits);
    return DSC_OK;
}

static void release(void *state)
{
    const receiving *self = state;
    dsc_decoder_destroy(self->decoder);
    dsc_code_destroy(self->increments.code);
}

static size_t most_symbols(const void *state)
{
    return ((const receiving *)state)->increments.most_symbol_rows * DSC_LANES;
}

static dsc_status count_symbols(const void *state, const dsc_header *header, size_t *symbols)
{
    DSC_TRY(dsc_check_range("design", header->design, 0, DSC_DESIGNS - 1));
    DSC_TRY(dsc_check_range("start", header->start, 0, DSC_MARKS - 1));
    DSC_TRY(dsc_check_range("symbols", (double)header->symbols, 1, (double)most_symbols(state)));
    if (header->symbols % DSC_LANES != 0)
        return DSC_FAIL(DSC_INVALID, "symbols must be a multiple of %d", DSC_LANES);
    *symbols = header->symbols;
    return DSC_OK;
}

static dsc_report hear(receiving *self, const dsc_heard_rows *heard, const dsc_header *header,
                       const dsc_reception *reception)
{
    const dsc_demapper_kernels *demapper = DSC_KERNELS_FOR(dsc_demapper, self->isa);
    const unsigned bits = (unsigned)header->mode;
    const dsc_constellation constellation = dsc_gray(bits);
    const dsc_observation whole = {&constellation, reception->symbols, reception->gains,
                                   header->symbols / DSC_LANES};
    dsc_report report = {.noise_power = dsc_outlook_pool_noise(&self->outlook,
                                                               dsc_estimate_noise(&whole, demapper),
                                                               header->symbols)};

    dsc_power_sum gains = {0};
    for (size_t done = 0; done < whole.rows; done += ROWS_AT_ONCE) {
        const size_t rows = whole.rows - done < ROWS_AT_ONCE ? whole.rows - done : ROWS_AT_ONCE;
        const dsc_observation part = {&constellation, whole.symbols + done * DSC_LANES,
                                      whole.gains ? whole.gains + done * DSC_LANES : NULL, rows};
        const dsc_power_sum more =
            demapper->demap(&part, NULL, (float)report.noise_power, self->likelihoods);
        gains = (dsc_power_sum){gains.sum + more.sum, gains.sum_of_squares + more.sum_of_squares,
                                gains.usable + more.usable};
        const size_t first = dsc_rows_at_mark(&self->increments, header->start) + done * bits;
        dsc_hear_stretch(heard, (dsc_stretch){first, rows, bits}, self->likelihoods, self->isa);
    }
    dsc_describe_channel(&gains, &report);
    report.erased_symbols = header->symbols - (size_t)gains.usable;
    dsc_outlook_observe(&self->outlook, &report, header->symbols);
    return report;
}

static double entropy_of(const receiving *self, const dsc_reception *side, double correlation)
{
    dsc_decoder_side_values(self->decoder, side, self->side);
    return DSC_KERNELS_FOR(dsc_correlation, self->isa)
        ->entropy(self->side, self->increments.code->layout.slots, (float)correlation);
}

static void expect_more_like(receiving *self, double correlation)
{
    dsc_expectation *expected = &self->expected;
    const double miss = self->demand.frames > 0 ? correlation - expected->correlation : 0.02;
    const double weight = self->demand.frames > 0 ? 0.4 : 1;
    expected->correlation = correlation - (1 - weight) * miss;
    expected->variance += weight * (miss * miss + LEAST_VARIANCE - expected->variance);
}

static void decode_heard(receiving *self, open_frame *frame, const dsc_reception *reception,
                         uint8_t *bits, dsc_report *report)
{
    dsc_progress *progress = &frame->progress;
    const double frame_bits = (double)self->increments.code->frame_bits;
    dsc_incremental_decode_from(dsc_decoder_scheme_state(self->decoder), &frame->heard);
    /* Each failure makes it likelier that this frame is unlike those before. */
    dsc_expectation expected = self->expected;
    expected.variance =
        fmin(expected.variance * pow(3, fmin(progress->failures, 20)), WIDEST_VARIANCE);
    dsc_decoder_decode_heard(self->decoder, reception, expected, bits, report);
    const double correlation = self->exact_side ? 1 : dsc_correlation_of(report->crossover);
    progress->entropy = entropy_of(self, reception, correlation);
    progress->is_entropy_known = self->exact_side || reception->side_count == 0;
    if (report->crc_ok) {
        expect_more_like(self, correlation);
        dsc_demand_learn(&self->demand, progress, 1 - (double)reception->padding / frame_bits);
        return;
    }
    progress->failed_with = progress->information;
    if (progress->information > 0.9 * progress->entropy || !progress->is_entropy_known)
        progress->failures++;
    if (progress->information > AMPLE_INFORMATION * frame_bits + 1000)
        frame->heard.graph = NULL;
}

static dsc_report decode(void *state, size_t place, const dsc_header *header,
                         const dsc_reception *reception, uint8_t *bits)
{
    receiving *self = state;
    open_frame *frame = &self->open[place];
    const dsc_incremental_graph *graph = &self->increments.graphs[header->design];
    if (frame->heard.graph != graph) {
        dsc_heard_rows_start(&frame->heard, graph);
        frame->progress = (dsc_progress){.design = header->design, .bits = (double)header->bits};
    }
    const unsigned long float_mode = dsc_flush_denormals();
    dsc_report report = hear(self, &frame->heard, header, reception);
    frame->progress.information = dsc_heard_information(&frame->heard, self->isa);
    frame->awaits_side = self->exact_side && reception->side_count == 0;
    if (!frame->awaits_side)
        decode_heard(self, frame, reception, bits, &report);
    dsc_restore_float_mode(float_mode);
    return report;
}

static void hear_probe(void *state, const dsc_header *header, const dsc_report *report)
{
    dsc_outlook_observe(&((receiving *)state)->outlook, report, header->symbols);
}

static dsc_prospect prospect_of(const receiving *self)
{
    return dsc_outlook_prospect(&self->outlook, dsc_selector_margin(self->selector));
}

static uint8_t size_for(const receiving *self, double information, dsc_prospect prospect)
{
    const unsigned mark =
        dsc_nearest_mark(&self->increments, information / prospect.capacity / DSC_LANES);
    return (uint8_t)(mark < 1 ? 1 : mark < DSC_FRAME_RECEIVED ? mark : DSC_FRAME_RECEIVED - 1);
}

static uint8_t request(const void *state, size_t place)
{
    const receiving *self = state;
    const open_frame *frame = &self->open[place];
    if (!frame->heard.graph)
        return size_for(self, frame->progress.entropy, prospect_of(self));
    return size_for(self, frame->awaits_side ? 0 : dsc_demand_more(&self->demand, &frame->progress),
                    prospect_of(self));
}

static dsc_order order(const void *state, const dsc_reception *side)
{
    const receiving *self = state;
    const bool first_try = dsc_selector_policy(self->selector) == DSC_FIRST_TRY;
    const dsc_prospect prospect = prospect_of(self);
    const bool dense = prospect.capacity > DSC_DENSE_CAPACITY;
    const double frame_bits = (double)self->increments.code->frame_bits;
    const bool foreseen = self->exact_side && side && side->side_count > 0;
    if (!foreseen && (self->exact_side || self->demand.frames == 0))
        return (dsc_order){(int)prospect.symbol_bits, false, dsc_design_for(NAN, dense),
                           size_for(self, frame_bits / (self->exact_side ? 64 : 8), prospect)};

    const double entropy =
        foreseen ? entropy_of(self, side, 1) : dsc_demand_entropy(&self->demand, first_try);
    const double at_worst = foreseen ? entropy : dsc_demand_entropy(&self->demand, true);
    const double planned = sqrt(entropy * at_worst) / frame_bits;
    const unsigned design = dsc_design_for(dsc_crossover_of_entropy(planned), dense);
    const double information = dsc_demand_first(&self->demand, design, entropy, first_try);
    return (dsc_order){(int)prospect.symbol_bits, false, design,
                       size_for(self, information, prospect)};
}

static void forget(void *state, size_t place)
{
    ((receiving *)state)->open[place].heard.graph = NULL;
}

const dsc_receiving dsc_incremental_receiving = {
    sizeof(receiving), init,    release, most_symbols, count_symbols, decode,
    hear_probe,        request, order,   forget};
