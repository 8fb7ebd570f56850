// SPDX-License-Identifier: GPL-3.0-or-later
/* A Python object as what a station reads from and writes to. */
#ifndef DSC_BINDINGS_STATION_HOST_H
#define DSC_BINDINGS_STATION_HOST_H

#include "bindings.h"

#include "blocks/base/core_calls.h"

#include <gnuradio/dsc/station_block.h>

#include <deque>

/* A receiver's has open(offer), after which `sides` is a list of read(offset, count), and then
 * write(bytes) and commit(), and for a stream note(bytes). A stream's sender has capture(now),
 * which gives a picture that may have `tags`, None for not yet, or an empty picture at the end. An
 * exception in one of them ends the transfer, and is kept.
 *
 * A receiver's may have open_resume_file(). One that `takes_several`, and a batch's, have
 * finish(progress, exception), which tells whether it has dealt with that exception. */
class station_host
{
public:
    station_host(py::object object, const dsc_offer *given)
        : host(std::move(object)), offer(given ? *given : dsc_offer{})
    {
    }
    station_host(const station_host &) = delete;

    dsc_store store()
    {
        const bool takes_several = py::bool_(py::getattr(host, "takes_several", py::none()));
        return {this,
                open,
                write,
                commit,
                note,
                py::hasattr(host, "open_resume_file") ? open_resume_file : nullptr,
                takes_several ? finish : nullptr};
    }
    dsc_file_batch batch(uint32_t count) { return {this, count, take, finish}; }
    dsc_camera camera() { return {this, capture, picture_notes}; }
    dsc_reader reader(py::object read)
    {
        return {&d_readers.emplace_back(this, std::move(read)), read_by};
    }

    /* keep() gives None for not yet, or else the arguments of add_fallback(). */
    dsc_promise promise(uint64_t size, py::object keep)
    {
        d_keep = std::move(keep);
        return {this, size, keep_promise};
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

    static int open_resume_file(void *context)
    {
        int descriptor = -1;
        ask(context, [&](station_host &self) {
            descriptor = py::int_(self.host.attr("open_resume_file")());
        });
        return descriptor;
    }

    static void finish(void *context, const dsc_progress_report *report)
    {
        ask(context, [&](station_host &self) {
            if (py::bool_(
                    self.host.attr("finish")(gr::dsc::station_progress::of(*report), self.error)))
                self.error = py::none();
        });
    }

    static bool keep_promise(void *context, dsc_file *file)
    {
        dsc_status status = DSC_OK;
        const bool has_answered = ask(context, [&](station_host &self) {
            if (const py::object made = self.d_keep(); !made.is_none()) {
                const auto [notes, size, unpacked_size, read] =
                    made.cast<std::tuple<std::string, uint64_t, uint64_t, py::object>>();
                status = dsc_file_add_fallback(file, notes.c_str(), size, unpacked_size,
                                               self.reader(read));
            }
        });
        return has_answered && status == DSC_OK;
    }

    static bool take(void *context, dsc_file **file);

    std::deque<bound_reader> d_readers;
    py::object d_keep;
    std::string d_picture_notes;
};

/* A file of a batch. It must be kept until the station has finished with it. */
struct batch_file {
    batch_file(const py::object &content, const dsc_offer &offer) : host(content, &offer) {}

    station_host host;
    gr::dsc::owned<dsc_file> core{nullptr, dsc_file_destroy};
};

/* The host's take() gives a batch_file, None for not yet, or False for one that it cannot read. */
inline bool station_host::take(void *context, dsc_file **file)
{
    bool is_ready = true;
    ask(context, [&](station_host &self) {
        const py::object taken = self.host.attr("take")();
        is_ready = !taken.is_none();
        if (py::isinstance<batch_file>(taken))
            *file = taken.cast<batch_file &>().core.release();
    });
    return is_ready;
}

#endif
