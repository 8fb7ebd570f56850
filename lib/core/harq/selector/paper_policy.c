/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/selector/paper_policy.h"

static dsc_link_mode mode_at(const dsc_airtime_model *model, int bits, dsc_condition condition)
{
    const dsc_link_mode unpunctured = dsc_link_mode_of(bits, false);
    if (bits == 0 || unpunctured >= model->modes)
        return bits;
    const double saving = dsc_threshold_db(&model->table, bits, condition) -
                          dsc_threshold_db(&model->table, unpunctured, condition);
    return saving > 0 ? unpunctured : bits;
}

static bool is_allowed(const dsc_airtime_model *model, int bits, dsc_condition condition)
{
    if (bits == 0 || bits > 4)
        return bits == 0;
    const dsc_link_mode mode = mode_at(model, bits, condition);
    return condition.snr_db >= dsc_threshold_db(&model->table, mode, condition) + model->margin_db;
}

dsc_link_mode dsc_paper_policy(const dsc_airtime_model *model, dsc_link_mode used, bool failed,
                               dsc_condition condition)
{
    int bits = dsc_link_mode_bits(used);
    if (failed || !is_allowed(model, bits, condition))
        bits--;
    else if (is_allowed(model, bits + 1, condition))
        bits++;
    return mode_at(model, bits, condition);
}
