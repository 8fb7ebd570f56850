/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns the sample model's beliefs into the LLRs of frames, and frames back into levels. This is
 * the part that is not in samples.h. */
#ifndef DSC_SOURCES_PICTURE_PREDICTOR_H
#define DSC_SOURCES_PICTURE_PREDICTOR_H

#include "sources/picture/sample_model.h"
#include "sources/source_model.h"

dsc_status dsc_predictor_create_in(const dsc_plane_order *order, dsc_model_help help,
                                   dsc_predictor **predictor);

/* Begins a picture whose side information is the one that it has just finished. */
void dsc_predictor_go_on(dsc_predictor *predictor);

/* As dsc_predict(), but without the padding. */
const float *dsc_predict_bits(dsc_predictor *predictor, size_t frame, size_t *count);

/* Frames past this picture's are those of the next. */
dsc_forecast dsc_predictor_forecast(dsc_predictor *predictor, size_t frame);

const dsc_sample_model *dsc_model_of_predictor(const dsc_predictor *predictor);

#endif
