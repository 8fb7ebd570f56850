#include "link/incremental/demand.h"

#include "base/complex.h"

#define USUAL_OVERHEAD 1.11
#define LEARNING_RATE 0.25
/* A bit plane's entropy differs by about this share from that of the same plane a batch before. */
#define FORECAST_ERROR 0.15

/* The standard deviation of what frames of one entropy need. */
static double scatter(double entropy)
{
    return 2.2 * sqrt(entropy);
}

static double needed(const dsc_demand *demand, unsigned design, double entropy)
{
    return (USUAL_OVERHEAD + demand->extra[design]) * entropy + scatter(entropy);
}

/* Beyond what chance gives frames of one crossover. */
static double unsteadiness(const dsc_demand *demand)
{
    return fmax(demand->spread - 1.5 * exp(-demand->entropy / 2), 0);
}

double dsc_demand_entropy(const dsc_demand *demand, bool first_try)
{
    return demand->frames ? exp(demand->entropy + (first_try ? 2 : -1) * unsteadiness(demand)) : 0;
}

double dsc_demand_first(const dsc_demand *demand, unsigned design, double entropy, bool first_try)
{
    return needed(demand, design, entropy) + (first_try ? 2.5 : -0.2) * scatter(entropy);
}

double dsc_demand_more(const dsc_demand *demand, const dsc_progress *progress)
{
    const double had = progress->information;
    const double shortfall = needed(demand, progress->design, progress->entropy) - had;
    const double growth = 0.8 + 0.45 * fmin(progress->failures, 20);
    const double least = fmin(scatter(had) * growth, had / 2 + 32);
    if (progress->is_entropy_known)
        return fmax(least, shortfall);
    /* Far from decoding, the estimate of the entropy is rough. */
    const double blind = demand->frames < 2 ? 0.06 : fmin(0.6 * unsteadiness(demand), 0.12);
    return fmax(fmax(least, blind * had),
                fmin(0.7 * shortfall, fmax(had / 3, 0.15 * progress->bits - had)));
}

/* What a frame needs is Gaussian. A margin of z deviations costs that much, and leaves a chance
 * Q(z) of paying the price and a top-up of about one deviation. The sum is least where the density
 * at z is deviation / (price + deviation). */
static double best_margin(double deviation, double price)
{
    const double ratio = (price + deviation) / (deviation * sqrt(2 * DSC_PI));
    return ratio > 1 ? deviation * sqrt(2 * log(ratio)) : 0;
}

double dsc_demand_margin(double entropy, double price)
{
    return best_margin(scatter(entropy), price);
}

double dsc_demand_early(const dsc_demand *demand, unsigned design, double forecast, double price)
{
    const double deviation = hypot(scatter(forecast), FORECAST_ERROR * forecast);
    const double margin = best_margin(deviation, price);
    /* To wait costs the price for certain. */
    return margin > 0 ? needed(demand, design, forecast) + margin : 0;
}

void dsc_demand_learn(dsc_demand *demand, const dsc_progress *progress, double share)
{
    /* What it needed lies between its last two attempts, and is taken to be near what was thought.
     */
    const double entropy = progress->entropy;
    const double expected = needed(demand, progress->design, entropy);
    const double reach = 1.5 * scatter(entropy);
    const double low = fmin(fmax(progress->failed_with, expected - reach), progress->information);
    const double high = fmax(fmin(progress->information, expected + reach), progress->failed_with);
    const double surprise = fmin(fmax(((low + high) / 2 - expected) / entropy, -0.1), 0.1);
    if (share < 0.5)
        return;
    double *extra = &demand->extra[progress->design];
    *extra = fmin(fmax(*extra + LEARNING_RATE * surprise, 1 - USUAL_OVERHEAD), 1);

    const double miss = demand->frames++ ? log(entropy / share) - demand->entropy : 0;
    const bool is_jump = fabs(miss) > 4 * exp(-demand->entropy / 2);
    demand->steady_frames = is_jump ? 0 : demand->steady_frames + 1;
    demand->spread += LEARNING_RATE * (fabs(miss) - demand->spread);
    demand->entropy = log(entropy / share) - (is_jump ? 0.25 : 1 - LEARNING_RATE) * miss;
}
