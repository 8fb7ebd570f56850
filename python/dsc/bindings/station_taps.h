// SPDX-License-Identifier: GPL-3.0-or-later
/* Python objects as a station's observer and recorder. Each must outlive the station. */
#ifndef DSC_BINDINGS_STATION_TAPS_H
#define DSC_BINDINGS_STATION_TAPS_H

#include "samples_array.h"

#include "blocks/link/link_messages.h"

#include <gnuradio/dsc/core/replay.h>

/* The names of dsc_event_type, as a recording has them. */
inline constexpr std::array<std::string_view, 3> EVENT_TYPES{"heard", "sent", "timeout"};

/* An exception cannot pass through the core, and a measurement must not end the transfer. */
template <typename Call>
void call_tap(void *context, Call call)
{
    const py::gil_scoped_acquire held;
    try {
        call(*static_cast<py::object *>(context));
    } catch (py::error_already_set &raised) {
        if (raised.matches(PyExc_KeyboardInterrupt))
            PyErr_SetInterrupt(); /* it is raised again once the core has returned */
        else
            raised.discard_as_unraisable("a station's observer or recorder");
    }
}

/* `call` is given each transmission, as the `report` port tells of it. */
inline dsc_observer observer_of(py::object &call)
{
    return {&call, [](void *context, const dsc_transmission *transmission) {
                call_tap(context, [&](const py::object &tell) {
                    const py::object to_python = py::module::import("pmt").attr("to_python");
                    tell(to_python(gr::dsc::describe(*transmission).entries()));
                });
            }};
}

/* `recorder` has samples(array) and event(type, start, count, kind, mcs, bits). */
inline dsc_recorder recorder_of(py::object &recorder)
{
    return {&recorder,
            [](void *context, const dsc_complex *samples, size_t count) {
                call_tap(context, [&](const py::object &to) {
                    to.attr("samples")(copy_of(samples, count));
                });
            },
            [](void *context, const dsc_air_event *event) {
                call_tap(context, [&](const py::object &to) {
                    to.attr("event")(
                        EVENT_TYPES.at(event->type), event->start, event->count, event->kind,
                        event->mcs,
                        py::bytes(reinterpret_cast<const char *>(event->bits), event->bit_count));
                });
            }};
}

#endif
