// SPDX-License-Identifier: GPL-3.0-or-later
/* Bits without end and packets on faulty air: all arrives once and in order, and side information
 * stays with its data. */
#include "faulty_air.h"
#include "support.h"

namespace
{

constexpr faulty_air::faults MILD{0.1, 0.05, 0.05};
constexpr double MAX_DELAY = 0.1, SIDE_WAIT = 0.5;

/* Bit n of a stream is a function of n, and its side bit differs at one place in twenty. */
uint8_t bit_at(uint64_t n, int copy = 0)
{
    const auto mixed = [](uint64_t x) {
        x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
        x = (x ^ x >> 27) * 0x94d049bb133111eb;
        return x ^ x >> 31;
    };
    return (mixed(n + 1) & 1) ^ (copy > 0 && mixed(mixed(n) + copy) % 20 == 0);
}

bytes bits_from(uint64_t first, size_t count, int copy = 0)
{
    bytes made(count);
    std::generate(made.begin(), made.end(), [&] { return bit_at(first++, copy); });
    return made;
}

struct packet {
    bytes data, metadata;
    std::optional<uint64_t> id;

    dsc_pdu view() const
    {
        return {data.data(),     data.size(),    metadata.data(),
                metadata.size(), id.has_value(), id.value_or(0)};
    }
    bool operator==(const packet &other) const
    {
        return data == other.data && metadata == other.metadata;
    }
};

struct rig {
    faulty_air air;
    const bool packets;
    const dsc_link_scheme scheme;
    std::vector<std::shared_ptr<dsc_outbox>> outboxes;
    std::vector<std::shared_ptr<dsc_inbox>> inboxes;
    dsc_outbox *outbox = nullptr;
    dsc_inbox *inbox = nullptr;
    party *sender = nullptr, *receiver = nullptr;

    rig(uint64_t seed, bool has_packets, faulty_air::faults faults = {}, int senders = 1)
        : air(seed, faults, seed % 3 == 2 ? DSC_NO_KEY : DSC_SIMULATED_KEY), packets(has_packets),
          scheme(seed % 4 == 3 ? either_dsttcm(seed) : DSC_INCREMENTAL_LINK)
    {
        add_sender();
        add_receiver(senders);
    }

    void add_sender(int address = 1)
    {
        outbox =
            outboxes.emplace_back(make(dsc_outbox_create, dsc_outbox_destroy, packets, MAX_DELAY))
                .get();
        dsc_station_settings settings = air.settings();
        settings.address = address;
        settings.any_scheme = true;
        sender = &air.add(settings, scheme, outbox);
    }

    void add_receiver(int senders = 1, const char *asked_scheme = nullptr)
    {
        const dsc_inbox_settings settings{packets, false, SIDE_WAIT, senders};
        inbox = inboxes.emplace_back(make(dsc_inbox_create, dsc_inbox_destroy, &settings)).get();
        std::vector<dsc_store> stores;
        for (int address = 1; address <= senders; address++)
            stores.push_back(dsc_inbox_store(inbox, address));
        dsc_station_settings of_station = air.settings();
        of_station.adaptation.scheme = asked_scheme;
        receiver = &air.add(of_station, stores);
    }

    void run_for(double seconds)
    {
        const double end = air.now + seconds;
        air.run_until([&] { return air.now >= end; });
    }

    void add_bits(uint64_t first, size_t count, int copy = 0) const
    {
        BOOST_TEST_REQUIRE(
            dsc_outbox_add_bits(outbox, bits_from(first, count, copy).data(), count) == count);
    }

    void add_side(uint64_t first, size_t count) const
    {
        BOOST_TEST_REQUIRE(dsc_inbox_add_side(inbox, bits_from(first, count, 1).data(), count) ==
                           count);
    }

