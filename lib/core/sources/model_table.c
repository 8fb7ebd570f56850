/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/source_model.h"

static const dsc_source_model *const models[] = {
    [DSC_BITS_MODEL] = &dsc_bits_model,        [DSC_SAMPLES_MODEL] = &dsc_planes_model,
    [DSC_SIGNALS_MODEL] = &dsc_signals_model,  [DSC_BIT_STREAM_MODEL] = &dsc_segments_model,
    [DSC_PACKETS_MODEL] = &dsc_segments_model,
};

const dsc_source_model *dsc_source_model_of(dsc_model model)
{
    return (size_t)model < sizeof models / sizeof models[0] ? models[model] : NULL;
}
