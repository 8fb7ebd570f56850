/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tools/density_evolution.h"

#include <math.h>

#define DECODED_ENTROPY 2e-4
#define CHECK_KINDS 4

static const unsigned degrees[DSC_DESIGN_DEGREES] = {DSC_DEGREE_LIST};

typedef struct {
    double edges[2][DSC_DESIGN_DEGREES]; /* shares, of bits that are not sent and that are */
    dsc_density priors[DSC_DESIGN_DEGREES];
    unsigned kinds;                      /* of bits, up to the highest degree that there is */
    unsigned check_degrees[CHECK_KINDS]; /* rising */
    double check_shares[CHECK_KINDS];
} ensemble;

/* With known gains, the size of a log-likelihood ratio has a density of two exponentials. */
static dsc_density fading_at(const dsc_density_rules *rules, double snr)
{
    const double root = sqrt(1 + 1 / snr);
    dsc_density density = {{0}};
    double beyond = 1;
    for (int step = 1; step <= 400; step++) {
        const double size = 20 * pow(step / 400.0, 2);
        const double next = step == 400 ? 0
                                        : ((root + 1) * exp(-size * (root - 1) / 2) +
                                           (root - 1) * exp(-size * (root + 1) / 2)) /
                                              (2 * root);
        const double middle = 20 * pow((step - 0.5) / 400, 2);
        dsc_density_add_errors(rules, &density, 1 / (1 + exp(middle)), beyond - next);
        beyond = next;
    }
    return density;
}

/* Without fading, the ratio is Gaussian, with a variance of twice its mean. */
static dsc_density steady_at(const dsc_density_rules *rules, double snr)
{
    dsc_density density = {{0}};
    for (int step = -200; step < 200; step++) {
        const double score = (step + 0.5) / 32;
        const double mass = (erf((step + 1) / 32.0 / sqrt(2)) - erf(step / 32.0 / sqrt(2))) / 2;
        const double size = fabs(4 * snr + score * sqrt(8 * snr));
        dsc_density_add_errors(rules, &density, 1 / (1 + exp(size)), mass);
    }
    return density;
}

dsc_density dsc_bpsk_density(const dsc_density_rules *rules, double capacity, bool is_fading)
{
    dsc_density (*const at)(const dsc_density_rules *, double) = is_fading ? fading_at : steady_at;
    double snr = 1;
    for (int halvings = 0; halvings < 20; halvings++) {
        const dsc_density density = at(rules, snr);
        const double step = 4.0 / (1 << halvings);
        snr *= exp(1 - dsc_density_entropy(rules, &density) < capacity ? step : -step);
    }
    return at(rules, snr);
}

static void add_checks(ensemble *made, int first, double degree, double share)
{
    degree = fmax(degree, 1);
    made->check_degrees[first] = (unsigned)degree;
    made->check_degrees[first + 1] = (unsigned)degree + 1;
    made->check_shares[first + 1] = share * (degree - floor(degree));
    made->check_shares[first] = share - made->check_shares[first + 1];
}

/* As coded_order.c builds it. */
static ensemble ensemble_of(const dsc_design *design, double length)
{
    const double planned_cuts = design->planned_length / 1000.0;
    const double planned = fmin(length, fmax(2 * planned_cuts, 1));
    const double share = design->systematic / 1000.0;
    double systematic = fmin(planned * share + (length - planned) * fmax(share, 0.5), 1);
    const double cuts = length - systematic;

    ensemble made = {0};
    double edges = 0;
    for (int kind = 0; kind < DSC_DESIGN_DEGREES; kind++)
        edges += design->nodes[kind] / 1000.0 * degrees[kind];
    for (int kind = DSC_DESIGN_DEGREES - 1; kind >= 0; kind--) {
        const double nodes = design->nodes[kind] / 1000.0;
        const double sent = fmin(nodes, systematic);
        made.edges[0][kind] = (nodes - sent) * degrees[kind] / edges;
        made.edges[1][kind] = sent * degrees[kind] / edges;
        systematic -= sent;
        made.kinds = made.kinds == 0 && nodes > 0 ? (unsigned)kind + 1 : made.kinds;
    }
    if (dsc_is_for_links(
            design->family)) { /* two lengths stand for the octave, with its variance */
        add_checks(&made, 0, 0.8 * edges / cuts, 0.5);
        add_checks(&made, 2, 1.2 * edges / cuts, 0.5);
        return made;
    }
    const double level = planned_cuts * exp2(floor(log2(cuts / planned_cuts)));
    add_checks(&made, 0, edges / level / 2, 2 * (cuts - level) / cuts);
    add_checks(&made, 2, edges / level, (2 * level - cuts) / cuts);
    return made;
}

