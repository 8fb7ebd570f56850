// SPDX-License-Identifier: GPL-3.0-or-later
/* The ends of a connection with hosts that keep everything in memory, and no modem between them. */
#ifndef DSC_TESTS_PARTIES_H
#define DSC_TESTS_PARTIES_H

#include "objects.h"

#include <algorithm>
#include <cstring>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include <unistd.h>

extern "C" {
#include "mac/end.h"
#include "mac/harq_receiver.h"
}

inline dsc_reader reader_of(const bytes &data)
{
    return {const_cast<bytes *>(&data), [](void *context, uint64_t offset, size_t count, void *to) {
                const bytes &from = *static_cast<const bytes *>(context);
                const size_t first = std::min<uint64_t>(offset, from.size());
                count = std::min(count, from.size() - first);
                std::copy_n(from.begin() + first, count, static_cast<uint8_t *>(to));
                return count;
            }};
}

struct memory_store {
    bytes side, written;
    std::vector<const bytes *> more_sides;
    std::string name;
    uint64_t largest = DSC_MAX_CONTENT_BYTES; /* that it accepts */
    bool can_commit = true;
    int opens = 0, commits = 0;
    std::function<void(const bytes &)> on_picture; /* in place of `written` */
    int resume_file = -1;                          /* a descriptor */
    bool takes_several = false;
    std::map<std::string, bytes> committed;
    std::vector<std::string> causes; /* of each transfer that has finished */

    dsc_store calls()
    {
        static constexpr auto self = [](void *context) {
            return static_cast<memory_store *>(context);
        };
        dsc_store made = {this,
                          [](void *context, const dsc_offer *offer, dsc_sides *sides) {
                              self(context)->opens++;
                              self(context)->written.clear();
                              self(context)->name = offer->name;
                              sides->of[sides->count++] = reader_of(self(context)->side);
                              for (const bytes *more : self(context)->more_sides)
                                  sides->of[sides->count++] = reader_of(*more);
                              return offer->size <= self(context)->largest;
                          },
                          [](void *context, const void *data, size_t count) {
                              const auto *first = static_cast<const uint8_t *>(data);
                              if (self(context)->on_picture)
                                  self(context)->on_picture(bytes(first, first + count));
                              else
                                  self(context)->written.insert(self(context)->written.end(), first,
                                                                first + count);
                              return true;
                          },
                          [](void *context) {
                              self(context)->commits += self(context)->can_commit;
                              if (self(context)->can_commit)
                                  self(context)->committed[self(context)->name] =
                                      self(context)->written;
                              return self(context)->can_commit;
                          }};
        made.open_resume_file = [](void *context) {
            return self(context)->resume_file < 0 ? -1 : dup(self(context)->resume_file);
        };
        if (takes_several)
            made.finish = [](void *context, const dsc_progress_report *report) {
                self(context)->causes.emplace_back(report->cause);
            };
        return made;
    }
};

struct memory_batch {
    struct member {
        dsc_offer offer;
        bytes content;
        bool is_readable = true;
        int refusals = 0; /* times that it is not ready */
    };
    std::vector<member> files;
    std::vector<std::string> causes; /* of each file that has finished */

    dsc_file_batch calls()
    {
        return {this, static_cast<uint32_t>(files.size()),
                [](void *context, dsc_file **file) {
                    auto &self = *static_cast<memory_batch *>(context);
                    member &next = self.files.at(self.causes.size());
                    if (next.refusals-- > 0)
                        return false;
                    if (next.is_readable)
                        require_ok(dsc_file_create(&next.offer, reader_of(next.content), file));
                    return true;
                },
                [](void *context, const dsc_progress_report *report) {
                    static_cast<memory_batch *>(context)->causes.emplace_back(report->cause);
                }};
    }
};

inline dsc_link_scheme either_dsttcm(uint64_t seed)
{
    return seed % 8 < 4 ? DSC_DSTTCM_LINK : DSC_NESTED_DSTTCM_LINK;
}

inline dsc_offer offer_of(const std::string &name, size_t size, dsc_link_scheme scheme,
                          long frame_bits, bool as_picture = false)
{
    dsc_offer offer{};
    name.copy(offer.name, DSC_MAX_NAME_BYTES);
    offer.size = size;
    offer.scheme = scheme;
    offer.frame_bits = frame_bits;
    if (as_picture) {
        offer.model = DSC_SAMPLES_MODEL;
        offer.format = {16, static_cast<long>(size / 16), 1, 8, false};
    }
    return offer;
}

struct owned_packet {
    dsc_packet_header header{};
    bytes bits;
    samples symbols;
    double snr_db = 10;
};

