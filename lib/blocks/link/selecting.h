// SPDX-License-Identifier: GPL-3.0-or-later
/* The selector and its setters, for the blocks that have one. */
#ifndef DSC_BLOCKS_SELECTING_H
#define DSC_BLOCKS_SELECTING_H

#include "base/settings_checks.h"
#include "blocks/base/core_calls.h"

#include <gnuradio/dsc/core/selector.h>
#include <gnuradio/dsc/selection.h>

#include <atomic>
#include <mutex>

namespace gr::dsc
{

inline double margin_or_default(std::optional<double> margin_db)
{
    if (margin_db && std::isnan(*margin_db))
        throw std::invalid_argument("margin_db is NaN: leave it out for the policy's own");
    return margin_db.value_or(NAN);
}

/* The result points into `chosen`. */
inline dsc_selector_settings settings_of(const selection &chosen)
{
    dsc_selector_settings settings{DSC_LEAST_AIRTIME, margin_or_default(chosen.margin_db),
                                   chosen.unpunctured, chosen.learn,
                                   chosen.thresholds ? &*chosen.thresholds : nullptr};
    check(dsc_policy_from_name(chosen.policy.c_str(), &settings.policy));
    return settings;
}

class with_selector
{
protected:
    with_selector(long frame_bits, const selection &chosen)
        : with_selector(frame_bits, settings_of(chosen))
    {
    }

    void change_margin(std::optional<double> margin_db)
    {
        check(dsc_check_margin(margin_or_default(margin_db)));
        d_margin_db = margin_or_default(margin_db);
    }

    /* Between frames, so that the setter need not wait for one. */
    void apply_margin() { dsc_selector_set_margin(d_selector.get(), d_margin_db); }

    dsc_thresholds learned_thresholds() const
    {
        const std::lock_guard lock(d_mutex);
        return *dsc_selector_thresholds(d_selector.get());
    }

    mutable std::mutex d_mutex;
    owned<dsc_selector> d_selector;

private:
    with_selector(long frame_bits, const dsc_selector_settings &settings)
        : d_selector(create(dsc_selector_create, dsc_selector_destroy, &settings, frame_bits)),
          d_margin_db(settings.margin_db)
    {
    }

    std::atomic<double> d_margin_db;
};

} // namespace gr::dsc

#endif