    /* Checks each bit against its position, and returns the runs of positions. */
    std::vector<std::pair<uint64_t, uint64_t>> take_bits(int address = 1, int copy = 0)
    {
        std::vector<std::pair<uint64_t, uint64_t>> spans;
        bytes bits(1 + air.random() % 50000);
        uint64_t first = 0;
        while (const size_t count =
                   dsc_inbox_take_bits(inbox, address, bits.data(), bits.size(), &first)) {
            BOOST_TEST_REQUIRE(std::equal(bits.begin(), bits.begin() + count,
                                          bits_from(first, count, copy).begin()));
            if (spans.empty() || spans.back().second != first)
                spans.emplace_back(first, first);
            spans.back().second += count;
        }
        return spans;
    }

    void take_packets(std::vector<packet> &taken) const
    {
        const auto copy = [](const void *from, size_t size) {
            return bytes(static_cast<const uint8_t *>(from),
                         static_cast<const uint8_t *>(from) + size);
        };
        for (dsc_pdu pdu; dsc_inbox_take_pdu(inbox, 1, &pdu);)
            taken.push_back({copy(pdu.data, pdu.size), copy(pdu.metadata, pdu.metadata_size)});
    }

    bytes random_bytes(size_t count)
    {
        bytes made(count);
        std::generate(made.begin(), made.end(), [&] { return air.random(); });
        return made;
    }

    void finish()
    {
        for (const auto &each : outboxes)
            dsc_outbox_close(each.get(), false);
        air.run();
        BOOST_TEST(receiver->has_succeeded(), receiver->cause());
    }

    /* What the receiver's model took the data to need, for each bit. */
    double entropy() const
    {
        return receiver->end->report.model_bits /
               static_cast<double>(receiver->end->report.source_bits);
    }
};

using spans = std::vector<std::pair<uint64_t, uint64_t>>;

template <typename Scenario>
void for_some_seeds(Scenario scenario)
{
    for (uint64_t seed = 0; seed < std::max<uint64_t>(runs() / 8, 4); seed++) {
        BOOST_TEST_CONTEXT("seed " << seed)
        {
            scenario(seed);
        }
    }
}

} // namespace

BOOST_AUTO_TEST_SUITE(segments)

BOOST_AUTO_TEST_CASE(bits_arrive_whole_with_side_information_that_is_early_or_late)
{
    for_some_seeds([](uint64_t seed) {
        rig link(seed, false, MILD);
        uint64_t total = 0;
        for (int piece = 0; piece < 12; piece++) {
            const size_t count = 1 + link.air.random() % 9000;
            const bool is_late = link.air.random() % 2;
            link.add_bits(total, count);
            link.run_for(is_late ? SIDE_WAIT / 2 : 0);
            link.add_side(total, count);
            link.run_for(link.air.uniform(0.3));
            total += count;
        }
        link.finish();
        BOOST_TEST((link.take_bits() == spans{{0, total}}));
        BOOST_TEST(link.entropy() < 0.3); /* H(0.05) is 0.286 */
    });
}

BOOST_AUTO_TEST_CASE(side_information_that_missed_its_bits_leaves_the_rest_aligned)
{
    rig link(0, false);
    link.add_bits(0, 20001);
    link.run_for(2 * SIDE_WAIT + 0.2);
    BOOST_TEST((link.take_bits() == spans{{0, 20001}}));
    link.add_side(0, 100000);
    link.add_bits(20001, 79999);
    link.finish();
    BOOST_TEST((link.take_bits() == spans{{20001, 100000}}));
    BOOST_TEST(link.entropy() == 0.2 + 0.8 * 0.286, boost::test_tools::tolerance(0.03));
}

BOOST_AUTO_TEST_CASE(a_restart_of_either_end_loses_no_bit_and_keeps_the_alignment)
{
    for_some_seeds([](uint64_t seed) {
        rig link(seed, false);
        link.add_side(0, 90000);
        link.add_bits(0, 30000);
        link.run_for(1);
        link.add_bits(30000, 30000);
        link.run_for(link.air.uniform(0.2));
        const uint64_t had = link.take_bits().at(0).second;
        const bool is_sender_killed = seed % 2;
        link.air.kill(is_sender_killed ? *link.sender : *link.receiver);
        if (is_sender_killed) {
            link.run_for(0.1);
            link.take_bits();
            link.add_sender();
            link.add_bits(0, 60000);
        } else {
            link.add_receiver(1, seed % 4 == 0 ? "dsttcm" : nullptr);
            link.add_side(0, 90000);
        }
        link.add_bits(60000, 30000);
        link.finish();
        const spans rest = link.take_bits();
        BOOST_TEST_REQUIRE(rest.size() == 1U);
        BOOST_TEST((rest[0].first <= (is_sender_killed ? 0 : had) && rest[0].second == 90000));
        BOOST_TEST(link.entropy() < 0.3);
    });
}

