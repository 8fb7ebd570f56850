// SPDX-License-Identifier: GPL-3.0-or-later
/* Carries a file and a picture in each scheme over a lossy link, to a receiver with threads. For
 * the race detector. */
#include "../unit/parties.h"
#include "sim/medium/medium.h"

#include <iostream>
#include <random>

static bool carries(dsc_link_scheme scheme, bool as_picture)
{
    std::mt19937 random(1);
    bytes content(16000);
    memory_store store{content};
    for (size_t i = 0; i < content.size(); i++) {
        content[i] = random();
        store.side[i] = content[i] ^ 1 << random() % 3;
    }
    const dsc_offer offer = offer_of("x", content.size(), scheme, 600, as_picture);
    dsc_station_settings settings = settings_with();
    settings.sample_rate = 2e5; /* so that answers are short, and it asks ahead */
    const auto sender =
        make(dsc_station_create_sender, dsc_station_destroy, &settings, &offer, reader_of(content));
    settings.seed++;
    settings.threads = 3;
    const auto receiver =
        make(dsc_station_create_receiver, dsc_station_destroy, &settings, store.calls());

    dsc_medium_settings air{{DSC_AWGN, 3}, 2, settings.sample_rate, 0, 0, -INFINITY, 0.005};
    air.loss = 0.05;
    const auto medium = make(dsc_medium_create, dsc_medium_destroy, &air);
    for (const int port : {0, 1})
        require_ok(dsc_medium_open(medium.get(), port));
    dsc_station *const stations[] = {sender.get(), receiver.get()};
    dsc_run_stations(medium.get(), stations, 2, 60);
    return store.commits == 1 && store.written == content;
}

int main()
try {
    for (const dsc_link_scheme scheme : {DSC_DSTTCM_LINK, DSC_INCREMENTAL_LINK})
        for (const bool as_picture : {false, true})
            if (!carries(scheme, as_picture))
                throw std::runtime_error("a transfer failed");
    return 0;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 2;
}
