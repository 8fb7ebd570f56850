// SPDX-License-Identifier: GPL-3.0-or-later
/* What the decoder does for a frame that it has nearly solved. */
#include "support.h"

extern "C" {
#include "codes/crc_repair.h"
}

namespace
{

/* A sealed frame as a decoder would hold it, with bit `i` the `i`-th least sure. */
class held_frame
{
public:
    static constexpr size_t BITS = 500;

    explicit held_frame(unsigned seed) : d_random(seed)
    {
        const size_t slots = dsc_slots_needed(BITS);
        dsc_frame_layout_init(&d_layout, BITS, slots, true, &d_pool);
        bytes bits(BITS);
        std::generate(bits.begin(), bits.end(), d_random);
        d_sent = d_plain = std::vector<dsc_word>(slots);
        dsc_frame_assemble(&d_layout, bits.data(), BITS, d_plain.data(), d_sent.data());
        d_order.resize(slots * DSC_LANES);
        std::iota(d_order.begin(), d_order.end(), 0);
        std::shuffle(d_order.begin(), d_order.end(), d_random);
    }

    /* Whether it is then the frame that was sent, and whether any mean changed its sign. */
    std::pair<bool, bool> repair_with_errors_at(const std::vector<size_t> &ranks)
    {
        std::vector<dsc_word> decided = d_sent;
        for (const size_t rank : ranks)
            decided[d_order[rank] / DSC_LANES] ^= 1U << d_order[rank] % DSC_LANES;
        std::vector<dsc_row> means(d_sent.size());
        for (size_t rank = 0; rank < d_order.size(); rank++)
            mean_at(means, d_order[rank]) = (bit_of(decided, d_order[rank]) ? 1.0F : -1.0F) *
                                            static_cast<float>(rank + 1) / 1000;
        dsc_repair_by_crc(&d_layout, means.data(), decided.data(), d_plain.data());
        std::pair found(true, false);
        for (size_t i = 0; i < d_order.size(); i++) {
            found.first &= (mean_at(means, i) > 0) == bit_of(d_sent, i);
            found.second |= (mean_at(means, i) > 0) != bit_of(decided, i);
        }
        return found;
    }

private:
    static bool bit_of(const std::vector<dsc_word> &words, size_t i)
    {
        return words[i / DSC_LANES] >> i % DSC_LANES & 1;
    }

    static float &mean_at(std::vector<dsc_row> &means, size_t i)
    {
        return means[i / DSC_LANES].lane[i % DSC_LANES];
    }

    std::mt19937 d_random;
    scoped_pool d_pool;
    dsc_frame_layout d_layout{};
    std::vector<dsc_word> d_sent, d_plain;
    std::vector<size_t> d_order;
};

} // namespace

BOOST_AUTO_TEST_SUITE(rescue)

BOOST_AUTO_TEST_CASE(every_set_of_suspects_is_mended_and_no_other_bit_is_tried)
{
    held_frame frame(1);
    for (unsigned set = 1; set < 1U << DSC_SUSPECT_BITS; set += 3) {
        std::vector<size_t> ranks;
        for (size_t rank = 0; rank < DSC_SUSPECT_BITS; rank++)
            if (set >> rank & 1)
                ranks.push_back(rank);
        BOOST_TEST(frame.repair_with_errors_at(ranks).first);
        ranks.push_back(DSC_SUSPECT_BITS + set % 100);
        BOOST_TEST(!frame.repair_with_errors_at(ranks).second);
    }
}

BOOST_AUTO_TEST_CASE(it_saves_frames_and_keeps_to_iterations_that_were_set)
{
    const auto code = make_dsttcm(4, 3000);
    dsc_decoder_settings without = dsc_decoder_defaults(code.get());
    dsc_decoder_settings fewer = without;
    without.rescue = false;
    fewer.iterations = 5;
    int lost = 0;
    int lost_without = 0;
    for (uint64_t seed = 0; seed < 100; seed++) {
        const test_frame frame(code.get(), 0.1, {DSC_RAYLEIGH, 14.1, 0, 0, 0, seed});
        const decoded usual(code.get(), frame.reception());
        const decoded plain(code.get(), frame.reception(), &without);
        BOOST_TEST(usual.crc_ok == (usual.bits == frame.bits));
        BOOST_TEST((usual.crc_ok || !plain.crc_ok));
        BOOST_TEST(plain.iterations <= 8);
        BOOST_TEST(decoded(code.get(), frame.reception(), &fewer).iterations <= 5);
        lost += !usual.crc_ok;
        lost_without += !plain.crc_ok;
    }
    BOOST_TEST(2 * lost < lost_without);
}

BOOST_AUTO_TEST_SUITE_END()
