/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tools/design_brief.h"

#include "channel/entropy.h"
#include "codes/incremental/designs.h"
#include "tools/graph_search.h"

#include <math.h>

/* Frames of 12,000 bits mostly fail because bits of high degree have bad side information. */
#define BAD_LUCK (3 / sqrt(DSC_DESIGN_FRAME_BITS))

/* Late in decoding, the channel's luck matters more: this much of the capacity. */
#define BAD_CHANNEL 1.03

/* For the worst of 10,000 frames. One that never starts costs three times the bits of a late
 * failure, so only this luck is raised. */
#define WORST_LUCK (3.7 / sqrt(DSC_DESIGN_FRAME_BITS))

static void add_aim(dsc_design_brief *brief, dsc_aim aim)
{
    brief->aims[brief->count++] = aim;
}

static dsc_design_brief for_a_fixed_rate(double crossover, bool dense)
{
    /* More bits of degree 3 would make low-weight codewords, and so an error floor. */
    dsc_design_brief brief = {.budget = 160, .most_of_degree_3 = 520, .most_mean_degree = 12};
    if (isnan(crossover)) {
        const double capacity = dense ? 0.55 : 0.35;
        add_aim(&brief, (dsc_aim){0.1, capacity, 1, BAD_LUCK});
        add_aim(&brief, (dsc_aim){0.05, capacity, 0.94, BAD_LUCK});
        add_aim(&brief, (dsc_aim){0.2, capacity, 0.94, BAD_LUCK});
        add_aim(&brief, (dsc_aim){0.3, capacity, 0.94, BAD_LUCK});
    } else if (dense) {
        add_aim(&brief, (dsc_aim){crossover, 0.5, 1, BAD_LUCK});
        add_aim(&brief, (dsc_aim){crossover, 0.72, 1, BAD_LUCK});
    } else { /* one source bit on each QPSK symbol, with bad side information or a bad channel */
        const double capacity = fmin(fmax(dsc_binary_entropy(crossover) / 1.8, 0.2), 0.4);
        add_aim(&brief, (dsc_aim){crossover, capacity, 1, BAD_LUCK});
        add_aim(&brief, (dsc_aim){crossover, capacity, BAD_CHANNEL, 0});
    }
    return brief;
}

/* For one failure in 10,000 frames, where the rescue takes care of slow frames and low-weight
 * codewords.
 */
static dsc_design_brief heavy(double crossover)
{
    dsc_design_brief brief = for_a_fixed_rate(crossover, false);
    brief.family = DSC_HEAVY;
    brief.budget = 300;
    brief.most_of_degree_3 = 560;
    brief.most_mean_degree = 14;
    brief.aims[0].bad_luck = WORST_LUCK;
    return brief;
}

/* An unlucky frame is simply topped up, and so is one with a low-weight codeword. So the aim is the
 * usual frame, with a fifth of the luck. Twice the budget would gain 2%, at half the speed. */
static dsc_design_brief for_links(double crossover, double capacity)
{
    dsc_design_brief brief = {
        .budget = 100, .most_of_degree_3 = 700, .most_mean_degree = 12, .family = DSC_GRADED};
    add_aim(&brief, (dsc_aim){crossover, capacity, 1, BAD_LUCK / 5});
    return brief;
}

/* With an eighth of the work, which costs about an eighth of the efficiency. */
static dsc_design_brief light(double crossover, double capacity)
{
    dsc_design_brief brief = for_links(crossover, capacity);
    brief.family = DSC_LIGHT;
    brief.budget = 12;
    return brief;
}

dsc_design_brief dsc_brief_of(unsigned design)
{
    const double crossover = dsc_design_crossover(design);
    if (dsc_family_of(design) == DSC_LIGHT)
        return light(crossover, dsc_design_capacity(design));
    if (dsc_family_of(design) == DSC_GRADED)
        return for_links(crossover, dsc_design_capacity(design));
    return dsc_family_of(design) == DSC_HEAVY
               ? heavy(crossover)
               : for_a_fixed_rate(crossover, dsc_design_is_dense(design));
}
