// SPDX-License-Identifier: GPL-3.0-or-later
/* Streams on a faulty air: every picture that is written is one that was taken, and in order. */
#include "faulty_air.h"
#include "support.h"

namespace
{

constexpr long WIDTH = 16, HEIGHT = 8;
constexpr double PERIOD = 0.1;

/* `./run check link` asks for an hour. */
double live_seconds()
{
    const char *asked = getenv("DSC_LIVE_MINUTES");
    return 60 * (asked ? std::stod(asked) : 0.5);
}

/* A fixed scene with noise, a cut every 50 pictures, and its number in its first samples. */
bytes picture_of(uint32_t number)
{
    std::minstd_rand scene(1 + number / 50);
    std::minstd_rand sensor(1 + number);
    bytes made(WIDTH * HEIGHT);
    std::generate(made.begin(), made.end(), [&] { return scene() % 250 + sensor() % 3; });
    std::memcpy(made.data(), &number, sizeof number);
    return made;
}

struct film {
    faulty_air air;
    dsc_offer offer;
    uint32_t length, captured = 0;
    dsc_capture ending = DSC_STREAM_ENDED;
    double start = NAN;
    std::vector<uint32_t> shown;
    std::vector<double> delays; /* the true ones */
    party *sender, *receiver;

    film(uint64_t seed, dsc_stream_kind kind, uint32_t pictures, faulty_air::faults faults = {},
         const char *key = DSC_SIMULATED_KEY)
        : air(seed, faults, key),
          offer(offer_of("film", WIDTH * HEIGHT,
                         seed % 4 == 3 ? either_dsttcm(seed) : DSC_INCREMENTAL_LINK, 400, true)),
          length(pictures)
    {
        offer.stream = kind;
        sender = &air.add(air.settings(), offer, dsc_camera{this, capture});
        add_receiver();
    }

    void add_receiver()
    {
        receiver = &air.add(air.settings(), bytes{});
        receiver->store.on_picture = [this](const bytes &picture) {
            uint32_t number = 0;
            std::memcpy(&number, picture.data(), sizeof number);
            BOOST_TEST_REQUIRE((picture == picture_of(number)));
            BOOST_TEST_REQUIRE((shown.empty() || number > shown.back()));
            shown.push_back(number);
            delays.push_back(air.now - start - PERIOD * number);
        };
    }

    static dsc_capture capture(void *context, double now, void *picture)
    {
        film &self = *static_cast<film *>(context);
        self.start = std::isnan(self.start) ? now : self.start;
        if (self.offer.stream == DSC_LIVE_STREAM && now < self.start + PERIOD * self.captured)
            return DSC_NO_PICTURE_YET;
        if (self.captured == self.length)
            return self.ending;
        const bytes next = picture_of(self.captured++);
        std::memcpy(picture, next.data(), next.size());
        return DSC_PICTURE_READY;
    }

    void check_both_count_every_picture() const
    {
        for (const party *end : {sender, receiver}) {
            BOOST_TEST(end->has_succeeded(), end->cause());
            BOOST_TEST(end->end->report.stream.pictures == shown.size());
            BOOST_TEST(end->end->report.stream.dropped == length - shown.size());
        }
    }

    double usual_delay(size_t first, size_t count) const
    {
        std::vector<double> some(delays.begin() + first, delays.begin() + first + count);
        std::nth_element(some.begin(), some.begin() + count / 2, some.end());
        return some[count / 2];
    }
};

} // namespace

BOOST_AUTO_TEST_SUITE(video)

BOOST_AUTO_TEST_CASE(a_stored_stream_loses_no_picture)
{
    for (uint64_t seed = 0; seed < 8; seed++) {
        film run(seed, DSC_STORED_STREAM, seed == 0 ? 0 : 6, {0.15, 0.05, 0.05});
        run.air.run();
        BOOST_TEST(run.shown.size() == run.length);
        BOOST_TEST(run.receiver->store.commits == 1);
        BOOST_TEST(run.receiver->has_succeeded(), run.receiver->cause());
    }
}

