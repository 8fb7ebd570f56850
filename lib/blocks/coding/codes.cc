// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/dsttcm_code.h>
#include <gnuradio/dsc/incremental_code.h>
#include <gnuradio/dsc/ra_code.h>
#include <gnuradio/dsc/relay_code.h>
#include <gnuradio/dsc/table_code.h>
#include <gnuradio/dsc/utcm_code.h>

#include "blocks/base/core_calls.h"
#include "codes/maker.h"
#include "harq/scheme_labels.h"

#include <gnuradio/dsc/core/dsttcm.h>
#include <gnuradio/dsc/core/incremental.h>
#include <gnuradio/dsc/core/ra.h>
#include <gnuradio/dsc/core/relay.h>
#include <gnuradio/dsc/core/utcm.h>

#include <cmath>

namespace gr::dsc
{

template <typename Settings>
static code::sptr make_code(dsc_status (*create_code)(const Settings *, dsc_code **),
                            const Settings &settings)
{
    dsc_code *made = nullptr;
    check(create_code(&settings, &made));
    return std::make_shared<code>(made);
}

code::sptr dsttcm_code(int mode, long frame_bits, bool punctured,
                       const std::vector<int> &generators, std::optional<long> frame_symbols,
                       const std::optional<std::string> &modulation,
                       std::optional<double> crossover)
{
    if (frame_symbols == 0)
        throw std::invalid_argument("frame_symbols must be at least 1");
    if (crossover && !frame_symbols && !modulation)
        throw std::invalid_argument("crossover goes with frame_symbols or modulation");
    return make_code(dsc_dsttcm_create,
                     {mode, frame_bits, punctured, generators.data(), generators.size(),
                      frame_symbols.value_or(0), modulation ? modulation->c_str() : nullptr,
                      crossover.value_or(0)});
}

code::sptr incremental_code(long frame_bits, long frame_symbols, const std::string &modulation,
                            std::optional<double> crossover, bool heavy)
{
    if (crossover && std::isnan(*crossover))
        throw std::invalid_argument("crossover is NaN: leave it out for no hint");
    return make_code(dsc_incremental_create, {frame_bits, frame_symbols, modulation.c_str(),
                                              crossover.value_or(NAN), heavy});
}

code::sptr utcm_code(int bits, long frame_bits, double rho_space, double rho_time, bool gray,
                     bool paper_schedule, const std::vector<int> &generators)
{
    return make_code(dsc_utcm_create, {bits, frame_bits, rho_space, rho_time, gray, paper_schedule,
                                       generators.data(), generators.size()});
}

code::sptr relay_code(long frame_bits, int doping, bool at_relay, double stay_0, double stay_1)
{
    return make_code(dsc_relay_create, {frame_bits, doping, at_relay, stay_0, stay_1});
}

static void replace(dsc_degrees &usual, const std::optional<degrees> &given,
                    const std::string &name)
{
    if (!given)
        return;
    usual = {};
    for (const auto &[degree, fraction] : *given) {
        if (degree < 1 || degree > DSC_MAX_DEGREE)
            throw std::invalid_argument(name + " must be from 1 to 64, not " +
                                        std::to_string(degree));
        usual.fraction[degree] = fraction;
    }
}

code::sptr ra_code(const std::string &rate, double crossover, bool second,
                   std::optional<long> frame_bits, const std::optional<degrees> &variable_degrees,
                   const std::optional<degrees> &check_degrees, std::optional<double> doping_rate,
                   std::optional<bool> first_accumulator, std::optional<int> inner_doping)
{
    dsc_ra_settings settings{};
    check(dsc_ra_preset(rate.c_str(), crossover, &settings));
    settings.second = second;
    settings.frame_bits = frame_bits.value_or(settings.frame_bits);
    replace(settings.variable_degrees, variable_degrees, "variable_degrees");
    replace(settings.check_degrees, check_degrees, "check_degrees");
    settings.doping_rate = doping_rate.value_or(settings.doping_rate);
    settings.first_accumulator = first_accumulator.value_or(settings.first_accumulator);
    settings.inner_doping = inner_doping.value_or(settings.inner_doping);
    return make_code(dsc_ra_create, settings);
}

code::sptr table_code(const std::string &scheme, long frame_bits,
                      const std::map<std::string, std::string> &texts,
                      const std::map<std::string, double> &numbers)
{
    dsc_link_scheme number = DSC_DSTTCM_LINK;
    const bool is_known = dsc_link_scheme_from_name(scheme.c_str(), &number) == DSC_OK;
    if (!is_known || !dsc_maker_of(number))
        throw std::invalid_argument("scheme '" + scheme + "' is not in the table of codes");
    dsc_code_maker maker = *dsc_maker_of(number);
    const auto option = [&](const std::string &name, bool is_text) -> dsc_option & {
        for (dsc_option &each : maker.options)
            if (each.name && name == each.name && is_text == (each.text != nullptr))
                return each;
        throw std::invalid_argument(scheme + " has no option '" + name + "' that is " +
                                    (is_text ? "text" : "a number"));
    };
    for (const auto &[name, text] : texts)
        option(name, true).text = text.c_str();
    for (const auto &[name, value] : numbers)
        option(name, false).number = value;
    dsc_code *made = nullptr;
    check(maker.create(frame_bits, std::data(maker.options), &made));
    return std::make_shared<code>(made);
}

} // namespace gr::dsc
