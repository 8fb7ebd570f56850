// SPDX-License-Identifier: GPL-3.0-or-later
/* A file against an older version: the rounds alone, and then on faulty air. */
#include "link_pair.h"

#include <set>

extern "C" {
#include "mac/receiving_end.h"
}

namespace
{

bytes random_bytes(std::mt19937_64 &random, size_t size)
{
    bytes made(size);
    std::generate(made.begin(), made.end(), std::ref(random));
    return made;
}

/* Insertions, deletions, changes and moved blocks, each of up to `longest` bytes. */
bytes edited(std::mt19937_64 &random, bytes text, size_t edits, size_t longest)
{
    for (size_t i = 0; i < edits; i++) {
        const size_t length = 1 + random() % longest;
        const auto at = text.begin() + static_cast<long>(random() % (text.size() - length));
        bytes part = i % 4 == 3 ? bytes(at, at + length) : random_bytes(random, length);
        const auto rest = i % 4 == 0 ? at : text.erase(at, at + length);
        if (i % 4 != 1)
            text.insert(i % 4 == 3 ? text.begin() + random() % text.size() : rest, part.begin(),
                        part.end());
    }
    return text;
}

/* Both ends, with each reply's bytes handed straight across. */
struct conversation {
    dsc_pool pool{};
    dsc_segments sent{}, heard{};
    dsc_rounds sender{};
    dsc_matcher receiver{};
    dsc_strategy strategy{};
    bytes rebuilt;
    size_t plain_bytes = 0, doubts = 0;

    conversation(const bytes &newer, const bytes &older)
    {
        require_ok(dsc_rounds_init(&sender, &sent, 12000, &pool));
        require_ok(dsc_matcher_init(&receiver, &heard, 12000, &pool));
        require_ok(dsc_rounds_start(&sender, reader_of(newer), newer.size()));
        require_ok(dsc_matcher_start(&receiver, reader_of(older), newer.size()));
        strategy.rivals = {INFINITY, 8.0 * static_cast<double>(newer.size()), true};
    }
    conversation(const conversation &) = delete;
    ~conversation()
    {
        dsc_rounds_release(&sender);
        dsc_rounds_release(&receiver.rounds);
        dsc_pool_release(pool);
    }

    /* `meddle` may change the verdict. */
    bool run(const std::function<void()> &meddle = [] {})
    {
        while (rebuilt.size() < sender.map.size) {
            if (!dsc_begin_next_round(&strategy, &receiver))
                return false;
            const uint64_t first = heard.count;
            require_ok(dsc_matcher_await(&receiver));
            require_ok(dsc_rounds_apply(&sender, &receiver.rounds.query));
            require_ok(dsc_rounds_reply(&sender));
            BOOST_REQUIRE(sent.count == heard.count && sent.frames == heard.frames);
            for (uint64_t i = first; i < heard.count; i++) {
                const dsc_segment *to = dsc_segment_at(&heard, i);
                std::copy_n(dsc_segment_at(&sent, i)->bytes, to->bits / 8, to->bytes);
                plain_bytes += to->side ? 0 : to->bits / 8;
            }
            plain_bytes += receiver.rounds.query.count / 8;
            doubts += sender.map.doubted;
            require_ok(dsc_matcher_read_reply(&receiver));
            meddle();
            for (dsc_span span; dsc_matcher_has_output(&receiver);) {
                require_ok(dsc_matcher_output(&receiver, &span));
                const auto *from = static_cast<const uint8_t *>(span.bytes);
                rebuilt.insert(rebuilt.end(), from, from + span.count);
            }
        }
        return true;
    }
};

struct versions_link {
    faulty_air air;
    bytes older, newer;
    party *sender = nullptr, *receiver = nullptr;

    versions_link(uint64_t seed, faulty_air::faults faults) : air(seed, faults)
    {
        std::mt19937_64 random(seed);
        older = random_bytes(random, 40000);
        newer = edited(random, older, 8, 200);
        add_sender();
        receiver = &air.add(air.settings(), older);
    }

    void add_sender()
    {
        sender = &air.add(air.settings(),
                          offer_of("file", newer.size(), DSC_INCREMENTAL_LINK, 0, false), newer);
        dsc_file *unsent = nullptr;
        require_ok(dsc_unsent_file_of(sender->end.get(), &unsent));
        require_ok(dsc_file_offer_versions(unsent, {}));
    }

    const dsc_receiving_end &end() const { return *dsc_as_receiving_end(receiver->end.get()); }

    void run_to_round(uint64_t round)
    {
        air.run_until([&] { return end().matcher.rounds.map.rounds >= round; });
    }

    void finish(bool is_by_versions)
    {
        air.run();
        check_the_promise(air);
        BOOST_TEST((receiver->has_succeeded() && receiver->store.written == newer));
        BOOST_TEST(receiver->end->report.is_by_versions == is_by_versions);
    }
};

} // namespace

BOOST_AUTO_TEST_SUITE(versions)

BOOST_AUTO_TEST_CASE(edits_cost_about_their_own_bytes)
{
    for (uint64_t seed = 0; seed < runs(); seed++) {
        std::mt19937_64 random(seed);
        const size_t edits = 1 + random() % 40;
        const bytes older = random_bytes(random, 50000 + random() % 300000);
        const bytes newer = edited(random, older, edits, 300);
        conversation both(newer, older);
        BOOST_TEST((both.run() && both.rebuilt == newer));
        BOOST_TEST(both.plain_bytes < 1000 + 400 * edits);
    }
}