BOOST_AUTO_TEST_CASE(a_slow_source_waits_no_longer_than_max_delay)
{
    rig link(0, false);
    dsc_inbox_close_side(link.inbox);
    link.run_for(1);
    uint64_t arrived = 0;
    for (uint64_t tick = 0; tick < 300; tick++) {
        link.add_bits(10 * tick, 10);
        link.run_for(0.01);
        for (const auto &[first, end] : link.take_bits())
            arrived = end;
        /* Beyond the wait, a status, a request, an answer and one top-up take 35 ms. */
        BOOST_TEST_REQUIRE(static_cast<double>(10 * tick - arrived) / 1000 <= MAX_DELAY + 0.035);
    }
}

BOOST_AUTO_TEST_CASE(a_sink_that_stops_holds_the_sender_back_for_longer_than_the_timeout)
{
    rig link(0, false);
    uint64_t added = 0;
    const bytes zeros(100000);
    link.air.run_until([&] {
        added += dsc_outbox_add_bits(link.outbox, zeros.data(), zeros.size());
        dsc_inbox_add_side(link.inbox, zeros.data(), zeros.size());
        return link.air.now > 25;
    });
    BOOST_TEST(added <= 8U * DSC_SEGMENT_BITS);
    dsc_outbox_close(link.outbox, false);
    uint64_t taken = 0;
    const auto take = [&] {
        bytes bits(DSC_SEGMENT_BITS);
        uint64_t position = 0;
        while (const size_t count =
                   dsc_inbox_take_bits(link.inbox, 1, bits.data(), bits.size(), &position))
            taken += count;
        return false;
    };
    link.air.run_until(take);
    take();
    BOOST_TEST((link.sender->has_succeeded() && taken == added));
}

BOOST_AUTO_TEST_CASE(packets_keep_their_boundaries_metadata_and_order)
{
    for_some_seeds([](uint64_t seed) {
        rig link(seed, true, MILD);
        std::vector<packet> sent;
        bytes metadata;
        for (uint64_t number = 0; number < 60; number++) {
            /* Edited anywhere, so that it shares any start and end with the one before. */
            const auto place = [&] {
                return metadata.begin() + link.air.random() % (metadata.size() + 1);
            };
            const bytes more = link.random_bytes(link.air.random() % 4);
            metadata.insert(place(), more.begin(), more.end());
            if (const auto gone = place(); gone != metadata.end())
                metadata.erase(gone);
            packet &next =
                sent.emplace_back(packet{link.random_bytes(1 + link.air.random() % 300), metadata});
            next.id = link.air.random() % 2 ? std::optional(link.air.random()) : std::nullopt;
            const dsc_pdu pdu = next.view();
            BOOST_TEST_REQUIRE(dsc_inbox_add_side_pdu(link.inbox, &pdu));
            link.air.run_until([&] { return dsc_outbox_add_pdu(link.outbox, &pdu); });
            link.run_for(link.air.random() % 4 == 0 ? link.air.uniform(0.4) : 0);
        }
        link.finish();
        std::vector<packet> taken;
        link.take_packets(taken);
        BOOST_TEST((taken == sent));
        BOOST_TEST(link.entropy() < 0.15); /* only their metadata had no side information */
    });
}

