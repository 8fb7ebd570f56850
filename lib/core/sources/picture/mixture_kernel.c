/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/mixture.h"

#include "sources/picture/level_histogram.h"
#include "sources/picture/tile_math.h"

/* The chance of a sample that owes nothing to its surroundings. It bounds what one can cost. */
#define CHANCE_OF_ANYTHING 2e-5F
#define SUREST_RATIO 13.0F
#define FAR 1e9F
/* Its exponential, squared, is still a normal float. */
#define FURTHEST_SCORE 40.0F
#define WIDEST_LOG_SPREAD 10.0F
/* No example pulls an output harder than this, so that outliers do not unsettle the network. */
#define STEEPEST 6.0F
/* A level's mean is taken over so many parts of it. */
#define PARTS 4

#define AT(strip) DSC_PART(strip, v)

/* The masses below and above an edge. Each is exact where it is small. */
typedef struct {
    dsc_vec score, below, above;
} edge;

DSC_INLINE edge edge_of(dsc_vec place, dsc_vec centre, dsc_vec sharpness)
{
    const dsc_vec score = dsc_clamp((place - centre) * sharpness, FURTHEST_SCORE);
    const dsc_vec lr = dsc_exp(-dsc_abs(score));
    const dsc_vec most = 1 / (1 + lr);
    return (edge){score, dsc_select(score > 0, most, lr * most),
                  dsc_select(score > 0, lr * most, most)};
}

/* From the nearer tail. Close edges would cancel, and the density between them serves instead. */
DSC_INLINE dsc_vec mass_between(edge low, edge high)
{
    const dsc_vec width = high.score - low.score;
    return dsc_select(width < 0.02F, width * high.below * low.above,
                      dsc_select(low.score > 0, low.above - high.above, high.below - low.below));
}

/* The lower edge of a level. */
DSC_INLINE dsc_vec place_of(dsc_vec level, dsc_level_scale scale)
{
    dsc_vec place = level - 0.5F;
    for (int i = 0; scale.edges && i < DSC_WIDTH; i++)
        place[i] = scale.edges[(int)level[i] % DSC_COUNTED_LEVELS];
    return dsc_select(level <= 0, dsc_splat(-FAR),
                      dsc_select(level > scale.top, dsc_splat(FAR), place));
}

DSC_INLINE dsc_vec where(dsc_ivec condition, dsc_vec value)
{
    return (dsc_vec)(condition & (dsc_ivec)value);
}

DSC_INLINE void softmax(dsc_vec *values, int count)
{
    dsc_vec most = values[0];
    for (int i = 1; i < count; i++)
        most = dsc_max(most, values[i]);
    dsc_vec sum = {0};
    for (int i = 0; i < count; i++)
        sum += values[i] = dsc_exp(dsc_max(values[i] - most, dsc_splat(-FURTHEST_SCORE)));
    const dsc_vec scale = 1 / sum;
    for (int i = 0; i < count; i++)
        values[i] *= scale;
}

/* One vector of a mixture, with the steps that its gradient needs. */
typedef struct {
    dsc_vec shares[DSC_PEAKS][DSC_GUESSES], blend[DSC_PEAKS];
    dsc_vec centre[DSC_PEAKS], sharpness[DSC_PEAKS], weights[DSC_PEAKS + 1];
} formed;

DSC_INLINE void form_part(const dsc_surroundings *found, const dsc_judgement *judged, int v,
                          formed *made)
{
    dsc_vec hinted = AT(found->base);
    for (int i = 0; i < DSC_HINTS; i++)
        hinted += AT(judged->heed[i]) * AT(found->hints[i]);
    for (int peak = 0; peak < DSC_PEAKS; peak++) {
        dsc_vec *shares = made->shares[peak];
        for (int i = 0; i < DSC_GUESSES; i++)
            shares[i] = AT(judged->trust[peak][i]);
        softmax(shares, DSC_GUESSES);
        made->blend[peak] = dsc_splat(0);
        for (int i = 0; i < DSC_GUESSES; i++)
            made->blend[peak] += shares[i] * AT(found->guesses[i]);
        made->centre[peak] = dsc_clamp(hinted + made->blend[peak], FAR);
        const dsc_vec log_spread = dsc_clamp(AT(judged->log_spread[peak]), WIDEST_LOG_SPREAD);
        made->sharpness[peak] =
            dsc_exp(-log_spread - WIDEST_LOG_SPREAD) * expf(WIDEST_LOG_SPREAD) / AT(found->unit);
    }
    made->weights[0] = dsc_splat(0);
    made->weights[1] = AT(judged->second_peak);
    made->weights[DSC_PEAKS] = AT(judged->unchanged);
    softmax(made->weights, DSC_PEAKS + 1);
}

