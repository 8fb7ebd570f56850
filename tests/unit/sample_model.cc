// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include <numeric>

#include <gnuradio/dsc/core/samples.h>

extern "C" {
#include "sources/picture/predictor.h"
}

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

struct outcome {
    double model_bits, frame_bits;    /* for each pixel of the last picture */
    double forecast_bits, later_bits; /* of its last batch's later digits: foreseen, and found */
    bytes last;
};

/* With the first picture as side information. */
outcome send_clip(const dsc_picture_shape &shape, const std::vector<bytes> &clip,
                  dsc_thread_pool *thread_pool = nullptr)
{
    const dsc_plane_order order{shape, 12000, clip.size() > 2};
    size_t frames = 0;
    require_ok(dsc_plane_order_frames(&order, &frames));
    const auto owner =
        make(dsc_predictor_create_in, dsc_predictor_destroy, &order, dsc_model_help{thread_pool});
    dsc_predictor *predictor = owner.get();
    const dsc_sample_model *model = dsc_model_of_predictor(predictor);
    const auto pixels = static_cast<double>(dsc_pixel_count(&shape));
    const dsc_batch last = dsc_batch_of(&order, frames - 1);
    outcome found{};
    bytes bits(order.frame_bits);
    for (size_t picture = 1; picture < clip.size(); picture++) {
        if (picture == 1)
            dsc_predictor_start(predictor, clip[0].data(), dsc_sample_count(&shape));
        else
            dsc_predictor_go_on(predictor);
        found = {-model->total_bits / pixels};
        const size_t first_later = last.first_frame + last.digits[0].groups;
        for (size_t frame = 0; frame < frames; frame++) {
            for (size_t later = first_later; frame == last.first_frame && later < frames; later++)
                found.forecast_bits += dsc_predictor_forecast(predictor, later).bits;
            size_t count = 0;
            dsc_plane_order_split(&order, clip[picture].data(), frame, bits.data());
            const float *ratios = dsc_predict_bits(predictor, frame, &count);
            double cost = 0;
            for (size_t i = 0; i < count; i++)
                cost += std::log2(1 + std::exp(bits[i] ? -ratios[i] : ratios[i]));
            found.frame_bits += cost / pixels;
            found.later_bits += frame >= first_later ? cost : 0;
            dsc_predictor_accept(predictor, bits.data(), true);
        }
        found.model_bits += model->total_bits / pixels;
    }
    found.last.resize(dsc_shape_bytes(&shape));
    dsc_predictor_picture(predictor, found.last.data());
    return found;
}

constexpr long SIDE = 160;
constexpr dsc_picture_shape GREY{{SIDE, SIDE, 1, 8}};

/* Forty waves, seen from `x` pixels along with that much noise. */
bytes waves(double x, double deviation, unsigned seed)
{
    std::mt19937 fixed(1);
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> any(-1.5, 1.5);
    std::normal_distribution<double> sensor(0, deviation);
    std::vector<double> sums(SIDE * SIDE, 128);
    for (int wave = 0; wave < 40; wave++) {
        const double across = any(fixed);
        const double down = any(fixed);
        const double phase = 9 * any(fixed);
        for (long row = 0; row < SIDE; row++)
            for (long column = 0; column < SIDE; column++)
                sums[row * SIDE + column] +=
                    6 * std::sin(across * (column + x) + down * row + phase);
    }
    bytes made(sums.size());
    for (size_t i = 0; i < sums.size(); i++)
        made[i] = std::clamp(std::lround(sums[i] + sensor(random)), 0L, 255L);
    return made;
}

double gaussian_entropy(double deviation)
{
    return std::log2(deviation * std::sqrt(2 * M_PI * M_E));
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
    /* Each is several times the coarsest pass, which is predicted before the model has learned. */
    const dsc_sample_format formats[] = {
        {1, 1, 1, 8},          {1, 30000, 1, 8}, {30000, 1, 2, 16, true},
        {2, 7000, 1, 8, true}, {61, 47, 3, 8},   {33, 65, 1, 16}};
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
    const double entropy = gaussian_entropy(4);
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
        source[i] = field[(i / 160 + 15) * 200 + i % 160 + 33];
    }
    BOOST_TEST(cost_of({160, 160, 1, 8}, source, side) < 3);
}

BOOST_AUTO_TEST_CASE(a_shift_finer_than_a_pixel_costs_little_more_than_a_whole_one)
{
    const double whole = send_clip(GREY, {waves(0, 1, 1), waves(2, 1, 2)}).model_bits;
    const double moved = send_clip(GREY, {waves(0, 1, 1), waves(2.375, 1, 2)}).model_bits;
    /* The coarsest pass has no motion yet. */
    BOOST_TEST(whole < gaussian_entropy(std::sqrt(2)) + 0.7);
    BOOST_TEST(moved < whole + 0.15);
}

BOOST_AUTO_TEST_CASE(a_stream_averages_the_noise_out_of_its_side_information)
{
    std::vector<bytes> clip;
    for (unsigned seed = 0; seed < 6; seed++)
        clip.push_back(waves(0, 3, seed));
    const outcome found = send_clip(GREY, clip);
    BOOST_TEST(found.model_bits > gaussian_entropy(3));
    BOOST_TEST(found.model_bits < gaussian_entropy(3 * std::sqrt(2)) - 0.15);
    BOOST_TEST(std::abs(found.frame_bits / found.model_bits - 1.01) < 0.015);
    BOOST_TEST(std::abs(found.forecast_bits / found.later_bits - 1) < 0.04);
}

