// SPDX-License-Identifier: GPL-3.0-or-later
/* The core's selector, shared between a block's thread and its setters. */
#ifndef DSC_BLOCKS_SHARED_SELECTOR_H
#define DSC_BLOCKS_SHARED_SELECTOR_H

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

/* Hold lock() while using get(). The other methods may be called from any thread. */
class shared_selector
{
public:
    shared_selector(long frame_bits, const selection &chosen)
        : shared_selector(frame_bits, settings_of(chosen))
    {
    }

    [[nodiscard]] std::lock_guard<std::mutex> lock() const { return std::lock_guard(d_mutex); }
    dsc_selector *get() const { return d_selector.get(); }

    void change_margin(std::optional<double> margin_db)
    {
        check(dsc_check_margin(margin_or_default(margin_db)));
        d_margin_db = margin_or_default(margin_db);
    }

    /* Under the lock and between frames, so that the setter need not wait for one. */
    void apply_margin() { dsc_selector_set_margin(get(), d_margin_db); }

    dsc_thresholds learned_thresholds() const
    {
        const auto held = lock();
        return *dsc_selector_thresholds(get());
    }

private:
    shared_selector(long frame_bits, const dsc_selector_settings &settings)
        : d_selector(create(dsc_selector_create, dsc_selector_destroy, &settings, frame_bits)),
          d_margin_db(settings.margin_db)
    {
    }

    mutable std::mutex d_mutex;
    owned<dsc_selector> d_selector;
    std::atomic<double> d_margin_db;
};

} // namespace gr::dsc

#endif
