// SPDX-License-Identifier: GPL-3.0-or-later
/* What a key promises against strangers, replays and altered bursts. */
#include "link_pair.h"

#include <set>

namespace
{

constexpr const char *OTHER_KEY = "0001-0203-0405-0607-0809-0a0b-0c0d-0e0f-be45";

std::vector<owned_packet> recording_of(pair &link)
{
    std::vector<owned_packet> all;
    link.air.meddle = [&](owned_packet &packet) {
        all.push_back(packet);
        return true;
    };
    BOOST_TEST_REQUIRE(run_plainly(link));
    return all;
}

const owned_packet &first_of(const std::vector<owned_packet> &packets, dsc_packet_kind kind)
{
    return *std::find_if(packets.begin(), packets.end(),
                         [&](const owned_packet &each) { return each.header.kind == kind; });
}

/* Answers each of the victim's packets with the recorded reply, readdressed to fit. */
void replay_to(party &victim, const std::vector<owned_packet> &recording, bool is_sender)
{
    for (double now = 0; now < 3 && !victim.has_ended(); now += 0.01) {
        const std::optional<owned_packet> said = victim.transmit(now);
        if (!is_sender && !said)
            victim.receive(now, first_of(recording, DSC_HELLO));
        if (!said || said->header.kind == DSC_GOODBYE)
            continue;
        const auto next = said->header.kind == DSC_OFFER ? DSC_FINAL_ACK : said->header.kind + 1;
        owned_packet reply = first_of(recording, static_cast<dsc_packet_kind>(next));
        if (next == DSC_ACCEPT) {
            dsc_fields station_id = dsc_fields_writing(reply.bits.data(), reply.bits.size());
            dsc_field(&station_id, DSC_CONNECTION_BITS, said->header.connection);
        } else if (!is_sender) {
            reply.header.connection = said->header.connection;
            reply.header.sequence = said->header.sequence;
        }
        victim.receive(now, reply);
    }
}

} // namespace

BOOST_AUTO_TEST_SUITE(privacy)

BOOST_AUTO_TEST_CASE(pairs_with_different_keys_never_swap)
{
    for (uint64_t seed = 0; seed < runs(); seed++) {
        pair link(seed, MILD);
        link.air.key = seed % 2 ? OTHER_KEY : DSC_NO_KEY;
        const file second("second", link.air, seed / 2);
        link.air.add(link.air.settings(), second.offer, second.content);
        const party &stranger = link.air.add(link.air.settings(), second.side);
        link.air.run();
        BOOST_TEST((link.receiver->store.written == link.sent.content), "seed " << seed);
        BOOST_TEST((stranger.store.written == second.content), "seed " << seed);
        check_the_promise(link.air);
    }
}

BOOST_AUTO_TEST_CASE(ends_that_hear_only_strangers_name_the_fix)
{
    for (const char *key : {OTHER_KEY, DSC_NO_KEY}) {
        faulty_air air(1, {});
        const file sent("first", air, 0);
        const party &sender = air.add(air.settings(2), sent.offer, sent.content);
        air.key = key;
        const party &receiver = air.add(air.settings(2), sent.side);
        air.run();
        BOOST_TEST(receiver.end->report.return_symbols == 0U);
        BOOST_TEST(receiver.cause().find("another key was heard") != std::string::npos);
        BOOST_TEST(sender.cause().find("gr_dsc key") != std::string::npos);
    }
}

/* The open link shows that the replay is a capable one. */
BOOST_AUTO_TEST_CASE(a_recording_fools_only_an_open_link)
{
    for (const char *key : {DSC_SIMULATED_KEY, DSC_NO_KEY}) {
        for (uint64_t seed = 0; seed < 8; seed++) {
            pair link(seed, {}, 1600, key);
            const std::vector<owned_packet> recording = recording_of(link);
            party receiver(link.air.settings(2), link.sent.side);
            party sender(link.air.settings(2), link.sent.offer, link.sent.content);
            replay_to(receiver, recording, false);
            replay_to(sender, recording, true);
            const bool is_open = receiver.end->key.is_open;
            BOOST_TEST((receiver.store.opens > 0) == is_open);
            BOOST_TEST(sender.has_succeeded() == is_open);
        }
    }
}

BOOST_AUTO_TEST_CASE(altered_and_repeated_bursts_never_give_a_wrong_success)
{
    const auto meddle = [](pair &link) {
        std::vector<owned_packet> earlier;
        link.air.meddle = [&](owned_packet &packet) {
            earlier.push_back(packet);
            const uint64_t fate = link.air.random() % 12;
            if (fate == 0 && !packet.bits.empty())
                packet.bits[link.air.random() % packet.bits.size()] ^= 1;
            if (fate == 1) {
                const unsigned sequence = packet.header.sequence;
                packet = earlier[link.air.random() % earlier.size()];
                packet.header.sequence = sequence;
            }
            return true;
        };
        const bool has_arrived = run_plainly(link);
        BOOST_TEST((link.receiver->store.opens == 0 || link.receiver->store.name == "first"));
        return has_arrived;
    };
    BOOST_TEST(share_arriving(MILD, meddle) > 0.8);
}

BOOST_AUTO_TEST_CASE(the_air_shows_neither_the_name_nor_that_a_file_was_sent_before)
{
    for (const char *key : {DSC_SIMULATED_KEY, DSC_NO_KEY}) {
        pair link(0, {}, 1600, key);
        pair again(0, {}, 1600, key);
        again.air.kill(*again.receiver);
        again.receiver = &again.air.add(again.air.settings(), again.sent.side);
        const std::vector<owned_packet> first = recording_of(link);
        const std::vector<owned_packet> second = recording_of(again);
        const bytes name = message_of({}, [](dsc_fields *at) {
                               std::string text = "first";
                               dsc_byte_fields(at, text.data(), text.size());
                           }).bits;
        const bytes &offer = first_of(first, DSC_OFFER).bits;
        const bool is_open = link.sender->end->key.is_open;
        BOOST_TEST((std::search(offer.begin(), offer.end(), name.begin(), name.end()) !=
                    offer.end()) == is_open);
        const samples &one = first_of(first, DSC_ANSWER).symbols;
        const samples &other = first_of(second, DSC_ANSWER).symbols;
        BOOST_TEST(std::equal(one.begin(), one.end(), other.begin(), other.end(),
                              [](dsc_complex a, dsc_complex b) { return a.re == b.re; }) ==
                   is_open);
    }
}

BOOST_AUTO_TEST_CASE(a_file_that_changes_is_not_sent_under_its_old_keystream)
{
    pair link(0, {}, 40000);
    link.air.run_until([&] { return link.receiver->store.opens > 0; });
    link.sender->content.back() ^= 1;
    BOOST_TEST(!run_plainly(link));
    BOOST_TEST(link.sender->cause() == "the file changed while it was sent");
}

BOOST_AUTO_TEST_CASE(one_seed_gives_new_nonces_unless_it_is_to_repeat)
{
    const bytes content(16);
    const dsc_offer offer = offer_of("x", content.size(), DSC_INCREMENTAL_LINK, 0);
    for (const bool is_repeatable : {false, true}) {
        dsc_station_settings settings = settings_with();
        settings.is_repeatable = is_repeatable;
        std::set<unsigned> station_ids;
        for (int run = 0; run < 8; run++)
            station_ids.insert(party(settings, offer, content).transmit(0)->header.connection);
        BOOST_TEST((station_ids.size() == 1) == is_repeatable);
    }
}

BOOST_AUTO_TEST_SUITE_END()
