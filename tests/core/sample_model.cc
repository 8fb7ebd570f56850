#include "support.h"

#include <gnuradio/dsc/core/samples.h>

namespace
{

constexpr long FRAME_BITS = 500;

/* Sends a picture without error, and gives what its frames cost in bits for each sample. */
double cost_of(const dsc_sample_format &format, const bytes &source, const bytes &side)
{
    size_t frames = 0;
    BOOST_TEST_REQUIRE(dsc_count_plane_frames(&format, FRAME_BITS, &frames) == DSC_OK);
    const auto predictor = make(dsc_predictor_create, dsc_predictor_destroy, &format, FRAME_BITS);
    const size_t count = format.width * format.height * format.channels;
    dsc_predictor_start(predictor.get(), side.data(), count);
    bytes bits(FRAME_BITS);
    double cost = 0;
    for (size_t frame = 0; frame < frames; frame++) {
        dsc_split_planes(&format, FRAME_BITS, source.data(), frame, bits.data());
        const float *ratios = dsc_predict(predictor.get(), frame);
        for (long i = 0; i < FRAME_BITS; i++)
            cost += std::log2(1 + std::exp(bits[i] ? -ratios[i] : ratios[i]));
        dsc_predictor_accept(predictor.get(), bits.data(), true);
    }
    bytes received(source.size());
    dsc_predictor_picture(predictor.get(), received.data());
    BOOST_TEST((received == source));
    return cost / static_cast<double>(count);
}

bytes noise(size_t count, unsigned seed)
{
    std::mt19937 random(seed);
    bytes made(count);
    std::generate(made.begin(), made.end(), [&] { return random(); });
    return made;
}

} // namespace

BOOST_AUTO_TEST_SUITE(sample_model)

BOOST_AUTO_TEST_CASE(any_shape_comes_back_and_noise_costs_its_entropy)
{
    const dsc_sample_format formats[] = {{1, 1, 1, 8},           {1, 3000, 1, 8},
                                         {3000, 1, 2, 16, true}, {2, 700, 1, 8, true},
                                         {61, 47, 3, 8},         {33, 65, 1, 16}};
    for (const dsc_sample_format &format : formats) {
        const size_t size = format.width * format.height * format.channels * format.depth / 8;
        const double cost = cost_of(format, noise(size, 1), noise(size, 2));
        /* Less would mean that the source had leaked into its own prediction. */
        BOOST_TEST((size == 1 || (cost > 0.99 * format.depth && cost < 1.2 * format.depth)), cost);
    }
}

BOOST_AUTO_TEST_CASE(a_gaussian_difference_costs_near_its_entropy)
{
    std::mt19937 random(3);
    std::normal_distribution<double> difference(0, 4);
    bytes side = noise(200 * 200, 4);
    bytes source = side;
    for (size_t i = 0; i < side.size(); i++) {
        side[i] = 64 + side[i] / 2;
        source[i] = side[i] + std::lround(difference(random));
    }
    const double entropy = std::log2(4 * std::sqrt(2 * M_PI * M_E));
    const double cost = cost_of({200, 200, 1, 8}, source, side);
    BOOST_TEST((cost > entropy - 0.02 && cost < entropy + 0.15), cost);
}

BOOST_AUTO_TEST_CASE(a_shift_is_found_by_the_receiver_alone)
{
    const bytes field = noise(200 * 200, 5);
    bytes side(160 * 160);
    bytes source = side;
    for (size_t i = 0; i < side.size(); i++) {
        side[i] = field[(i / 160 + 10) * 200 + i % 160 + 10];
        source[i] = field[(i / 160 + 13) * 200 + i % 160 + 4];
    }
    BOOST_TEST(cost_of({160, 160, 1, 8}, source, side) < 3);
}

BOOST_AUTO_TEST_SUITE_END()
