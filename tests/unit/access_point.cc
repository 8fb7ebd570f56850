// SPDX-License-Identifier: GPL-3.0-or-later
/* Several senders: each succeeds only if its store has exactly its content, whatever the rest do.
 */
#include "faulty_air.h"
#include "support.h"

namespace
{

constexpr faulty_air::faults MILD{0.05, 0.02, 0.02};

/* Noisy copies of one source. Every other seed hides the senders from each other. */
struct network {
    faulty_air air;
    party &receiver;
    bytes common;
    std::vector<bytes> contents;
    std::vector<party *> senders;
    const dsc_link_scheme scheme;

    network(uint64_t seed, int count, faulty_air::faults faults = {}, size_t size = 3000,
            const char *key = DSC_SIMULATED_KEY)
        : air(seed, faults, key), receiver(air.add(air.settings(), count, seed % 4 >= 2)),
          common(size), scheme(seed % 3 ? DSC_INCREMENTAL_LINK : DSC_DSTTCM_LINK)
    {
        air.are_senders_hidden = seed % 2;
        std::generate(common.begin(), common.end(), std::ref(air.random));
        for (int i = 0; i < count; i++)
            contents.push_back(copy());
    }

    bytes copy()
    {
        bytes made = common;
        for (uint8_t &byte : made)
            byte ^= air.uniform() < 0.2 ? 1 << air.random() % 8 : 0;
        return made;
    }

    party &start(int address, const bytes &content, const std::string &name)
    {
        dsc_station_settings settings = air.settings();
        settings.address = address;
        return air.add(settings, offer_of(name, content.size(), scheme, 1000), content);
    }

    party &start(int address)
    {
        return start(address, contents[address - 1], std::to_string(address));
    }

    void start_all_but(size_t last)
    {
        while (senders.size() + last < contents.size())
            senders.push_back(&start(static_cast<int>(senders.size()) + 1));
    }

    void run_a_while()
    {
        const uint64_t bursts = 1 + air.random() % 60;
        air.run_until([&] { return receiver.end->report.bursts >= bursts; });
    }

    const dsc_progress_report &report(int address) const
    {
        return dsc_access_point_member(receiver.end.get(), address)->report;
    }

    bool has_arrived(int address) const
    {
        const memory_store &store = receiver.stores[address - 1];
        return report(address).phase == DSC_SUCCEEDED && store.commits == 1 &&
               store.written == contents[address - 1];
    }
};

/* `scenario` must leave those senders' contents with the receiver. */
template <typename Scenario>
void always_brings(const std::vector<int> &addresses, Scenario scenario)
{
    for (uint64_t seed = 0; seed < runs() / 2; seed++) {
        BOOST_TEST_CONTEXT("seed " << seed)
        {
            network all(seed, 3, MILD);
            scenario(all);
            all.air.run();
            BOOST_TEST(all.air.have_all_ended());
            for (const int address : addresses)
                BOOST_TEST(all.has_arrived(address), address << ": " << all.report(address).cause);
        }
    }
}

bool says(const party &end, dsc_transfer_outcome outcome)
{
    return end.cause().find(dsc_outcome_cause(outcome)) != std::string::npos;
}

} // namespace

BOOST_AUTO_TEST_SUITE(access_point)

BOOST_AUTO_TEST_CASE(all_arrive_over_faulty_air)
{
    always_brings({1, 2, 3}, [](network &all) {
        all.start_all_but(0);
        all.air.run();
        BOOST_TEST(all.receiver.has_succeeded());
        for (const party *sender : all.senders)
            BOOST_TEST(sender->has_succeeded(), sender->cause());
    });
}

BOOST_AUTO_TEST_CASE(sixteen_that_start_together_all_arrive)
{
    for (uint64_t seed = 0; seed < 2; seed++) {
        network all(seed, DSC_MAX_SENDERS, {}, 500);
        all.start_all_but(0);
        all.air.run();
        for (int address = 1; address <= DSC_MAX_SENDERS; address++)
            BOOST_TEST(all.has_arrived(address));
    }
}