BOOST_AUTO_TEST_CASE(many_edits_and_long_insertions_go_in_sections)
{
    std::mt19937_64 random(0);
    const bytes older = random_bytes(random, 4000000);
    bytes newer = edited(random, older, 3000, 40);
    const bytes more = random_bytes(random, 5 * DSC_CHUNK_BYTES / 4);
    newer.insert(newer.begin() + 1000000, more.begin(), more.end());
    conversation both(newer, older);
    BOOST_TEST((both.run() && both.rebuilt == newer));
    BOOST_TEST(both.plain_bytes < more.size() + 500000);
}

BOOST_AUTO_TEST_CASE(scattered_changes_are_left_to_the_code)
{
    std::mt19937_64 random(0);
    const bytes older = random_bytes(random, 300000);
    bytes newer = older;
    for (size_t i = 0; i < newer.size(); i += 1 + random() % 150)
        newer[i] ^= 1 << random() % 8;
    newer.insert(newer.begin() + 100000, 77, 0);
    conversation both(newer, older);
    BOOST_TEST((both.run() && both.rebuilt == newer && both.strategy.prefers_code));
    BOOST_TEST(both.plain_bytes < 20000U);
}

BOOST_AUTO_TEST_CASE(an_unrelated_file_is_given_up_after_one_round)
{
    std::mt19937_64 random(0);
    const bytes older = random_bytes(random, 100000);
    const bytes newer = random_bytes(random, 100000);
    conversation both(newer, older);
    BOOST_TEST((!both.run() && both.sender.map.rounds == 1));
}

BOOST_AUTO_TEST_CASE(a_false_match_costs_only_a_little)
{
    for (uint64_t round = 1; round <= 3; round++) {
        std::mt19937_64 random(round);
        const bytes older = random_bytes(random, 200000);
        const bytes newer = edited(random, older, 12, 300);
        conversation honest(newer, older);
        conversation misled(newer, older);
        BOOST_TEST(honest.run());
        BOOST_TEST(misled.run([&] {
            dsc_query &verdict = misled.receiver.next;
            if (misled.sender.map.rounds == round)
                *std::find(verdict.is_found, verdict.is_found + verdict.hashes, false) = true;
        }));
        BOOST_TEST((misled.rebuilt == newer && misled.doubts > 0));
        BOOST_TEST(misled.plain_bytes < honest.plain_bytes + 1500);
    }
}

BOOST_AUTO_TEST_CASE(a_sender_bears_any_query)
{
    std::mt19937_64 random(0);
    const bytes older = random_bytes(random, 30000);
    const bytes newer = edited(random, older, 10, 300);
    size_t taken = 0;
    for (uint64_t trial = 0; trial < 20 * runs(); trial++) {
        conversation both(newer, older);
        for (bool goes_on = true;
             goes_on && dsc_begin_next_round(&both.strategy, &both.receiver);) {
            dsc_query_bits query = both.receiver.rounds.query;
            goes_on = random() % 3 > 0 && both.receiver.rounds.map.action == DSC_SPLIT;
            for (uint64_t flips = goes_on ? 0 : 1 + random() % 3; flips > 0; flips--)
                query.bits[random() % query.count] ^= 1;
            if (dsc_rounds_apply(&both.sender, &query) != DSC_OK)
                break;
            require_ok(dsc_rounds_reply(&both.sender));
            taken += !goes_on;
            require_ok(dsc_matcher_await(&both.receiver));
            std::copy_n(both.sender.reply, dsc_map_reply_bytes(&both.sender.map),
                        both.receiver.rounds.reply);
            (void)dsc_matcher_read_reply(&both.receiver);
        }
    }
    BOOST_TEST(taken > runs());
}

BOOST_AUTO_TEST_CASE(rounds_bear_lost_late_and_repeated_bursts)
{
    for (uint64_t seed = 0; seed < runs() / 2; seed++)
        versions_link(seed, MILD).finish(true);
}

BOOST_AUTO_TEST_CASE(a_restarted_sender_begins_the_rounds_again)
{
    for (uint64_t seed = 0; seed < 6; seed++) {
        versions_link link(seed, {});
        link.run_to_round(1 + seed % 3);
        link.air.kill(*link.sender);
        link.add_sender();
        link.finish(true);
    }
}

BOOST_AUTO_TEST_CASE(an_older_version_that_changes_meanwhile_is_given_up)
{
    versions_link link(0, {});
    link.air.run_until([&] { return link.end().matcher.rounds.map.action == DSC_FETCH; });
    for (uint8_t &byte : link.receiver->store.side)
        byte ^= 1;
    link.finish(false);
}

BOOST_AUTO_TEST_CASE(each_round_has_its_own_key)
{
    versions_link link(0, {});
    std::set<std::string> keys;
    link.air.run_until([&] {
        if (link.end().matcher.rounds.map.rounds > 0)
            keys.emplace(std::begin(link.end().harq.key.bytes),
                         std::end(link.end().harq.key.bytes));
        return false;
    });
    BOOST_TEST(keys.size() == link.end().matcher.rounds.map.rounds);
    BOOST_TEST(keys.size() > 2U);
}

BOOST_AUTO_TEST_SUITE_END()
