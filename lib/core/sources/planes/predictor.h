/* The part of the predictor that only its source model uses. */
#ifndef DSC_SOURCES_PLANES_PREDICTOR_H
#define DSC_SOURCES_PLANES_PREDICTOR_H

#include "sources/planes/plane_order.h"

dsc_status dsc_predictor_create_in(const dsc_plane_order *order, dsc_predictor **predictor);

/* The entropy of a later frame of the open batch, judged by the same plane of the batch before; or
 * NAN. */
double dsc_predictor_forecast(const dsc_predictor *predictor, size_t frame);

#endif
