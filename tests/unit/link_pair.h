// SPDX-License-Identifier: GPL-3.0-or-later
/* A sender and a receiver on faulty air, and the promise that they must keep. */
#ifndef DSC_TESTS_LINK_PAIR_H
#define DSC_TESTS_LINK_PAIR_H

#include "faulty_air.h"
#include "support.h"

struct file {
    bytes content, side;
    dsc_offer offer;

    /* The kind counts through the schemes and both models. */
    file(const std::string &name, faulty_air &air, uint64_t kind, size_t size = 1600)
        : content(size), side(size),
          offer(offer_of(name, size, kind % 2 ? either_dsttcm(kind) : DSC_INCREMENTAL_LINK, 400,
                         kind % 4 >= 2))
    {
        for (size_t i = 0; i < size; i++) {
            content[i] = air.random();
            side[i] = content[i] ^ (air.uniform() < 0.4 ? 1 << air.random() % 3 : 0);
        }
    }
};

struct pair {
    faulty_air air;
    const file sent;
    party *sender, *receiver;

    explicit pair(uint64_t seed, faulty_air::faults faults = {}, size_t size = 1600,
                  const char *key = DSC_SIMULATED_KEY)
        : air(seed, faults, key), sent("first", air, seed, size),
          sender(&air.add(air.settings(), sent.offer, sent.content)),
          receiver(&air.add(air.settings(), sent.side))
    {
    }

    /* At any moment of connecting, transferring or closing. */
    void run_a_while()
    {
        const uint64_t packets = 1 + air.random() % 24;
        air.run_until([&] { return receiver->end->report.bursts >= packets; });
    }
};

inline void check_the_promise(const faulty_air &air)
{
    BOOST_TEST(air.have_all_ended());
    auto all = air.parties;
    all.insert(all.end(), air.killed.begin(), air.killed.end());
    const auto any = [&](auto test) { return std::any_of(all.begin(), all.end(), test); };
    for (const auto &one : all) {
        const bool is_sender = !one->content.empty();
        BOOST_TEST(one->store.commits <= 1);
        if (one->has_ended())
            BOOST_TEST(one->cause().empty() == one->has_succeeded());
        if (!is_sender && one->has_ended())
            BOOST_TEST(one->store.commits == one->has_succeeded());
        if (one->store.commits)
            BOOST_TEST(
                any([&](const auto &other) { return other->content == one->store.written; }));
        if (is_sender && one->has_succeeded())
            BOOST_TEST(any([&](const auto &other) {
                return other->store.commits && other->store.written == one->content;
            }));
    }
}

/* `scenario` runs the air, and tells whether the data arrived. Returns the share that did. */
template <typename Scenario>
double share_arriving(faulty_air::faults faults, Scenario scenario)
{
    uint64_t arrived = 0;
    for (uint64_t seed = 0; seed < runs(); seed++) {
        BOOST_TEST_CONTEXT("seed " << seed)
        {
            pair link(seed, faults);
            const bool has_arrived = scenario(link);
            BOOST_WARN_MESSAGE(has_arrived, link.receiver->cause());
            arrived += has_arrived;
            check_the_promise(link.air);
        }
    }
    return static_cast<double>(arrived) / static_cast<double>(runs());
}

inline bool run_plainly(pair &link)
{
    link.air.run();
    return link.receiver->has_succeeded();
}

constexpr faulty_air::faults MILD{0.1, 0.05, 0.05};

#endif