BOOST_AUTO_TEST_CASE(a_live_stream_that_keeps_up_drops_nothing_and_knows_its_delay)
{
    film run(0, DSC_LIVE_STREAM, 40);
    run.air.run();
    run.check_both_count_every_picture();
    BOOST_TEST(run.shown.size() == run.length);
    BOOST_TEST(run.usual_delay(10, 30) < PERIOD);
    BOOST_TEST(std::abs(run.receiver->end->report.stream.delay - run.delays.back()) < 0.01);
}

BOOST_AUTO_TEST_CASE(a_slow_link_drops_whole_pictures_and_its_delay_stays_flat)
{
    const auto pictures = static_cast<uint32_t>(live_seconds() / PERIOD);
    film run(1, DSC_LIVE_STREAM, pictures, {0.02, 0.01, 0.01, 0.04});
    run.air.longest_run += live_seconds();
    run.air.run();
    run.check_both_count_every_picture();
    const size_t quarter = run.shown.size() / 4;
    BOOST_TEST((run.shown.size() > pictures / 5 && run.shown.size() < pictures * 3 / 4));
    BOOST_TEST(run.usual_delay(3 * quarter, quarter) < 1.2 * run.usual_delay(0, quarter));
    BOOST_TEST(run.usual_delay(3 * quarter, quarter) < 0.8);
}

BOOST_AUTO_TEST_CASE(a_live_stream_recovers_from_an_outage_at_any_moment)
{
    for (uint64_t seed = 0; seed < 3; seed++) {
        film run(seed, DSC_LIVE_STREAM, 110);
        const double from = 1 + run.air.uniform();
        run.air.meddle = [&](owned_packet &) {
            return run.air.now < from || run.air.now > from + 5;
        };
        run.air.run();
        run.check_both_count_every_picture();
        BOOST_TEST((run.shown.size() > 40 && run.shown.size() < 70));
        BOOST_TEST(run.delays.back() < 2 * PERIOD);
    }
}

BOOST_AUTO_TEST_CASE(a_new_receiver_joins_a_live_stream_but_not_a_stored_one)
{
    for (const dsc_stream_kind kind : {DSC_LIVE_STREAM, DSC_STORED_STREAM}) {
        film run(2, kind, 60);
        run.air.run_until([&] { return run.shown.size() >= 5; });
        const uint32_t latest = run.shown.back();
        run.air.kill(*run.receiver);
        run.add_receiver();
        run.air.run();
        BOOST_TEST(run.receiver->has_succeeded() == (kind == DSC_LIVE_STREAM));
        BOOST_TEST(run.shown.back() == (kind == DSC_LIVE_STREAM ? 59U : latest));
        BOOST_TEST(run.sender->cause() == run.receiver->cause());
    }
}

BOOST_AUTO_TEST_CASE(a_source_that_breaks_off_still_gives_its_whole_pictures)
{
    film run(0, DSC_STORED_STREAM, 3);
    run.ending = DSC_STREAM_BROKEN;
    run.air.run();
    BOOST_TEST(run.shown.size() == 3U);
    BOOST_TEST(run.receiver->store.commits == 0);
    BOOST_TEST(run.receiver->cause() == dsc_outcome_cause(DSC_BROKEN_SOURCE));
    BOOST_TEST(run.sender->cause() == run.receiver->cause());
}

BOOST_AUTO_TEST_CASE(a_picture_without_its_digest_is_never_written)
{
    for (const dsc_stream_kind kind : {DSC_LIVE_STREAM, DSC_STORED_STREAM}) {
        film run(0, kind, 8, {}, DSC_NO_KEY);
        int statuses = 0;
        run.air.meddle = [&](owned_packet &packet) {
            if (packet.header.kind == DSC_STATUS && packet.bits.size() > 64 && ++statuses == 3)
                packet.bits.end()[-2] ^= 1; /* the last of its digest */
            return true;
        };
        run.air.run();
        BOOST_TEST(run.shown.size() == (kind == DSC_LIVE_STREAM ? 7U : 2U));
        BOOST_TEST(run.receiver->end->report.stream.dropped == 1U);
        BOOST_TEST(run.receiver->has_succeeded() == (kind == DSC_LIVE_STREAM));
    }
}

BOOST_AUTO_TEST_SUITE_END()