BOOST_AUTO_TEST_CASE(a_lone_packet_leaves_at_once_and_waits_only_for_its_own_side)
{
    rig link(0, true);
    std::vector<packet> taken;
    for (uint64_t number = 0; number < 30; number++) {
        link.run_for(number < 10 ? 0.3 + link.air.uniform() : 0);
        packet next{link.random_bytes(100), {1}, number};
        const dsc_pdu pdu = next.view();
        const bool has_side = number != 5;
        BOOST_TEST_REQUIRE(dsc_outbox_add_pdu(link.outbox, &pdu));
        next.data[0] ^= 0xff;
        if (has_side)
            dsc_inbox_add_side_pdu(link.inbox, &pdu);
        const double start = link.air.now;
        link.air.run_until([&] { return link.take_packets(taken), taken.size() > number; });
        BOOST_TEST(link.air.now - start < (has_side ? 0 : SIDE_WAIT) + 0.05, "packet " << number);
        BOOST_TEST((has_side || link.air.now - start >= SIDE_WAIT));
    }
}

BOOST_AUTO_TEST_CASE(a_missing_side_packet_costs_no_other_its_side_however_many_wait)
{
    rig link(0, true);
    const bytes data = link.random_bytes(100), flood(DSC_MAX_PDU_BYTES / 8);
    uint64_t next_side = 1, next = 0;
    link.air.run_until([&] {
        for (;; next_side++) {
            const bytes &side = next_side < 8 ? data : flood;
            const dsc_pdu pdu{side.data(), side.size(), nullptr, 0, true, next_side};
            if (!dsc_inbox_add_side_pdu(link.inbox, &pdu))
                break;
        }
        const dsc_pdu pdu{data.data(), data.size(), nullptr, 0, true, next};
        next += link.air.now > static_cast<double>(next) && dsc_outbox_add_pdu(link.outbox, &pdu);
        return next == 8;
    });
    link.finish();
    BOOST_TEST(link.entropy() == 1.0 / 8, boost::test_tools::tolerance(0.01));
}

BOOST_AUTO_TEST_CASE(each_of_several_streams_helps_the_others)
{
    for_some_seeds([](uint64_t seed) {
        rig link(seed, false, {}, 2);
        dsc_inbox_close_side(link.inbox);
        link.add_sender(2);
        for (uint64_t piece = 0; piece < 10; piece++) {
            for (int copy = 0; copy < 2; copy++) {
                link.outbox = link.outboxes[copy].get();
                link.add_bits(5000 * piece, 5000, copy);
            }
            link.run_for(0.2);
        }
        link.finish();
        for (int copy = 0; copy < 2; copy++)
            BOOST_TEST((link.take_bits(1 + copy, copy) == spans{{0, 50000}}));
        BOOST_TEST(link.entropy() < 0.7); /* (1 + 0.286) / 2 at best */
    });
}

BOOST_AUTO_TEST_CASE(altered_bursts_deliver_nothing_wrong)
{
    for_some_seeds([](uint64_t seed) {
        rig link(3 * seed, false);
        link.air.meddle = [&](owned_packet &packet) {
            if (link.air.random() % 6 == 0 && !packet.bits.empty())
                packet.bits[link.air.random() % packet.bits.size()] ^= 1;
            if (link.air.random() % 6 == 0)
                std::shuffle(packet.symbols.begin(), packet.symbols.end(), link.air.random);
            return true;
        };
        link.add_side(0, 40000);
        for (uint64_t piece = 0; piece < 10; piece++) {
            link.add_bits(4000 * piece, 4000);
            link.run_for(0.2);
        }
        link.finish();
        BOOST_TEST((link.take_bits() == spans{{0, 40000}}));
    });
}

BOOST_AUTO_TEST_CASE(ends_of_different_kinds_say_so)
{
    rig link(0, true);
    link.air.kill(*link.receiver);
    const party &for_files = link.air.add(link.air.settings(), bytes{});
    link.air.run();
    BOOST_TEST(for_files.cause().find("need a link_receiver") != std::string::npos);
    BOOST_TEST(link.sender->cause() == dsc_outcome_cause(DSC_UNUSABLE_OFFER));
}

BOOST_AUTO_TEST_SUITE_END()