/* The priors of each kind of bit, each with its share of the edges. */
static void set_priors(const dsc_density_rules *rules, const dsc_design *design,
                       const dsc_operating_point *point, ensemble *graph)
{
    const double p = point->crossover;
    double mean_square = 0;
    for (int kind = 0; kind < DSC_DESIGN_DEGREES; kind++)
        mean_square += design->nodes[kind] / 1000.0 * degrees[kind] * degrees[kind];
    const double shift = point->bad_luck * sqrt(p * (1 - p) / mean_square);
    for (int kind = 0; kind < DSC_DESIGN_DEGREES; kind++) {
        dsc_density side = {{0}};
        dsc_density_add_errors(rules, &side, fmin(p + shift * degrees[kind], 0.5), 1);
        const dsc_density sent = dsc_density_at_bit(rules, &side, &point->channel);
        dsc_density_add(&graph->priors[kind], &side, graph->edges[0][kind]);
        dsc_density_add(&graph->priors[kind], &sent, graph->edges[1][kind]);
    }
}

static dsc_density from_bits(const dsc_density_rules *rules, const ensemble *graph,
                             const dsc_density *incoming)
{
    /* Each listed degree is a power of two more than the one before. */
    dsc_density step = *incoming;
    dsc_density others = dsc_density_at_bit(rules, incoming, incoming);
    dsc_density outgoing = {{0}};
    for (unsigned kind = 0, reach = 1; kind < graph->kinds; kind++) {
        for (; kind > 0 && reach < degrees[kind] - degrees[kind - 1]; reach *= 2)
            step = dsc_density_at_bit(rules, &step, &step);
        if (kind > 0)
            others = dsc_density_at_bit(rules, &others, &step);
        const double share = graph->edges[0][kind] + graph->edges[1][kind];
        if (share > 0) {
            const dsc_density part = dsc_density_at_bit(rules, &others, &graph->priors[kind]);
            dsc_density_add(&outgoing, &part, share);
        }
    }
    return outgoing;
}

/* `cut` is what a parity bit tells the next check, and moves on one step. */
static dsc_density from_checks(const dsc_density_rules *rules, const ensemble *graph,
                               const dsc_density *channel, const dsc_density *incoming,
                               dsc_density *cut)
{
    dsc_density by_check = {{0}};
    dsc_density by_edge = {{0}};
    dsc_density others = {.mass[DSC_BINS - 1] = 1};
    for (unsigned kind = 0, reached = 1; kind < CHECK_KINDS; kind++) {
        const unsigned degree = graph->check_degrees[kind];
        if (degree < reached)
            others = (dsc_density){.mass[DSC_BINS - 1] = 1};
        others = dsc_density_repeat(rules, dsc_density_at_check, others, *incoming,
                                    degree - (degree < reached ? 1 : reached));
        reached = degree;
        dsc_density_add(&by_check, &others, graph->check_shares[kind]);
        dsc_density_add(&by_edge, &others, graph->check_shares[kind] * degree);
    }
    const dsc_density whole = dsc_density_at_check(rules, &by_check, incoming);
    const dsc_density along = dsc_density_at_check(rules, &whole, cut);
    *cut = dsc_density_at_bit(rules, &along, channel);
    const dsc_density ends = dsc_density_at_check(rules, cut, cut);
    return dsc_density_at_check(rules, &by_edge, &ends);
}

double dsc_evolve(const dsc_density_rules *rules, const dsc_design *design,
                  const dsc_operating_point *point, double most)
{
    ensemble graph = ensemble_of(design, point->length);
    set_priors(rules, design, point, &graph);
    dsc_density to_bits = {.mass[0] = 1};
    dsc_density cut = point->channel;
    double before = 2;
    for (int iteration = 0; iteration <= most + 1; iteration++) {
        const dsc_density to_checks = from_bits(rules, &graph, &to_bits);
        const double entropy = dsc_density_entropy(rules, &to_checks);
        if (entropy < DECODED_ENTROPY)
            return iteration - log(DECODED_ENTROPY / entropy) / log(before / entropy);
        if (entropy > before - 1e-6)
            break;
        before = entropy;
        to_bits = from_checks(rules, &graph, &point->channel, &to_checks, &cut);
    }
    return INFINITY;
}
