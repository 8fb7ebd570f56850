// SPDX-License-Identifier: GPL-3.0-or-later
/* The connection's promise: an end succeeds only if the receiver has exactly the content. */
#include "link_pair.h"

BOOST_AUTO_TEST_SUITE(connection)

BOOST_AUTO_TEST_CASE(both_ends_count_every_symbol_of_a_clean_run)
{
    for (uint64_t seed = 0; seed < 4; seed++) {
        pair link(seed);
        link.air.run();
        BOOST_TEST(link.receiver->store.written == link.sent.content);
        BOOST_TEST(link.receiver->store.name == "first");
        for (const party *end : {link.sender, link.receiver}) {
            BOOST_TEST(end->has_succeeded());
            BOOST_TEST(end->end->report.forward_symbols + end->end->report.return_symbols ==
                       link.air.symbols);
        }
    }
}

BOOST_AUTO_TEST_CASE(lost_late_and_repeated_bursts_lose_nothing)
{
    BOOST_TEST(share_arriving({0.25, 0.1, 0.1}, run_plainly) == 1);
}

BOOST_AUTO_TEST_CASE(a_hopeless_air_keeps_the_promise)
{
    BOOST_TEST(share_arriving({0.75, 0.5, 0.5}, run_plainly) < 1);
}

BOOST_AUTO_TEST_CASE(sequence_numbers_wrap)
{
    pair link(3, {0.2, 0.2, 0.2}, 128000);
    BOOST_TEST(run_plainly(link));
    BOOST_TEST(link.air.requests > 2U * DSC_SEQUENCES);
    check_the_promise(link.air);
}

BOOST_AUTO_TEST_CASE(a_sender_is_restarted_with_the_same_file_in_any_scheme)
{
    const auto restart = [](pair &link) {
        link.run_a_while();
        link.air.kill(*link.sender);
        dsc_offer offer = link.sent.offer;
        offer.scheme = link.air.random() % 2 ? DSC_DSTTCM_LINK : DSC_INCREMENTAL_LINK;
        link.air.add(link.air.settings(), offer, link.sent.content);
        return run_plainly(link);
    };
    BOOST_TEST(share_arriving(MILD, restart) == 1);
}

BOOST_AUTO_TEST_CASE(a_late_hello_of_a_dead_sender_does_not_lock_its_successor_out)
{
    pair link(0);
    std::optional<owned_packet> hello;
    bool is_restarted = false;
    link.air.meddle = [&](owned_packet &packet) {
        if (!hello)
            hello = packet;
        if (packet.header.kind == DSC_OFFER && std::exchange(is_restarted, false))
            packet = *hello; /* it comes in place of the successor's offer */
        return true;
    };
    link.air.run_until([&] { return link.receiver->end->report.phase == DSC_TRANSFERRING; });
    link.air.kill(*link.sender);
    link.air.add(link.air.settings(), link.sent.offer, link.sent.content);
    is_restarted = true;
    BOOST_TEST(run_plainly(link));
    BOOST_TEST(!is_restarted);
}

BOOST_AUTO_TEST_CASE(a_receiver_keeps_to_its_content_while_its_sender_stalls)
{
    uint64_t refusals = 0;
    const auto stall = [&](pair &link) {
        link.air.run_until([&] { return link.receiver->store.opens > 0; });
        link.air.kill(*link.sender);
        const file other(link.air.random() % 2 ? "first" : "second", link.air, link.air.random());
        const party &caller = link.air.add(link.air.settings(), other.offer, other.content);
        const double until = link.air.now + link.air.uniform(8);
        link.air.run_until([&] { return link.air.now > until; });
        link.air.parties.push_back(link.air.killed.back());
        link.air.run();
        BOOST_TEST(!caller.has_succeeded());
        refusals += caller.cause() == dsc_outcome_cause(DSC_OTHER_CONTENT);
        return link.receiver->has_succeeded() && link.receiver->store.opens == 1 &&
               link.receiver->store.written == link.sent.content;
    };
    BOOST_TEST(share_arriving(MILD, stall) == 1);
    BOOST_TEST(refusals > runs() / 2);
}

