/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/signal/signal_predictor.h"

#include "channel/limit.h"
#include "sources/signal/neighbours.h"

#include <math.h>
#include <string.h>

/* Neighbours are chosen from the seeds, and once more when there are four times the samples. */
#define SECOND_CHOICE_LEVEL 2
#define DRAWN_SAMPLES 2048
/* How far off a forecast is, by a model that has learned on this level and by one that has not. */
#define MODEL_DEVIATION 0.02
#define DEVIATION_ACROSS_LEVELS 0.15

/* A fifth of a millisecond, which is worth waking a thread for. */
#define FEWEST_SHARED_SAMPLES 1024

typedef dsc_signal_predictor predictor_state;

static long channels_of(const predictor_state *self)
{
    return self->content->shape.format.channels;
}

dsc_status dsc_signal_predictor_init(dsc_signal_predictor *predictor, const dsc_content *content,
                                     dsc_pool *pool)
{
    const size_t length = dsc_longest_signal_block(content);
    const size_t widened = length + 2 * (size_t)DSC_LONGEST_SIGNAL_DELAY;
    const size_t channels = (size_t)content->shape.format.channels;
    dsc_bit_llrs_prepare();
    predictor->content = content;
    for (dsc_track *track = predictor->tracks; track < predictor->tracks + channels; track++) {
        track->levels = DSC_TAKE(pool, double, length);
        track->misses = DSC_TAKE(pool, float, length);
        track->activity = DSC_TAKE(pool, float, length);
        for (int i = 0; i < DSC_TRACK_NEIGHBOURS; i++)
            track->neighbours[i].levels = DSC_TAKE(pool, double, length);
        track->shape.top = content->ranges[track - predictor->tracks].top;
    }
    predictor->ratios = dsc_pool_take(pool, length * channels, 32 * sizeof(float));
    predictor->bits = dsc_pool_take(pool, length * channels, 32);
    predictor->guesses = DSC_TAKE(pool, dsc_guess, length * channels);
    predictor->known = DSC_TAKE(pool, uint32_t, length * channels);
    predictor->samples = DSC_TAKE(pool, uint32_t, widened * channels);
    predictor->candidate = DSC_TAKE(pool, double, widened);
    predictor->scratch = DSC_TAKE(pool, float, widened);
    return dsc_pool_status(pool);
}

/* Its channel of the same number, for each of the open group. */
static void consider_side(predictor_state *self, dsc_reader side, size_t stride)
{
    const dsc_content *content = self->content;
    const dsc_signal_digit *digit = &self->digit;
    const size_t channels = (size_t)channels_of(self);
    const size_t instant = channels * (size_t)content->shape.format.depth / 8;
    const size_t before =
        digit->start < DSC_LONGEST_SIGNAL_DELAY ? digit->start : DSC_LONGEST_SIGNAL_DELAY;
    const size_t held = dsc_read_some(side, (digit->start - before) * instant,
                                      (before + digit->length + DSC_LONGEST_SIGNAL_DELAY) * instant,
                                      self->samples) /
                        instant;
    for (long at = digit->group; held > before && at < channels_of(self); at += digit->groups) {
        for (size_t i = 0; i < held; i++)
            self->candidate[i] = dsc_signal_level(&content->shape, content->ranges[at],
                                                  self->samples, i * channels + (size_t)at);
        dsc_consider_neighbour(&self->tracks[at], stride,
                               (dsc_candidate){self->candidate, before, held}, self->scratch);
    }
}

/* From the sides, and from a few of the channels of earlier groups: those that lie nearest. */
static void choose_neighbours(predictor_state *self, size_t stride)
{
    enum { NEAR_CHANNELS = 12 };
    const dsc_signal_digit *digit = &self->digit;
    for (long at = digit->group; at < channels_of(self); at += digit->groups) {
        self->tracks[at].neighbour_count = 0;
        for (long other = at > NEAR_CHANNELS ? at - NEAR_CHANNELS : 0;
             other < channels_of(self) && other <= at + NEAR_CHANNELS; other++)
            if (other % digit->groups < digit->group)
                dsc_consider_neighbour(
                    &self->tracks[at], stride,
                    (dsc_candidate){self->tracks[other].levels, 0, digit->length}, self->scratch);
    }
    for (size_t i = 0; i < self->sides.count; i++)
        consider_side(self, self->sides.of[i], stride);
}

static void open_pass(predictor_state *self)
{
    const dsc_signal_digit *digit = &self->digit;
    if (digit->pass.part == DSC_SEEDS) {
        self->levels_begun = 0;
    } else if (dsc_begins_level(digit->pass)) {
        if (self->levels_begun == 0 || self->levels_begun == SECOND_CHOICE_LEVEL)
            choose_neighbours(self, 2 * digit->pass.stride);
        self->levels_begun++;
    }
    memset(self->cqi, 0, sizeof self->cqi);
    size_t first = 0;
    for (long at = digit->group; at < channels_of(self); at += digit->groups) {
        self->tracks[at].length = digit->length;
        if (digit->pass.part != DSC_SEEDS)
            dsc_guess_pass(&self->guesser, &self->tracks[at], digit->pass, self->guesses + first);
        first += digit->instants;
    }
    memset(self->known, 0, first * sizeof *self->known);
}

typedef struct {
    const predictor_state *predictor;
    const dsc_error_shape *shape;
    size_t first_sample;
    int planes;
    float *ratios;
} digit_of_track;

static void find_ratios(void *context, size_t first, size_t end)
{
    const digit_of_track *of = context;
    const predictor_state *self = of->predictor;
    for (size_t i = first; i < end; i++)
        dsc_digit_ratios(of->shape, self->guesses[of->first_sample + i],
                         self->known[of->first_sample + i], self->digit.lowest_plane, of->planes,
                         of->ratios + i * (size_t)of->planes);
}

