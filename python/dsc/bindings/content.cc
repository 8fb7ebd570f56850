// SPDX-License-Identifier: GPL-3.0-or-later
/* What turns a file into an offer's content, and back. These are not public names. */
#include "bindings.h"

#include "blocks/base/core_calls.h"
#include "sources/likeness.h"

#include <gnuradio/dsc/core/lattice.h>
#include <gnuradio/dsc/core/table.h>
#include <gnuradio/dsc/core/words.h>
#include <gnuradio/dsc/core/xz.h>

#include <pybind11/numpy.h>

using namespace gr::dsc;

namespace
{

/* A Python function as a reader or a writer. An exception stops the core, and is thrown after it.
 */
class callback
{
public:
    explicit callback(py::object function) : d_function(std::move(function)) {}

    dsc_reader reader() { return {this, read}; }
    dsc_writer writer() { return {this, write}; }

    void throw_any_error() const
    {
        if (d_error)
            std::rethrow_exception(d_error);
    }

private:
    template <typename Call>
    static size_t attempt(void *context, Call call)
    {
        const py::gil_scoped_acquire held;
        auto &self = *static_cast<callback *>(context);
        try {
            return call(self.d_function);
        } catch (const py::error_already_set &) {
            self.d_error = std::current_exception();
            return 0;
        }
    }

    static size_t read(void *context, uint64_t offset, size_t count, void *bytes)
    {
        return attempt(context, [&](const py::object &function) {
            return copy_from(function, offset, count, bytes);
        });
    }

    static bool write(void *context, const void *bytes, size_t count)
    {
        return attempt(context, [&](const py::object &function) {
                   function(py::bytes(static_cast<const char *>(bytes), count));
                   return count;
               }) > 0;
    }

    py::object d_function;
    std::exception_ptr d_error;
};

/* The crossover and the shift. What cannot be read counts as missing. */
py::tuple measure_likeness(py::object content, uint64_t size, py::object side)
{
    callback first(std::move(content));
    callback second(std::move(side));
    dsc_likeness likeness{};
    check(dsc_measure_likeness(first.reader(), size, second.reader(), &likeness));
    return py::make_tuple(likeness.crossover, likeness.shift);
}

/* The packed size. With no `write`, that is only estimated. */
uint64_t pack_xz(py::object read, uint64_t size, const py::object &write)
{
    callback file(std::move(read));
    callback packed(write);
    uint64_t packed_size = 0;
    const dsc_status status = [&, is_estimate = write.is_none()] {
        const py::gil_scoped_release released;
        return is_estimate ? dsc_xz_estimate(file.reader(), size, &packed_size)
                           : dsc_xz_pack(file.reader(), size, packed.writer(), &packed_size);
    }();
    file.throw_any_error();
    packed.throw_any_error();
    check(status);
    return packed_size;
}

/* `offer` is the one that it came with, if it came from the air. */
struct table {
    owned<dsc_table> core;
    dsc_offer offer{};