BOOST_AUTO_TEST_CASE(of_two_dsttcm_senders_the_first_is_unpunctured_and_the_second_punctured)
{
    network all(0, 2, {0, 0, 0, 0.005, 5}, 20000, DSC_NO_KEY);       /* to read its requests */
    std::map<unsigned, std::pair<double, double>> punctured_and_all; /* by connection */
    std::optional<unsigned> first;
    all.air.meddle = [&](owned_packet &packet) {
        dsc_fields at = dsc_fields_reading(packet.bits.data(), packet.bits.size());
        dsc_request request{};
        if (packet.header.kind != DSC_REQUEST ||
            !dsc_request_fields(&at, dsc_harq_of(all.scheme), &request))
            return true;
        first = first.value_or(packet.header.connection);
        auto &[punctured, rvs] = punctured_and_all[packet.header.connection];
        for (size_t i = 0; i < request.count; i++, rvs++)
            punctured += dsc_label_of_mode(all.scheme, request.rvs[i].form.attempt.mode)->punctured;
        return true;
    };
    all.start_all_but(0);
    all.air.run();
    BOOST_TEST((all.has_arrived(1) && all.has_arrived(2) && punctured_and_all.size() == 2));
    for (const auto &[connection, counts] : punctured_and_all) {
        const double share = counts.first / counts.second;
        BOOST_TEST((connection == first ? share < 0.2 : share > 0.8), share);
    }
}

BOOST_AUTO_TEST_CASE(a_sender_may_join_late)
{
    always_brings({1, 2, 3}, [](network &all) {
        all.start_all_but(1);
        const double then = all.air.uniform(10);
        all.air.run_until([&] { return all.air.now > then; });
        all.start(3);
    });
}

BOOST_AUTO_TEST_CASE(a_sender_that_vanishes_is_named_and_the_others_arrive)
{
    always_brings({1, 3}, [](network &all) {
        all.start_all_but(0);
        all.run_a_while();
        all.air.kill(*all.senders[1]);
        all.air.run();
        BOOST_TEST(
            (all.has_arrived(2) || all.receiver.cause() == "nothing whole came from sender 2"));
    });
}

BOOST_AUTO_TEST_CASE(a_sender_may_be_restarted)
{
    always_brings({1, 2, 3}, [](network &all) {
        all.start_all_but(0);
        all.run_a_while();
        all.air.kill(*all.senders[0]);
        all.start(1);
    });
}

BOOST_AUTO_TEST_CASE(an_address_keeps_to_its_content_while_its_sender_stalls)
{
    always_brings({1, 2, 3}, [](network &all) {
        all.start_all_but(0);
        all.air.run_until([&] { return all.receiver.stores[0].opens > 0; });
        all.air.kill(*all.senders[0]);
        const party &caller = all.start(1, all.copy(), "1");
        const double until = all.air.now + all.air.uniform(10);
        all.air.run_until([&] { return all.air.now > until; });
        all.air.parties.push_back(all.air.killed.back());
        all.air.run();
        BOOST_TEST(!caller.has_succeeded());
    });
}

BOOST_AUTO_TEST_CASE(of_two_with_one_address_one_is_told_so)
{
    always_brings({2, 3}, [](network &all) {
        all.start_all_but(1);
        const party &rival = all.start(1, all.copy(), "rival");
        const party &first = *all.senders[0];
        all.air.run_until([&] { return first.has_ended() && rival.has_ended(); });
        const party &winner = rival.has_succeeded() ? rival : first;
        BOOST_TEST(all.receiver.stores[0].written == winner.content);
        const party &loser = &winner == &rival ? first : rival;
        BOOST_TEST((says(loser, DSC_ADDRESS_TAKEN) || says(loser, DSC_OTHER_CONTENT)));
        BOOST_TEST((all.report(1).rivals > 0 || says(loser, DSC_OTHER_CONTENT)));
        all.start(3);
    });
}

BOOST_AUTO_TEST_CASE(a_name_that_is_taken_and_an_address_that_is_not_expected_are_refused)
{
    always_brings({1, 2}, [](network &all) {
        all.start_all_but(1);
        const party &stranger = all.start(4, all.copy(), "4");
        all.air.run_until([&] { return stranger.has_ended() && all.report(1).frames_done > 0; });
        const party &namesake = all.start(3, all.contents[2], "folder/1");
        all.air.run();
        BOOST_TEST(says(stranger, DSC_NO_SUCH_ADDRESS), stranger.cause());
        BOOST_TEST(says(namesake, DSC_NAME_TAKEN), namesake.cause());
        BOOST_TEST(all.receiver.stores[2].opens == 0);
    });
}

BOOST_AUTO_TEST_SUITE_END()