static void form(const dsc_surroundings *found, const dsc_judgement *judged, dsc_mixture *mixture)
{
    for (int v = 0; v < DSC_STRIP_VECTORS; v++) {
        formed made;
        form_part(found, judged, v, &made);
        for (int peak = 0; peak < DSC_PEAKS; peak++) {
            AT(mixture->centre[peak]) = made.centre[peak];
            AT(mixture->sharpness[peak]) = made.sharpness[peak];
            AT(mixture->weight[peak]) = made.weights[peak];
        }
        AT(mixture->unchanged) = made.weights[DSC_PEAKS];
        AT(mixture->side) = AT(found->side);
    }
}

DSC_INLINE dsc_ivec lies_in(dsc_vec value, dsc_vec low, dsc_vec high)
{
    return (value >= low) & (value < high);
}

static void criticise(const dsc_surroundings *found, const dsc_judgement *judged,
                      const dsc_strip *levels, dsc_level_scale scale, dsc_judgement *gradient)
{
    for (int v = 0; v < DSC_STRIP_VECTORS; v++) {
        formed made;
        form_part(found, judged, v, &made);
        const dsc_vec from = place_of(AT(*levels), scale);
        const dsc_vec to = place_of(AT(*levels) + 1, scale);
        const dsc_vec unchanged =
            where(lies_in(AT(found->side), from, to), made.weights[DSC_PEAKS]);
        edge low[DSC_PEAKS];
        edge high[DSC_PEAKS];
        dsc_vec masses[DSC_PEAKS];
        dsc_vec total = unchanged + 1e-30F;
        for (int peak = 0; peak < DSC_PEAKS; peak++) {
            low[peak] = edge_of(from, made.centre[peak], made.sharpness[peak]);
            high[peak] = edge_of(to, made.centre[peak], made.sharpness[peak]);
            total += masses[peak] = made.weights[peak] * mass_between(low[peak], high[peak]);
        }
        AT(gradient->second_peak) = made.weights[1] - masses[1] / total;
        AT(gradient->unchanged) = made.weights[DSC_PEAKS] - unchanged / total;

        dsc_vec by_centres = {0};
        for (int peak = 0; peak < DSC_PEAKS; peak++) {
            const edge a = low[peak];
            const edge b = high[peak];
            const dsc_vec share = masses[peak] / total;
            /* The mass is b.below * a.above * (1 - exp(-width)). */
            const dsc_vec width = dsc_max(b.score - a.score, dsc_splat(1e-3F));
            const dsc_vec rest = dsc_exp(-width);
            AT(gradient->log_spread[peak]) = dsc_clamp(
                share * (b.score * b.above - a.score * a.below + width * rest / (1 - rest)),
                STEEPEST);
            const dsc_vec by_centre = share * made.sharpness[peak] * (b.above - a.below);
            for (int i = 0; i < DSC_GUESSES; i++)
                AT(gradient->trust[peak][i]) = dsc_clamp(
                    by_centre * made.shares[peak][i] * (AT(found->guesses[i]) - made.blend[peak]),
                    STEEPEST);
            by_centres += by_centre;
        }
        for (int i = 0; i < DSC_HINTS; i++)
            AT(gradient->heed[i]) = dsc_clamp(by_centres * AT(found->hints[i]), STEEPEST);
    }
}

/* Steps up through a mixture's levels. */
typedef struct {
    dsc_vec place;
    edge edges[DSC_PEAKS];
} cursor;

DSC_INLINE cursor cursor_at(const dsc_mixture *mixture, int v, dsc_vec place)
{
    cursor made = {.place = place};
    for (int peak = 0; peak < DSC_PEAKS; peak++)
        made.edges[peak] = edge_of(place, AT(mixture->centre[peak]), AT(mixture->sharpness[peak]));
    return made;
}

/* The peaks' mass on the way to `place`. */
DSC_INLINE dsc_vec advance(cursor *at, const dsc_mixture *mixture, int v, dsc_vec place)
{
    const cursor next = cursor_at(mixture, v, place);
    dsc_vec mass = {0};
    for (int peak = 0; peak < DSC_PEAKS; peak++)
        mass += AT(mixture->weight[peak]) * mass_between(at->edges[peak], next.edges[peak]);
    *at = next;
    return mass;
}

