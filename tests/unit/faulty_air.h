// SPDX-License-Identifier: GPL-3.0-or-later
/* Carries packets between any number of parties in simulated time, and mistreats them. */
#ifndef DSC_TESTS_FAULTY_AIR_H
#define DSC_TESTS_FAULTY_AIR_H

#include "parties.h"

#include <functional>
#include <map>
#include <random>

/* `./run check link` asks for many more. */
inline uint64_t runs()
{
    const char *asked = getenv("DSC_LINK_RUNS");
    return asked ? std::stoull(asked) : 24;
}

class faulty_air
{
public:
    /* Chances, for each packet and each party that might hear it. */
    struct faults {
        double loss = 0, lateness = 0, repeat = 0;
        double latency = 0.005, snr_db = 10;
    };

    faulty_air(uint64_t seed, faults chances, const char *first_key = DSC_SIMULATED_KEY)
        : key(first_key), random(seed), d_faults(chances)
    {
    }

    dsc_station_settings settings(double timeout = 20)
    {
        dsc_station_settings made = settings_with(key);
        made.timeout = timeout;
        made.seed = random();
        return made;
    }

    template <typename... Arguments>
    party &add(Arguments... arguments)
    {
        return *parties.emplace_back(std::make_shared<party>(arguments...));
    }

    /* Without a word, as by SIGKILL. */
    void kill(const party &victim)
    {
        const auto found = std::find_if(parties.begin(), parties.end(),
                                        [&](const auto &each) { return each.get() == &victim; });
        killed.push_back(*found);
        parties.erase(found);
    }

    bool have_all_ended() const
    {
        return std::all_of(parties.begin(), parties.end(),
                           [](const auto &each) { return each->has_ended(); });
    }

    void run_until(const std::function<bool()> &is_done)
    {
        for (; !is_done() && !have_all_ended() && now < longest_run; now += TICK) {
            for (const auto &each : parties)
                let_transmit(*each);
            while (!d_events.empty() && d_events.begin()->first <= now)
                d_events.extract(d_events.begin()).mapped()();
        }
    }

    void run()
    {
        run_until([] { return false; });
    }

    double uniform(double end = 1) { return end * static_cast<double>(random() >> 11) * 0x1p-53; }

    const char *key; /* of the parties that are added next */
    double longest_run = 600;
    bool are_senders_hidden = false; /* from each other */
    std::mt19937_64 random;
    std::vector<std::shared_ptr<party>> parties, killed;
    /* May change a packet, and returns false to drop it. */
    std::function<bool(owned_packet &)> meddle = [](owned_packet &) { return true; };
    double now = 0;
    uint64_t symbols = 0, requests = 0, collisions = 0;

private:
    static constexpr double TICK = 0.001;

    struct arrival {
        owned_packet packet;
        double start, end;
        bool has_collided = false;
    };

    void let_transmit(party &speaker)
    {
        std::optional<owned_packet> packet = speaker.transmit(now);
        if (!packet)
            return;
        symbols += dsc_packet_symbols(&packet->header);
        requests += packet->header.kind == DSC_REQUEST;
        double &sends_until = d_sends_until[&speaker];
        const double wait = std::max(sends_until - now, 0.0);
        sends_until = now + wait + 1e-9 + dsc_end_duration(speaker.end.get(), &packet->header);
        if (!meddle(*packet))
            return;
        for (const auto &hearer : parties) { /* the speaker hears itself too */
            if (are_senders_hidden && hearer.get() != &speaker && !speaker.content.empty() &&
                !hearer->content.empty())
                continue;
            if (uniform() >= d_faults.loss)
                carry(*packet, hearer, wait + (uniform() < d_faults.lateness ? uniform(2) : 0));
            if (uniform() < d_faults.repeat)
                carry(*packet, hearer, wait + uniform(2));
        }
    }

    void add_noise(samples &values, double snr_db)
    {
        std::normal_distribution<float> noise(0, std::sqrt(std::pow(10, -snr_db / 10) / 2));
        for (dsc_complex &value : values)
            value = {value.re + noise(random), value.im + noise(random)};
    }

    void carry(const owned_packet &packet, const std::shared_ptr<party> &hearer, double delay)
    {
        const double start = now + d_faults.latency + delay;
        const auto burst = std::make_shared<arrival>(
            arrival{packet, start, start + dsc_end_duration(hearer->end.get(), &packet.header)});
        burst->packet.snr_db = d_faults.snr_db;
        add_noise(burst->packet.symbols, d_faults.snr_db);

        auto &others = d_arriving[hearer.get()];
        others.erase(std::remove_if(others.begin(), others.end(),
                                    [&](const auto &other) { return other->end < now; }),
                     others.end());
        for (const auto &other : others) {
            if (other->start < burst->end && burst->start < other->end) {
                other->has_collided = burst->has_collided = true;
                collisions++;
            }
        }
        others.push_back(burst);
        d_events.emplace(burst->start, [=] {
            if (!hearer->has_ended())
                dsc_end_sense(hearer->end.get(), &burst->packet.header, burst->end);
        });
        d_events.emplace(burst->end, [=] { deliver(*burst, hearer); });
    }

    /* A message that has collided fails its CRC, but nothing tells of an answer that has. */
    void deliver(arrival &burst, const std::shared_ptr<party> &hearer)
    {
        if (std::find(parties.begin(), parties.end(), hearer) == parties.end() ||
            (burst.has_collided && burst.packet.header.kind != DSC_ANSWER))
            return;
        if (burst.has_collided)
            add_noise(burst.packet.symbols, 0);
        hearer->receive(now, burst.packet);
        let_transmit(*hearer);
    }

    const faults d_faults;
    std::multimap<double, std::function<void()>> d_events;
    std::map<const party *, std::vector<std::shared_ptr<arrival>>> d_arriving;
    std::map<const party *, double> d_sends_until;
};

#endif