void dsc_open_signal_digit(dsc_signal_predictor *predictor, const dsc_signal_digit *digit)
{
    predictor->digit = *digit;
    if (digit->lowest_plane == 0)
        open_pass(predictor);
    float *ratios = predictor->ratios;
    memset(ratios, 0, digit->bits * sizeof *ratios);
    size_t sample = 0;
    for (long at = digit->group; digit->pass.part != DSC_SEEDS && at < channels_of(predictor);
         at += digit->groups, sample += digit->instants) {
        const int planes = dsc_planes_in(predictor->content, digit, at);
        digit_of_track job = {predictor, &predictor->tracks[at].shape, sample, planes, ratios};
        dsc_thread_pool_share(predictor->thread_pool, planes > 0 ? digit->instants : 0,
                              FEWEST_SHARED_SAMPLES, find_ratios, &job);
        ratios += digit->instants * (size_t)planes;
    }
}

/* Bits from the air may name a level past the top. */
static void close_pass(predictor_state *self)
{
    const dsc_signal_digit *digit = &self->digit;
    size_t sample = 0;
    for (long at = digit->group; at < channels_of(self); at += digit->groups) {
        const dsc_track *track = &self->tracks[at];
        const dsc_signal_range range = self->content->ranges[at];
        const bool is_seed = digit->pass.part == DSC_SEEDS;
        const bool is_refined = !is_seed && self->content->shape.max_error > 0 && range.step <= 1;
        for (size_t i = 0; i < digit->instants; i++, sample++) {
            const dsc_guess guess = self->guesses[sample];
            const double level = fmin(self->known[sample], range.top);
            track->levels[dsc_instant_at(digit->pass, i)] =
                is_refined ? dsc_mean_in_level(&track->shape, guess, level) : level;
            self->total_bits +=
                is_seed ? dsc_range_bits(range) : dsc_level_bits(&track->shape, guess, level);
        }
    }
}

static dsc_span write_block(const predictor_state *self)
{
    const dsc_picture_shape *shape = &self->content->shape;
    size_t index = 0;
    for (size_t i = 0; i < self->digit.length; i++)
        for (long at = 0; at < channels_of(self); at++)
            dsc_set_sample(
                shape, self->samples, index++,
                dsc_sample_of_level(shape, self->content->ranges[at], self->tracks[at].levels[i]));
    return (dsc_span){self->samples, index * (size_t)shape->format.depth / 8};
}

dsc_span dsc_close_signal_digit(dsc_signal_predictor *predictor)
{
    const dsc_signal_digit *digit = &predictor->digit;
    const uint8_t *bits = predictor->bits;
    uint32_t *known = predictor->known;
    for (long at = digit->group; at < channels_of(predictor); at += digit->groups) {
        const int planes = dsc_planes_in(predictor->content, digit, at);
        for (size_t i = 0; i < digit->instants; i++) {
            uint32_t value = 0;
            for (int bit = 0; bit < planes; bit++)
                value = value << 1 | ((value ^ *bits++) & 1);
            *known++ |= value << digit->lowest_plane;
        }
    }
    dsc_signal_digit next = *digit;
    const bool goes_on = dsc_next_signal_digit(predictor->content, &next);
    if (!goes_on || next.lowest_plane == 0)
        close_pass(predictor);
    return goes_on ? (dsc_span){NULL, 0} : write_block(predictor);
}

/* The digit's entropy, for a level that is drawn from the belief. */
static double drawn_entropy(const predictor_state *self, const dsc_signal_digit *digit,
                            size_t sample, dsc_rng *rng)
{
    const long channel = digit->group + (long)(sample / digit->instants) * digit->groups;
    const dsc_error_shape *shape = &self->tracks[channel].shape;
    const int planes = dsc_planes_in(self->content, digit, channel);
    const uint32_t level = dsc_draw_level(shape, self->guesses[sample], rng);
    float ratios[DSC_WIDEST_SIGNAL_DIGIT];
    dsc_digit_ratios(shape, self->guesses[sample], level & ((1U << digit->lowest_plane) - 1),
                     digit->lowest_plane, planes, ratios);
    double entropy = 0;
    for (int bit = 0; bit < planes; bit++)
        entropy += dsc_binary_entropy(1 / (1 + expf(fabsf(ratios[bit]))));
    return entropy;
}

dsc_forecast dsc_forecast_signal_digit(dsc_signal_predictor *predictor,
                                       const dsc_signal_digit *digit)
{
    dsc_forecast *forecast = &predictor->cqi[digit->lowest_plane];
    if (forecast->variance > 0)
        return *forecast;
    const size_t samples =
        digit->instants *
        dsc_divide_up((size_t)(channels_of(predictor) - digit->group), (size_t)digit->groups);
    dsc_rng rng = dsc_rng_make(digit->first_frame, DSC_FOR_LEARNING);
    double sum = 1e-9;
    double squares = 0;
    for (size_t i = 0; i < DRAWN_SAMPLES; i++) {
        const double entropy = drawn_entropy(predictor, digit, i * samples / DRAWN_SAMPLES, &rng);
        sum += entropy;
        squares += entropy * entropy;
    }
    /* Both the draws and the real samples vary by chance. */
    const double by_chance = fmax(squares * DRAWN_SAMPLES / (sum * sum) - 1, 0) *
                             (1.0 / DRAWN_SAMPLES + 1 / (double)samples);
    const double deviation =
        dsc_begins_level(digit->pass) ? DEVIATION_ACROSS_LEVELS : MODEL_DEVIATION;
    *forecast =
        (dsc_forecast){sum / DRAWN_SAMPLES * (double)samples, deviation * deviation + by_chance};
    return *forecast;
}
