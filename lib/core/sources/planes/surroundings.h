/* What the receiver knows round a sample before any of its bits, as features for regression. */
#ifndef DSC_SOURCES_PLANES_SURROUNDINGS_H
#define DSC_SOURCES_PLANES_SURROUNDINGS_H

#include "sources/planes/motion.h"

#define DSC_LEVEL_FEATURES 34
#define DSC_SPREAD_FEATURES 9
#define DSC_SCENE_CLASSES 4
#define DSC_STILLNESSES 3

/* Keeps logarithms of differences finite. In levels. */
#define DSC_LEAST_SPREAD 0.25F

typedef struct {
    float side;  /* the receiver's own sample */
    float level; /* a first guess, which the level features correct */
    float level_features[DSC_LEVEL_FEATURES];
    float log_spread; /* the same for how far off that will be */
    float spread_features[DSC_SPREAD_FEATURES];
    int scene;     /* from a still background to a place where the side information is no use */
    int stillness; /* whether none, some or all of the nearest samples equal their side samples */
} dsc_surroundings;

/* `misses` says how far off the prediction of each decoded sample was. */
void dsc_survey(const dsc_motion *motion, const float *misses, const dsc_batch *batch, size_t index,
                dsc_surroundings *found);

#endif