BOOST_AUTO_TEST_CASE(callers_with_other_content_do_not_put_off_the_timeout)
{
    pair link(0);
    link.air.run_until([&] { return link.receiver->store.opens > 0; });
    link.air.kill(*link.sender);
    const double deadline = link.air.now + link.receiver->end->timeout + 0.5;
    const file other("second", link.air, 0);
    while (!link.receiver->has_ended() && link.air.now < 2 * deadline) {
        const party &caller = link.air.add(link.air.settings(), other.offer, other.content);
        link.air.run_until([&] { return caller.has_ended() || link.receiver->has_ended(); });
    }
    BOOST_TEST(link.air.now < deadline);
    BOOST_TEST(link.receiver->cause().find("sender fell silent") != std::string::npos);
}

BOOST_AUTO_TEST_CASE(a_fallback_goes_on_after_its_sender_is_restarted)
{
    pair link(0, {}, 8000);
    std::reverse(link.receiver->store.side.begin(), link.receiver->store.side.end());
    const bytes packed(6000, 9);
    for (const bool is_restarted : {false, true}) {
        party &sender = is_restarted
                            ? link.air.add(link.air.settings(), link.sent.offer, link.sent.content)
                            : *link.sender;
        dsc_file *unsent = nullptr;
        require_ok(dsc_unsent_file_of(sender.end.get(), &unsent));
        require_ok(dsc_file_add_fallback(unsent, "", packed.size(), 0, reader_of(packed)));
        link.air.run_until([&] { return !is_restarted && !link.receiver->store.written.empty(); });
        link.air.kill(sender);
    }
    BOOST_TEST((link.receiver->store.written == packed && link.receiver->has_succeeded()));
    BOOST_TEST(link.receiver->store.opens == 2);
}

BOOST_AUTO_TEST_CASE(a_receiver_is_restarted)
{
    const auto restart = [](pair &link) {
        link.run_a_while();
        link.air.kill(*link.receiver);
        const party &next = link.air.add(link.air.settings(), link.sent.side);
        link.air.run();
        return next.has_succeeded() || link.receiver->store.commits > 0;
    };
    BOOST_TEST(share_arriving(MILD, restart) == 1);
}

BOOST_AUTO_TEST_CASE(an_end_that_is_left_alone_fails_within_its_timeout)
{
    share_arriving({}, [](pair &link) {
        link.run_a_while();
        link.air.kill(link.air.random() % 2 ? *link.sender : *link.receiver);
        const double deadline = link.air.now + link.receiver->end->timeout + 0.2;
        link.air.run();
        BOOST_TEST(link.air.now < deadline);
        return true;
    });
}

BOOST_AUTO_TEST_CASE(two_pairs_share_the_frequency)
{
    uint64_t collisions = 0;
    const auto join = [&](pair &link) {
        if (link.air.random() % 2)
            link.run_a_while();
        const file other("second", link.air, link.air.random());
        link.air.add(link.air.settings(), other.offer, other.content);
        const party &second = link.air.add(link.air.settings(), other.side);
        link.air.run();
        collisions += link.air.collisions;
        return link.receiver->has_succeeded() && second.has_succeeded() &&
               link.receiver->store.name != second.store.name;
    };
    BOOST_TEST(share_arriving({0.05}, join) >= 0.99);
    BOOST_TEST(collisions > runs() / 2);
}

