// SPDX-License-Identifier: GPL-3.0-or-later
/* What the modem does to samples before it looks for bursts. */
#include "objects.h"
#include "support.h"

extern "C" {
#include "phy/stream/monitor.h"
#include "phy/stream/sample_buffer.h"
}

namespace
{

samples tone(size_t count, double frequency, float size = 1)
{
    samples made(count);
    for (size_t i = 0; i < count; i++)
        made[i] = dsc_scaled(dsc_turned(frequency * static_cast<double>(i)), size);
    return made;
}

samples noise(size_t count, double power_db)
{
    samples made(count);
    const dsc_channel_settings settings{DSC_AWGN, -power_db};
    dsc_channel_apply(make(dsc_channel_create, dsc_channel_destroy, &settings).get(), made.data(),
                      count, made.data(), nullptr);
    return made;
}

samples resampled(const samples &input, double sample_step, size_t piece)
{
    scoped_pool pool;
    dsc_resampler resampler;
    dsc_resampler_init(&resampler, sample_step, &pool);
    samples output;
    for (size_t done = 0; done < input.size();) {
        samples more(piece);
        size_t room = piece;
        done += dsc_resample(&resampler, &input[done], std::min(piece, input.size() - done),
                             more.data(), &room);
        output.insert(output.end(), more.data(), more.data() + room);
    }
    return output;
}

/* Beyond the filter's start. */
double distance_db(const samples &a, const samples &b)
{
    double sum = 0;
    for (size_t i = 100; i < a.size(); i++)
        sum += dsc_power(dsc_minus(a[i], b.at(i)));
    return 10 * std::log10(sum / static_cast<double>(a.size() - 100));
}

} // namespace

BOOST_AUTO_TEST_SUITE(stream)

BOOST_AUTO_TEST_CASE(a_resampled_tone_is_the_same_tone_however_the_stream_is_cut)
{
    for (const double sample_step : {0.7, 1.024, 2.4, 50.0}) {
        const double frequency = 0.4 / std::max(sample_step, 1.0);
        for (const size_t piece : {1, 37, 100000}) {
            const samples output = resampled(tone(30000, frequency), sample_step, piece);
            BOOST_TEST(std::abs(static_cast<double>(output.size()) - 30000 / sample_step) < 30);
            BOOST_TEST(distance_db(output, tone(output.size(), frequency * sample_step)) < -45);
        }
    }
}

BOOST_AUTO_TEST_CASE(what_would_alias_is_filtered_out)
{
    const samples output = resampled(tone(30000, 0.6 / 2.4), 2.4, 1000);
    BOOST_TEST(distance_db(output, samples(output.size())) < -45);
}

BOOST_AUTO_TEST_CASE(tones_are_cancelled_and_the_rest_is_kept)
{
    constexpr size_t count = 20000;
    const samples wanted = noise(count, 0);
    samples heard = wanted;
    for (const samples &other : {tone(count, 0.1234, 10), tone(count, -0.31, 2)})
        std::transform(heard.begin(), heard.end(), other.begin(), heard.begin(), dsc_plus);

    scoped_pool pool;
    dsc_sample_buffer buffer{};
    require_ok(dsc_sample_buffer_init(&buffer, 2, count, &pool));
    BOOST_TEST(dsc_sample_buffer_push(&buffer, heard.data(), count, count) == count);
    BOOST_TEST(dsc_sample_buffer_fetch(&buffer, 0, count, heard.data()));
    BOOST_TEST(buffer.canceller.count == 2U);
    BOOST_TEST(distance_db(heard, wanted) < -20);
    dsc_sample_buffer_release(&buffer);
}

BOOST_AUTO_TEST_CASE(flat_tops_are_clipping_unless_they_are_a_converters_few_steps)
{
    const auto is_clipped = [](float limit, double full_scale) {
        samples heard = noise(200, -20);
        for (dsc_complex &at : heard)
            at = {std::clamp(at.re, -limit, limit), std::clamp(at.im, -limit, limit)};
        scoped_pool pool;
        dsc_sample_buffer buffer{};
        require_ok(dsc_sample_buffer_init(&buffer, 2, 1000, &pool));
        dsc_sample_buffer_push(&buffer, heard.data(), heard.size(), heard.size());
        const bool verdict = dsc_sample_buffer_is_clipped(&buffer, 0, heard.size(), full_scale);
        dsc_sample_buffer_release(&buffer);
        return verdict;
    };
    BOOST_TEST((is_clipped(0.05F, 0) && is_clipped(0.05F, 0.15) && is_clipped(9, 0.15)));
    BOOST_TEST(!(is_clipped(9, 0) || is_clipped(9, 1) || is_clipped(0.05F, 1)));
}

BOOST_AUTO_TEST_CASE(the_monitor_tells_a_signal_from_its_floor)
{
    const auto monitor = make(dsc_monitor_create, dsc_monitor_destroy, 1.0);
    for (const samples &part : {noise(102400, -40), tone(102400, 0.25, 1)})
        for (size_t done = 0; done < part.size(); done += 100)
            dsc_monitor_push(monitor.get(), &part[done], 100);
    const dsc_levels levels = dsc_monitor_levels(monitor.get());
    BOOST_TEST(std::abs(levels.floor_db + 40) < 0.6);
    BOOST_TEST(std::abs(levels.level_db) < 0.3);
    BOOST_TEST(levels.clipped == 0.5);
    BOOST_TEST(std::max_element(levels.spectrum_db, levels.spectrum_db + DSC_SPECTRUM_BINS) ==
               &levels.spectrum_db[DSC_SPECTRUM_BINS * 3 / 4]);
}

BOOST_AUTO_TEST_SUITE_END()