DSC_INLINE void ratios_of_width(const dsc_mixture *mixture, const dsc_strip *lowest, int planes,
                                float levels_of_value, dsc_level_scale scale, dsc_strip *ratios)
{
    const dsc_vec anything = dsc_splat(CHANCE_OF_ANYTHING * levels_of_value / (scale.top + 1));
    for (int v = 0; v < DSC_STRIP_VECTORS; v++) {
        dsc_vec masses[DSC_WIDEST_DIGIT][2];
        for (int bit = 0; bit < planes; bit++)
            masses[bit][0] = masses[bit][1] = dsc_splat(1e-30F);
        dsc_vec level = AT(*lowest);
        cursor at = cursor_at(mixture, v, place_of(level, scale));
        for (int value = 0; value < 1 << planes; value++) {
            const dsc_vec from = at.place;
            dsc_vec mass = where(level <= scale.top, anything);
            level += levels_of_value;
            mass += advance(&at, mixture, v, place_of(level, scale));
            mass += where(lies_in(AT(mixture->side), from, at.place), AT(mixture->unchanged));
            for (int bit = 0; bit < planes; bit++)
                masses[bit][(value ^ value >> 1) >> (planes - 1 - bit) & 1] += mass;
        }
        for (int bit = 0; bit < planes; bit++)
            AT(ratios[bit]) = dsc_clamp(dsc_log(masses[bit][1] / masses[bit][0]), SUREST_RATIO);
    }
}

static void ratios(const dsc_mixture *mixture, const dsc_strip *lowest, dsc_digit digit,
                   dsc_level_scale scale, dsc_strip *found)
{
    const float levels_of_value = (float)(1 << digit.lowest_plane);
    if (digit.planes == 1)
        ratios_of_width(mixture, lowest, 1, levels_of_value, scale, found);
    else
        ratios_of_width(mixture, lowest, digit.planes, levels_of_value, scale, found);
}

/* From the level's middle. */
DSC_INLINE dsc_vec mean_within(const dsc_mixture *mixture, int v, dsc_vec level,
                               dsc_level_scale scale)
{
    const dsc_vec side = AT(mixture->side) - level;
    dsc_vec total = where(dsc_abs(side) <= 0.5F, AT(mixture->unchanged));
    dsc_vec moment = total * dsc_clamp(side, 0.45F);
    cursor at = cursor_at(mixture, v, place_of(level, scale));
    for (int part = 1; part <= PARTS; part++) {
        const float end = (float)part / PARTS - 0.5F;
        const dsc_vec mass =
            advance(&at, mixture, v, part < PARTS ? level + end : place_of(level + 1, scale));
        total += mass;
        moment += mass * (end - 0.5F / PARTS);
    }
    return moment / (total + CHANCE_OF_ANYTHING / (scale.top + 1));
}

static void look_back(const dsc_mixture *mixture, const dsc_strip *levels, dsc_level_scale scale,
                      bool is_exact, dsc_hindsight *hindsight)
{
    for (int v = 0; v < DSC_STRIP_VECTORS; v++) {
        const dsc_vec level = AT(*levels);
        const dsc_vec from = place_of(level, scale);
        cursor at = cursor_at(mixture, v, from);
        dsc_vec mass = advance(&at, mixture, v, place_of(level + 1, scale));
        mass += where(lies_in(AT(mixture->side), from, at.place), AT(mixture->unchanged));
        AT(hindsight->bits) = dsc_log(mass + CHANCE_OF_ANYTHING / (scale.top + 1)) * (-1 / DSC_LN2);

        dsc_vec mean = AT(mixture->unchanged) * AT(mixture->side);
        for (int peak = 0; peak < DSC_PEAKS; peak++)
            mean += AT(mixture->weight[peak]) * AT(mixture->centre[peak]);
        AT(hindsight->value) = is_exact ? level : level + mean_within(mixture, v, level, scale);
        AT(hindsight->miss) =
            AT(hindsight->value) - dsc_min(dsc_max(mean, dsc_splat(0)), dsc_splat(scale.top));
    }
}

static float entropy(const dsc_strip *found, int count)
{
    dsc_vec nats = {0};
    for (int i = 0; i < count; i++) {
        for (int v = 0; v < DSC_STRIP_VECTORS; v++) {
            const dsc_vec size = dsc_abs(AT(found[i]));
            const dsc_vec lr = dsc_exp(-size);
            nats += dsc_log(1 + lr) + size * lr / (1 + lr);
        }
    }
    return (float)dsc_sum_lanes(nats) / DSC_LN2;
}

const dsc_mixture_kernels DSC_KERNEL(dsc_mixture) = {form, criticise, ratios, look_back, entropy};