    size_t signal_count() const { return offer.format.width * offer.format.channels; }
};

void bind_table(py::module &module)
{
    module.attr("LARGEST_TABLE") = DSC_MAX_TABLE_BYTES;
    module.def("looks_like_a_table", [](py::object read) {
        return dsc_looks_like_a_table(callback(std::move(read)).reader());
    });
    py::class_<table>(module, "table")
        .def(py::init([](std::string_view text) {
            return table{create(dsc_table_read, dsc_table_destroy, text.data(), text.size())};
        }))
        .def(py::init([](const dsc_offer &offer, std::string_view preface) {
            if (preface.size() != offer.preface)
                throw std::invalid_argument("the preface is not of the size that was offered");
            return table{create(dsc_table_from_preface, dsc_table_destroy, &offer, preface.data()),
                         offer};
        }))
        .def("pack",
             [](table &self, dsc_offer &offer) {
                 const void *content = nullptr;
                 check(dsc_table_pack(self.core.get(), &offer, &content));
                 self.offer = offer;
                 return py::bytes(static_cast<const char *>(content), offer.size);
             })
        .def("fit",
             [](const table &self, const table &side) {
                 std::vector<int32_t> signals(self.signal_count());
                 check(dsc_table_fit(self.core.get(), side.core.get(), signals.data()));
                 return py::bytes(reinterpret_cast<const char *>(signals.data()),
                                  signals.size() * sizeof(int32_t));
             })
        .def("text", [](table &self, std::string_view bytes) {
            std::vector<int32_t> signals(self.signal_count());
            bytes.copy(reinterpret_cast<char *>(signals.data()), signals.size() * sizeof(int32_t));
            std::string text(self.offer.unpacked_size, '\0');
            check(dsc_table_write(self.core.get(), signals.data(), text.data()));
            return py::bytes(text);
        });
}

dsc_sample_format layout_of(const dsc_word_format &format)
{
    dsc_sample_format layout{};
    check(dsc_words_layout(&format, &layout));
    return layout;
}

size_t bytes_of_words(const dsc_word_format &format)
{
    const dsc_sample_format layout = layout_of(format);
    return layout.width * layout.height * layout.channels * layout.depth / 8;
}

size_t bytes_of_samples(const dsc_word_format &format)
{
    return format.width * format.height * format.channels * format.bytes;
}

using byte_array = py::array_t<uint8_t, py::array::c_style>;

const void *checked(const byte_array &bytes, size_t size)
{
    if (static_cast<size_t>(bytes.size()) < size)
        throw std::invalid_argument("there are too few samples for their format");
    return bytes.data();
}

/* As rows of a start and a length. */
py::array_t<uint32_t> find_pauses(const byte_array &signal, uint32_t instants)
{
    std::vector<dsc_pause> found(instants / DSC_SHORTEST_PAUSE + 1);
    const size_t count =
        dsc_find_pauses(signal.data(), instants, signal.size() / instants, found.data());
    return py::array_t<uint32_t>({count, size_t{2}}, &found[0].start);
}

void bind_words(py::module &module)
{
    module.def("find_pauses", &find_pauses);
    py::class_<dsc_word_format>(module, "word_format")
        .def(py::init<long, long, long, char, int, int, uint64_t, int, int>())
        .def("fit",
             [](dsc_word_format self, const byte_array &samples) {
                 check(dsc_words_fit(&self, checked(samples, bytes_of_samples(self))));
                 return py::make_tuple(self.least, self.shift, self.bits);
             })
        .def("layout",
             [](const dsc_word_format &self) {
                 const dsc_sample_format at = layout_of(self);
                 return py::dict(
                     "height"_a = at.height, "width"_a = at.width, "channels"_a = at.channels,
                     "sample_type"_a = (at.is_signed ? "int" : "uint") + std::to_string(at.depth));
             })
        .def("encode",
             [](const dsc_word_format &self, const byte_array &samples) {
                 byte_array words(static_cast<py::ssize_t>(bytes_of_words(self)));
                 dsc_words_encode(&self, checked(samples, bytes_of_samples(self)),
                                  words.mutable_data());
                 return words;
             })
        .def("decode", [](const dsc_word_format &self, const byte_array &words) {
            const void *from = checked(words, bytes_of_words(self));
            byte_array samples(static_cast<py::ssize_t>(bytes_of_samples(self)));
            dsc_words_decode(&self, from, samples.mutable_data());
            return samples;
        });
}

using level_array = py::array_t<int32_t, py::array::c_style>;

void bind_lattice(py::module &module)
{
    py::class_<dsc_lattice>(module, "lattice")
        .def(py::init([](bool is_double, double offset, double scale) {
            return dsc_lattice{is_double ? 8 : 4, offset, scale};
        }))
        .def("fit",
             [](dsc_lattice self, const byte_array &samples) -> py::object {
                 if (!dsc_lattice_fit(&self, samples.data(), samples.size() / self.bytes))
                     return py::none();
                 return py::make_tuple(self.offset, self.scale);
             })
        .def("levels",
             [](const dsc_lattice &self, const byte_array &samples) {
                 level_array levels(samples.size() / self.bytes);
                 dsc_lattice_levels(&self, samples.data(), levels.size(), levels.mutable_data());
                 return levels;
             })
        .def("corrections",
             [](const dsc_lattice &self, const byte_array &samples, const level_array &levels) {
                 byte_array room(levels.size() * DSC_MOST_CORRECTION_BYTES);
                 size_t size = 0;
                 check(dsc_lattice_corrections(&self, checked(samples, levels.size() * self.bytes),
                                               levels.data(), levels.size(), room.mutable_data(),
                                               &size));
                 return py::bytes(reinterpret_cast<const char *>(room.data()), size);
             })
        .def("restore",
             [](const dsc_lattice &self, const level_array &levels, std::string_view corrections) {
                 byte_array samples(levels.size() * self.bytes);
                 check(dsc_lattice_restore(&self, levels.data(), levels.size(),
                                           reinterpret_cast<const uint8_t *>(corrections.data()),
                                           corrections.size(), samples.mutable_data()));
                 return samples;
             });
    module.attr("MOST_CORRECTION_BYTES") = DSC_MOST_CORRECTION_BYTES;
}

} // namespace

void bind_content(py::module &module)
{
    module.def("measure_likeness", &measure_likeness);
    module.def("pack_xz", &pack_xz, "read"_a, "size"_a, "write"_a = py::none());
    module.attr("WORTH_PACKING") = DSC_WORTH_PACKING;
    bind_table(module);
    bind_words(module);
    bind_lattice(module);
}
