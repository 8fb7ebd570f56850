// SPDX-License-Identifier: GPL-3.0-or-later
/* A Python object as what a station reads from and writes to. */
#ifndef DSC_BINDINGS_STATION_HOST_H
#define DSC_BINDINGS_STATION_HOST_H

#include "bindings.h"

#include <gnuradio/dsc/core/offer.h>

#include <deque>

/* A receiver's has open(offer), after which `sides` is a list of read(offset, count), and then
 * write(bytes) and commit(), and for a stream note(bytes). A stream's sender has capture(now),
 * which gives a picture that may have `tags`, None for not yet, or an empty picture at the end. An
 * exception in one of them ends the transfer, and is kept. */
class station_host
{
public:
    station_host(py::object object, const dsc_offer *given)
        : host(std::move(object)), offer(given ? *given : dsc_offer{})
    {
    }
    station_host(const station_host &) = delete;

    dsc_store store() { return {this, open, write, commit, note}; }
    dsc_camera camera() { return {this, capture, picture_notes}; }
    dsc_reader reader(py::object read)
    {
        return {&d_readers.emplace_back(this, std::move(read)), read_by};
    }

    const py::object host;
    dsc_offer offer;
    py::object error = py::none();

private:
    using bound_reader = std::pair<station_host *, py::object>;

    template <typename Call>
    static bool ask(void *context, Call call)
    {
        const py::gil_scoped_acquire held;
        auto &self = *static_cast<station_host *>(context);
        try {
            call(self);
            return true;
        } catch (const py::error_already_set &raised) {
            self.error = raised.value();
            return false;
        }
    }

    static size_t read_by(void *context, uint64_t offset, size_t count, void *bytes)
    {
        const auto &bound = *static_cast<bound_reader *>(context);
        size_t copied = 0;
        ask(bound.first,
            [&](station_host &) { copied = copy_from(bound.second, offset, count, bytes); });
        return copied;
    }

    static dsc_capture capture(void *context, double now, void *picture)
    {
        dsc_capture found = DSC_STREAM_BROKEN;
        ask(context, [&](station_host &self) {
            const py::object taken = self.host.attr("capture")(now);
            if (taken.is_none()) {
                found = DSC_NO_PICTURE_YET;
                return;
            }
            const std::string samples = py::bytes(taken);
            self.d_picture_notes = py::bytes(py::getattr(taken, "tags", py::bytes()));
            const size_t size = self.offer.size;
            if (samples.empty())
                found = DSC_STREAM_ENDED;
            else if (samples.copy(static_cast<char *>(picture), size) == size)
                found = DSC_PICTURE_READY;
        });
        return found;
    }

    static const char *picture_notes(void *context)
    {
        return static_cast<station_host *>(context)->d_picture_notes.c_str();
    }

    static bool note(void *context, const char *notes)
    {
        return ask(context, [&](station_host &self) { self.host.attr("note")(py::bytes(notes)); });
    }

    static bool open(void *context, const dsc_offer *offer, dsc_sides *sides)
    {
        return ask(context, [&](station_host &self) {
            self.offer = *offer;
            self.error = py::none();
            self.d_readers.clear();
            self.host.attr("open")(dsc_offer(*offer));
            for (const py::handle side : self.host.attr("sides"))
                if (sides->count < DSC_MAX_SENDERS)
                    sides->of[sides->count++] =
                        self.reader(py::reinterpret_borrow<py::object>(side));
        });
    }

    static bool write(void *context, const void *bytes, size_t count)
    {
        return ask(context, [&](station_host &self) {
            self.host.attr("write")(py::bytes(static_cast<const char *>(bytes), count));
        });
    }

    static bool commit(void *context)
    {
        return ask(context, [](station_host &self) {
            self.host.attr("commit")();
            for (bound_reader &side : self.d_readers)
                side.second = py::none(); /* it may hold a copy, and is read no more */
        });
    }

    std::deque<bound_reader> d_readers;
    std::string d_picture_notes;
};

#endif