/* `write` is given the fields of a message. */
template <typename Write>
owned_packet message_of(dsc_packet_header header, Write write)
{
    bytes bits(DSC_LONGEST_MESSAGE);
    dsc_fields at = dsc_fields_writing(bits.data(), bits.size());
    write(&at);
    bits.resize(header.length = at.used);
    return {header, bits};
}

/* They touch no key file, and a run repeats. */
inline dsc_station_settings settings_with(const char *key = DSC_SIMULATED_KEY)
{
    dsc_station_settings made = dsc_station_defaults();
    made.key = key;
    made.is_repeatable = true;
    return made;
}

class party
{
public:
    party(const dsc_station_settings &settings, const dsc_offer &offer, bytes sent)
        : content(std::move(sent)), end(make(dsc_sending_end_create, dsc_end_destroy, &settings,
                                             &offer, reader_of(content), dsc_camera{}))
    {
    }

    party(const dsc_station_settings &settings, const dsc_offer &offer, dsc_camera camera)
        : end(make(dsc_sending_end_create, dsc_end_destroy, &settings, &offer, dsc_reader{},
                   camera))
    {
    }

    party(const dsc_station_settings &settings, memory_batch files)
        : batch(std::move(files)),
          end(make(dsc_batch_sending_end_create, dsc_end_destroy, &settings, batch.calls()))
    {
    }

    party(const dsc_station_settings &settings, dsc_link_scheme scheme, dsc_outbox *outbox)
        : end(make(dsc_outbox_sending_end_create, dsc_end_destroy, &settings, scheme, outbox))
    {
    }

    party(const dsc_station_settings &settings, const std::vector<dsc_store> &given)
        : end(given.size() == 1
                  ? make(dsc_receiving_end_create, dsc_end_destroy, &settings, given[0])
                  : make(dsc_access_point_create, dsc_end_destroy, &settings, given.data(),
                         static_cast<int>(given.size()), false))
    {
    }

    party(const dsc_station_settings &settings, bytes side)
        : party(settings, memory_store{std::move(side)})
    {
    }

    party(const dsc_station_settings &settings, memory_store given)
        : store(std::move(given)),
          end(make(dsc_receiving_end_create, dsc_end_destroy, &settings, store.calls()))
    {
    }

    /* An access point, each of whose stores has the others' contents as its sides. */
    party(const dsc_station_settings &settings, int senders, bool evens_airtime)
        : stores(senders), end(make_access_point(settings, evens_airtime))
    {
    }

    party(const party &) = delete;

    bool has_ended() const { return dsc_has_ended(end.get()); }
    bool has_succeeded() const { return end->report.phase == DSC_SUCCEEDED; }
    std::string cause() const { return end->report.cause; }

    /* Only after a call of transmit(), which finishes its work. */
    void receive(double now, const owned_packet &packet)
    {
        if (has_ended() || end->calls->classify(end.get(), &packet.header) != DSC_FOR_US)
            return;
        d_heard = packet;
        d_gains.assign(packet.symbols.size(), {1, 0});
        const dsc_packet view{packet.header,  d_heard.bits.data(), d_heard.symbols.data(),
                              d_gains.data(), packet.snr_db,       false,
                              false,          packet.snr_db,       packet.snr_db};
        end->calls->receive(end.get(), now, &view);
    }

    /* As a station does, it may transmit before, during and after its work. */
    std::optional<owned_packet> transmit(double now)
    {
        std::optional<owned_packet> said = say(now);
        while (!has_ended() && end->calls->work(end.get(), now, false))
            said = said ? said : say(now);
        return said ? said : say(now);
    }

    std::optional<owned_packet> say(double now)
    {
        dsc_packet packet{};
        if (has_ended() || !end->calls->transmit(end.get(), now, &packet))
            return {};
        const size_t length = packet.header.length;
        if (packet.header.kind == DSC_ANSWER)
            return owned_packet{
                packet.header, {}, samples(packet.symbols, packet.symbols + length)};
        return owned_packet{packet.header, bytes(packet.bits, packet.bits + length)};
    }

    bytes content;
    memory_batch batch;
    memory_store store;
    std::vector<memory_store> stores;
    const std::shared_ptr<dsc_end> end;

private:
    std::shared_ptr<dsc_end> make_access_point(const dsc_station_settings &settings,
                                               bool evens_airtime)
    {
        std::vector<dsc_store> calls;
        for (memory_store &each : stores) {
            calls.push_back(each.calls());
            for (const memory_store &other : stores)
                if (&other != &each)
                    each.more_sides.push_back(&other.written);
        }
        return make(dsc_access_point_create, dsc_end_destroy, &settings, calls.data(),
                    static_cast<int>(calls.size()), evens_airtime);
    }

    owned_packet d_heard;
    samples d_gains;
};

#endif
