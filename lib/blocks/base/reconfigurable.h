/* A core object whose settings another thread may change while the block uses it. */
#ifndef DSC_BLOCKS_RECONFIGURABLE_H
#define DSC_BLOCKS_RECONFIGURABLE_H

#include "blocks/base/core_calls.h"

#include <mutex>

namespace gr::dsc
{

template <typename Object, typename Settings, dsc_status (*configure)(Object *, const Settings *)>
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
        check(configure(d_object.get(), &changed));
        d_settings = changed;
    }

    /* Calls a core function with the object as its first argument. */
    template <typename Function, typename... Arguments>
    void call(Function function, Arguments... arguments)
    {
        const std::lock_guard lock(d_mutex);
        function(d_object.get(), arguments...);
    }

private:
    std::mutex d_mutex;
    owned<Object> d_object;
    Settings d_settings;
};

} // namespace gr::dsc

#endif
