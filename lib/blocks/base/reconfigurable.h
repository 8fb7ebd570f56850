// SPDX-License-Identifier: GPL-3.0-or-later
/* A core object whose settings another thread may change while the block uses it. A change is
 * checked at once, and takes effect at the next call, so that it never waits for a frame. */
#ifndef DSC_BLOCKS_RECONFIGURABLE_H
#define DSC_BLOCKS_RECONFIGURABLE_H

#include "base/settings_checks.h"
#include "blocks/base/core_calls.h"

#include <mutex>
#include <utility>

namespace gr::dsc
{

template <typename Object, typename Settings, dsc_status (*validate)(const Settings *),
          dsc_status (*configure)(Object *, const Settings *)>
class reconfigurable
{
public:
    reconfigurable(owned<Object> object, const Settings &settings)
        : d_object(std::move(object)), d_settings(settings)
    {
    }

    template <typename Value>
    void change(Value Settings::*setting, Value value)
    {
        const std::lock_guard lock(d_mutex);
        Settings changed = d_settings;
        changed.*setting = value;
        check(validate(&changed));
        d_settings = changed;
        d_is_changed = true;
    }

    /* Calls a core function with the object as its first argument. */
    template <typename Function, typename... Arguments>
    void call(Function function, Arguments... arguments)
    {
        if (const std::lock_guard lock(d_mutex); std::exchange(d_is_changed, false))
            configure(d_object.get(), &d_settings);
        function(d_object.get(), arguments...);
    }

private:
    std::mutex d_mutex;
    owned<Object> d_object;
    Settings d_settings;
    bool d_is_changed = false;
};

} // namespace gr::dsc

#endif
