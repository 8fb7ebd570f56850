// SPDX-License-Identifier: GPL-3.0-or-later
/* The modem of air format 3, and whole stations on the medium. */
#include "packet_air.h"
#include "support.h"

#include "sim/medium/medium.h"

namespace
{

std::shared_ptr<dsc_medium> make_medium(double snr_db, double sps = 2)
{
    const dsc_medium_settings settings{{DSC_AWGN, snr_db}, sps,  1e6, 24e3 / sps, 20,
                                       -INFINITY,          0.001};
    auto medium = make(dsc_medium_create, dsc_medium_destroy, &settings);
    for (const int port : {0, 1})
        require_ok(dsc_medium_open(medium.get(), port));
    return medium;
}

samples across(dsc_medium *medium, const samples &burst)
{
    samples heard(burst.size() + 2500);
    BOOST_TEST_REQUIRE(dsc_medium_transmit(medium, 0, burst.data(), burst.size()));
    dsc_medium_listen(medium, 1, heard.size(), heard.data());
    dsc_medium_advance(medium, heard.size());
    return heard;
}

owned_packet any_request(unsigned mcs, size_t bits, std::mt19937 &random)
{
    owned_packet packet{{DSC_REQUEST, mcs, 2,
                         static_cast<unsigned>(random() % (1 << DSC_CONNECTION_BITS)), 63, bits}};
    for (size_t i = 0; i < bits; i++)
        packet.bits.push_back(random() % 2);
    return packet;
}

double share_heard(unsigned mcs, double snr_db, int count, double sps = 2)
{
    packet_modem modem(sps);
    const auto medium = make_medium(snr_db, sps);
    std::mt19937 random(mcs);
    int right = 0;
    for (int i = 0; i < count; i++) {
        const owned_packet sent = any_request(mcs, 100, random);
        for (const owned_packet &heard :
             modem.receive(across(medium.get(), modem.transmit(sent)))) {
            BOOST_TEST(heard.bits == sent.bits);
            BOOST_TEST(heard.header.connection == sent.header.connection);
            right += heard.header.mcs == mcs;
        }
    }
    return static_cast<double>(right) / count;
}

} // namespace

BOOST_AUTO_TEST_SUITE(packets)

BOOST_AUTO_TEST_CASE(each_mcs_is_heard_a_decibel_below_where_it_is_used,
                     *boost::unit_test::label("slow"))
{
    BOOST_TEST(share_heard(DSC_MOST_ROBUST, -5, 300) >= 0.98);
    for (unsigned mcs = 1; mcs < DSC_CONTROL_MCS_COUNT; mcs++)
        BOOST_TEST(share_heard(mcs, dsc_control_mcs_table[mcs].least_snr_db - 1, 300) >= 0.98);
}

BOOST_AUTO_TEST_CASE(every_sample_rate_works)
{
    for (int sps = DSC_MIN_SPS; sps <= DSC_MAX_SPS; sps++)
        BOOST_TEST(share_heard(sps % DSC_CONTROL_MCS_COUNT, 15, 3, sps) == 1);
}

BOOST_AUTO_TEST_CASE(so_do_sample_rates_that_are_no_multiple_of_the_symbol_rate)
{
    for (const double sps : {1.5, 2.048, 4.8, 20.0})
        BOOST_TEST(share_heard(2, 15, 3, sps) == 1);
}

BOOST_AUTO_TEST_CASE(noise_is_not_taken_for_a_packet)
{
    samples noise(1000000);
    dsc_medium_listen(make_medium(0).get(), 0, noise.size(), noise.data());
    BOOST_TEST(packet_modem().receive(noise).empty());
}

BOOST_AUTO_TEST_CASE(an_answer_measures_the_mediums_snr)
{
    for (const double snr_db : {-4, 10, 22}) {
        packet_modem modem;
        const owned_packet answer{{DSC_ANSWER, dsc_control_mcs_for(snr_db), 0, 1, 2, 40000},
                                  {},
                                  samples(40000, {0.6F, -0.8F})};
        const auto heard = modem.receive(across(make_medium(snr_db).get(), modem.transmit(answer)));
        BOOST_TEST_REQUIRE(heard.size() == 1U);
        BOOST_TEST(std::abs(heard[0].snr_db - snr_db) < 1);
    }
}

/* Other implementations depend on these. */
BOOST_AUTO_TEST_CASE(preambles_and_messages_are_the_known_ones)
{
    const uint32_t known[DSC_CONTROL_MCS_COUNT] = {0xb443b876, 0x46f8cb31, 0xdc6fb4a4, 0x4f4f7d05};
    const auto patterns = std::make_unique<dsc_burst_patterns>();
    dsc_packet_patterns_init(patterns.get());
    for (unsigned mcs = 0; mcs < DSC_CONTROL_MCS_COUNT; mcs++) {
        std::mt19937 random(1);
        const owned_packet packet = any_request(mcs, 100, random);
        const size_t preamble = dsc_control_mcs_table[mcs].preamble;
        samples symbols(preamble + dsc_packet_payload(&packet.header));
        dsc_make_packet_preamble(patterns.get(), &packet.header, symbols.data());
        dsc_encode_message(mcs, packet.bits.data(), packet.bits.size(), &symbols[preamble]);
        BOOST_TEST(checksum_of(symbols) == known[mcs]);
        BOOST_TEST(packet_modem().transmit(packet).size() ==
                   2 * dsc_packet_symbols(&packet.header));
    }
}

BOOST_AUTO_TEST_CASE(stations_carry_a_file_and_count_what_the_medium_does)
{
    std::mt19937 random(1);
    bytes content(3000);
    std::generate(content.begin(), content.end(), std::ref(random));
    for (const dsc_link_scheme scheme : {DSC_DSTTCM_LINK, DSC_INCREMENTAL_LINK}) {
        memory_store store{content};
        store.side.resize(2000);
        const dsc_offer offer = offer_of("x", content.size(), scheme, 0);
        dsc_station_settings settings = settings_with();
        const auto sender = make(dsc_station_create_sender, dsc_station_destroy, &settings, &offer,
                                 reader_of(content));
        settings.seed++;
        const auto receiver =
            make(dsc_station_create_receiver, dsc_station_destroy, &settings, store.calls());
        const auto medium = make_medium(6);
        dsc_station *const stations[] = {sender.get(), receiver.get()};
        BOOST_TEST(!dsc_run_stations(medium.get(), stations, 2, 10));
        BOOST_TEST((store.commits == 1 && store.written == content));
        for (const dsc_station *station : stations) {
            const dsc_progress_report *report = dsc_station_progress(station);
            BOOST_TEST(report->phase == DSC_SUCCEEDED);
            BOOST_TEST(2 * (report->forward_symbols + report->return_symbols) ==
                       dsc_medium_airtime(medium.get())->samples);
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