BOOST_AUTO_TEST_CASE(the_model_gives_no_chance_to_levels_that_are_never_used)
{
    std::vector<bytes> clip{waves(0, 4, 1), waves(0, 4, 2)};
    const double all = send_clip(GREY, clip).model_bits;
    for (bytes &picture : clip)
        for (uint8_t &sample : picture)
            sample &= ~1;
    BOOST_TEST(std::abs(all - send_clip(GREY, clip).model_bits - 1) < 0.1);
}

BOOST_AUTO_TEST_CASE(the_likeliest_value_in_a_bin_beats_its_middle)
{
    const std::vector<bytes> clip{waves(0, 1, 1), waves(0, 1, 2)};
    const bytes got = send_clip({GREY.format, false, 8}, clip).last;
    double squares = 0;
    for (size_t i = 0; i < got.size(); i++) {
        BOOST_TEST_REQUIRE(got[i] / 9 == clip[1][i] / 9);
        squares += std::pow(got[i] - clip[1][i], 2);
    }
    const double of_middles = (9 * 9 - 1) / 12.0;
    BOOST_TEST(squares / static_cast<double>(got.size()) < of_middles / 2.5);
}

BOOST_AUTO_TEST_CASE(any_shape_and_bound_holds_even_for_noise)
{
    const dsc_picture_shape shapes[] = {{{1, 1, 3, 8}, true},
                                        {{67, 35, 3, 8}, true, 1},
                                        {{2, 301, 3, 8}, true, 127},
                                        {{5000, 1, 2, 16, true}, false, 300},
                                        {{70, 70, 1, 16}, false, 32767},
                                        {{47, 61, 5, 8, true}, false, 6}};
    for (const dsc_picture_shape &shape : shapes) {
        const size_t size = dsc_shape_bytes(&shape);
        const std::vector<bytes> clip{noise(size, 1), bytes(size, 255), noise(size, 2)};
        const bytes got = send_clip(shape, clip).last;
        long worst = 0;
        for (size_t i = 0; i < dsc_sample_count(&shape); i++)
            worst =
                std::max(worst, std::labs(static_cast<long>(dsc_sample_at(&shape, got.data(), i)) -
                                          dsc_sample_at(&shape, clip[2].data(), i)));
        BOOST_TEST(worst <= shape.max_error);
    }
}

BOOST_AUTO_TEST_CASE(threads_change_no_prediction)
{
    const std::vector<bytes> clip{waves(0, 2, 1), waves(1.5, 2, 2), waves(4, 2, 3)};
    const auto thread_pool = make(dsc_thread_pool_create, dsc_thread_pool_destroy, 3);
    BOOST_TEST(send_clip(GREY, clip).frame_bits ==
               send_clip(GREY, clip, thread_pool.get()).frame_bits);
}

BOOST_AUTO_TEST_CASE(the_gradient_is_that_of_finite_differences)
{
    dsc_isa isa = DSC_PORTABLE;
    require_ok(dsc_choose_isa(&isa));
    dsc_pool pool{};
    dsc_learner &learner = *dsc_learner_make(1, isa, &pool);
    dsc_example &example = *dsc_learner_new_example(&learner);
    std::mt19937 random(7);
    std::normal_distribution<float> normal(0, 0.3);
    std::generate_n(reinterpret_cast<float *>(&example.found), sizeof example.found / sizeof(float),
                    [&] { return normal(random); });
    std::generate_n(learner.weights.at, DSC_WEIGHTS, [&] { return normal(random) / 2; });
    for (int i = 0; i < DSC_TILE; i++) {
        example.found.features[DSC_FEATURES - 1].at[i] = 1;
        example.found.unit.at[i] = 2;
        example.found.base.at[i] += 100;
        example.found.side.at[i] = 100;
        example.levels.at[i] = static_cast<float>(99 + i % 3);
    }
    const auto activity = std::make_unique<dsc_activity>();
    const auto nats = [&] {
        dsc_mixture mixture;
        dsc_hindsight seen;
        learner.network->run(&learner.weights, example.found.features, activity.get());
        learner.mixture->form(&example.found, &activity->outputs, &mixture);
        learner.mixture->look_back(&mixture, &example.levels, {255}, true, &seen);
        return M_LN2 * std::accumulate(seen.bits.at, seen.bits.at + DSC_TILE, 0.0);
    };
    nats();
    dsc_judgement by_outputs;
    learner.mixture->criticise(&example.found, &activity->outputs, &example.levels, {255},
                               &by_outputs);
    learner.network->blame(&learner.weights, example.found.features, activity.get(), &by_outputs,
                           &learner.adam.gradient);
    double error = 0;
    double size = 0;
    for (int i = 0; i < DSC_WEIGHTS; i += 37) {
        constexpr float STEP = 0.004;
        learner.weights.at[i] += STEP;
        const double above = nats();
        learner.weights.at[i] -= 2 * STEP;
        const double slope = (above - nats()) / (2 * STEP);
        learner.weights.at[i] += STEP;
        error += std::abs(slope - learner.adam.gradient.at[i]);
        size += std::abs(slope);
    }
    BOOST_TEST(error < 0.03 * size);
    dsc_pool_release(pool);
}

BOOST_AUTO_TEST_SUITE_END()