BOOST_AUTO_TEST_CASE(the_receiver_takes_the_fallback_only_if_it_is_cheaper)
{
    for (uint64_t seed = 0; seed < runs(); seed++) {
        const bool is_related = seed % 2;
        pair link(0, MILD, 8000);
        link.air.random.seed(seed);
        const bytes packed(6000, 9);
        dsc_file *unsent = nullptr;
        require_ok(dsc_unsent_file_of(link.sender->end.get(), &unsent));
        require_ok(dsc_file_add_fallback(unsent, "", packed.size(), 0, reader_of(packed)));
        if (!is_related)
            std::reverse(link.receiver->store.side.begin(), link.receiver->store.side.end());
        BOOST_TEST(run_plainly(link));
        BOOST_TEST((link.receiver->store.written == (is_related ? link.sent.content : packed)));
        for (const party *end : {link.sender, link.receiver}) {
            BOOST_TEST(end->end->report.fell_back == !is_related);
            BOOST_TEST(end->end->report.source_bits == 64000U);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_path_that_dies_in_one_direction_fails_both_ends)
{
    for (const int dead : {0, 1}) {
        pair link(0);
        link.air.run_until([&] { return link.air.requests == 2; });
        link.air.meddle = [=](owned_packet &packet) { return packet.header.kind % 2 != dead; };
        const double deadline = link.air.now + link.receiver->end->timeout + 0.2;
        link.air.run();
        BOOST_TEST(link.air.now < deadline);
        BOOST_TEST(link.sender->cause().find("receiver fell silent") != std::string::npos);
        BOOST_TEST(link.receiver->cause().find("sender fell silent") != std::string::npos);
    }
}

BOOST_AUTO_TEST_CASE(content_that_changes_under_the_sender_is_not_committed)
{
    pair link(0, {}, 40000, DSC_NO_KEY);
    link.sender->content.front() ^= 1;
    link.air.run();
    BOOST_TEST(link.receiver->store.commits == 0);
    BOOST_TEST(link.sender->cause() == "the file changed while it was sent");
    BOOST_TEST(link.receiver->cause() == dsc_outcome_cause(DSC_CHANGED_SOURCE));
}

BOOST_AUTO_TEST_CASE(the_sender_learns_of_a_store_that_fails)
{
    for (const dsc_transfer_outcome outcome : {DSC_REFUSED, DSC_NOT_STORED}) {
        pair link(0);
        link.receiver->store.largest = outcome == DSC_REFUSED ? 10 : UINT64_MAX;
        link.receiver->store.can_commit = false;
        link.air.run();
        BOOST_TEST(link.sender->cause() == dsc_outcome_cause(outcome));
        BOOST_TEST(!link.receiver->has_succeeded());
    }
}

BOOST_AUTO_TEST_CASE(an_offer_past_a_limit_is_refused_at_once)
{
    const dsc_offer huge_picture = offer_of("x", 1 << 30, DSC_INCREMENTAL_LINK, 400, true);
    for (const dsc_offer &offer :
         {offer_of("x", DSC_MAX_CONTENT_BYTES + 1, DSC_INCREMENTAL_LINK, 400), huge_picture,
          offer_of("x", 100, DSC_DSTTCM_LINK, 1000000), offer_of("x", 100, DSC_DSTTCM_LINK, 1)}) {
        pair link(0, {}, 1600, DSC_NO_KEY);
        link.air.meddle = [&](owned_packet &packet) {
            dsc_sealed_offer sealed{offer};
            if (packet.header.kind == DSC_OFFER)
                packet = message_of(packet.header,
                                    [&](dsc_fields *at) { dsc_offer_fields(at, &sealed); });
            return true;
        };
        link.air.run();
        BOOST_TEST(link.air.now < 1);
        BOOST_TEST(link.receiver->store.opens == 0);
        BOOST_TEST(link.sender->cause() == dsc_outcome_cause(DSC_UNUSABLE_OFFER));
    }
}

BOOST_AUTO_TEST_CASE(a_name_cannot_leave_a_folder)
{
    const std::pair<const char *, const char *> names[] = {
        {"a.png", "a.png"}, {"../../etc/passwd", "passwd"},
        {"/a", "a"},        {"..\\a", "a"},
        {"..", ""},         {"a/..", ""},
        {"a/", ""},         {".bashrc", ""},
        {"", ""},           {"a\x1b[2J", ""},
        {"a\nb", ""}};
    for (const auto &[name, expected] : names) {
        const dsc_offer offer = offer_of(name, 0, DSC_DSTTCM_LINK, 64);
        const char *fit = dsc_offer_file_name(&offer);
        BOOST_TEST(std::string(fit ? fit : "") == expected);
    }
}

BOOST_AUTO_TEST_SUITE_END()
