// SPDX-License-Identifier: GPL-3.0-or-later
/* Each target turns any bytes into calls that outside data could cause. It throws, or trips a
 * sanitizer, if the core breaks a promise. */
#ifndef DSC_TESTS_FUZZ_TARGETS_H
#define DSC_TESTS_FUZZ_TARGETS_H

#include "../unit/objects.h"

extern "C" {
#include "mac/key.h"
}

#include <algorithm>
#include <cstring>
#include <map>
#include <string>

/* Gives zeros once it is used up. */
class fuzz_input
{
public:
    explicit fuzz_input(bytes data) : d_data(std::move(data)) {}

    bool empty() const { return d_used == d_data.size(); }

    template <typename Value>
    Value any()
    {
        Value value{};
        const size_t count = std::min(sizeof value, d_data.size() - d_used);
        std::copy_n(d_data.begin() + d_used, count, reinterpret_cast<uint8_t *>(&value));
        d_used += count;
        return value;
    }

    unsigned below(unsigned end) { return (end <= 256 ? any<uint8_t>() : any<uint16_t>()) % end; }
    bool flag() { return below(2); }

    /* Most often `usual` or a little above, since wild values are refused at once. */
    template <typename Value>
    Value near(Value usual)
    {
        const unsigned choice = below(32);
        return choice == 31 ? any<Value>() : usual + (choice > 24 ? choice - 24 : 0);
    }

private:
    bytes d_data;
    size_t d_used = 0;
};

inline void require(bool holds, const char *promise)
{
    if (!holds)
        throw std::logic_error(promise);
}

/* Adds to samples, scales some or cuts some out. */
void damage(fuzz_input &input, samples &air);

void fuzz_bursts(fuzz_input &input);
void fuzz_headers(fuzz_input &input);
void fuzz_feedback(fuzz_input &input);
void fuzz_thresholds(fuzz_input &input);
void fuzz_packet_headers(fuzz_input &input);
void fuzz_offers(fuzz_input &input);
void fuzz_requests(fuzz_input &input);
void fuzz_final_acks(fuzz_input &input);
void fuzz_statuses(fuzz_input &input);
void fuzz_end_markers(fuzz_input &input);
/* Only on an open link does a spoiled message reach its parser. */
void fuzz_ends(fuzz_input &input, const char *key);
void fuzz_streams(fuzz_input &input, const char *key);
void fuzz_segments(fuzz_input &input, const char *key);
void fuzz_access_points(fuzz_input &input, const char *key);
void fuzz_packets(fuzz_input &input);
void fuzz_lasting_modem(fuzz_input &input);

inline const std::map<std::string, void (*)(fuzz_input &)> fuzz_targets = {
    {"bursts", fuzz_bursts},
    {"headers", fuzz_headers},
    {"feedback", fuzz_feedback},
    {"thresholds", fuzz_thresholds},
    {"packet_headers", fuzz_packet_headers},
    {"offers", fuzz_offers},
    {"requests", fuzz_requests},
    {"final_acks", fuzz_final_acks},
    {"statuses", fuzz_statuses},
    {"end_markers", fuzz_end_markers},
    {"ends", [](fuzz_input &input) { fuzz_ends(input, DSC_NO_KEY); }},
    {"keyed_ends", [](fuzz_input &input) { fuzz_ends(input, DSC_SIMULATED_KEY); }},
    {"streams", [](fuzz_input &input) { fuzz_streams(input, DSC_NO_KEY); }},
    {"keyed_streams", [](fuzz_input &input) { fuzz_streams(input, DSC_SIMULATED_KEY); }},
    {"segments", [](fuzz_input &input) { fuzz_segments(input, DSC_NO_KEY); }},
    {"keyed_segments", [](fuzz_input &input) { fuzz_segments(input, DSC_SIMULATED_KEY); }},
    {"access_points", [](fuzz_input &input) { fuzz_access_points(input, DSC_NO_KEY); }},
    {"keyed_access_points",
     [](fuzz_input &input) { fuzz_access_points(input, DSC_SIMULATED_KEY); }},
    {"packets", fuzz_packets},
    {"lasting_modem", fuzz_lasting_modem}};

#endif
