// SPDX-License-Identifier: GPL-3.0-or-later
/* Tables through the C API, so that the sanitizers see the codec on damaged text and prefaces. */
#include "support.h"

#include <gnuradio/dsc/core/table.h>

#include <lzma.h>

namespace
{

std::string readings()
{
    std::string text = "A title\nday;level;kind\n";
    for (int day = 0; day < 40; day++)
        text += "2020-01-" + std::to_string(10 + day) + ";" +
                std::to_string(day * 7919 % 1009 - 500) + "," + std::to_string(day % 7) + "0;\"a;" +
                "bc"[day % 2] + "\"\r\n";
    return text;
}

using table_owner = std::unique_ptr<dsc_table, void (*)(dsc_table *)>;

table_owner read_table(const std::string &text)
{
    dsc_table *made = nullptr;
    dsc_table_read(text.data(), text.size(), &made);
    return {made, dsc_table_destroy};
}

/* The text that a receiver makes, with the sender's own table as its side; or nothing. */
std::string receive(const dsc_offer &offer, const void *preface, const dsc_table *side)
{
    dsc_table *made = nullptr;
    if (dsc_table_from_preface(&offer, preface, &made) != DSC_OK)
        return "";
    const table_owner table(made, dsc_table_destroy);
    std::vector<int32_t> signals(offer.format.width * offer.format.channels);
    dsc_table_fit(made, side, signals.data());
    std::string text(offer.unpacked_size, '\0');
    return dsc_table_write(made, signals.data(), text.data()) == DSC_OK ? text : "";
}

} // namespace

BOOST_AUTO_TEST_SUITE(table)

BOOST_AUTO_TEST_CASE(whatever_reads_as_a_table_comes_back)
{
    std::mt19937 random(0);
    const std::string letters = "0123456789000+-.,;\"\n\r e";
    int tables = 0;
    for (int run = 0; run < 300; run++) {
        std::string text = readings();
        for (int change = 0; change < run / 4; change++)
            text.replace(random() % text.size(), random() % 2,
                         1 + random() % 20 / 19 * (random() % 30),
                         letters[random() % letters.size()]);
        if (const table_owner table = read_table(text)) {
            dsc_offer offer{};
            const void *content = nullptr;
            BOOST_TEST_REQUIRE(dsc_table_pack(table.get(), &offer, &content) == DSC_OK, text);
            tables++;
        }
    }
    BOOST_TEST(tables > 250);
}

BOOST_AUTO_TEST_CASE(a_forged_preface_gives_the_offered_size_or_an_error)
{
    const table_owner table = read_table(readings());
    dsc_offer offer{};
    const void *content = nullptr;
    require_ok(dsc_table_pack(table.get(), &offer, &content));
    BOOST_TEST(receive(offer, content, table.get()) == readings());

    lzma_options_lzma options;
    lzma_lzma_preset(&options, 0);
    const std::array<lzma_filter, 2> filters{{{LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN}}};
    std::vector<uint8_t> plain(4096);
    size_t used = 0;
    size_t size = 0;
    lzma_raw_buffer_decode(filters.data(), nullptr, static_cast<const uint8_t *>(content), &used,
                           offer.preface, plain.data(), &size, plain.size());
    std::mt19937 random(0);
    int refused = 0;
    for (size_t run = 0; run < 3 * size; run++) {
        std::vector<uint8_t> forged = plain;
        std::vector<uint8_t> packed(4096);
        forged[run / 3] = static_cast<uint8_t>(random() >> (run % 3 * 14));
        size_t length = 0;
        lzma_raw_buffer_encode(filters.data(), nullptr, forged.data(), size, packed.data(), &length,
                               packed.size());
        offer.preface = length;
        refused += receive(offer, packed.data(), table.get()).empty();
    }
    BOOST_TEST(refused > 50);
}

BOOST_AUTO_TEST_SUITE_END()
