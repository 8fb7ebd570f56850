// SPDX-License-Identifier: GPL-3.0-or-later
/* Both ends of the two-way link in one C++ flowgraph, across the emulator. The receiver holds a
 * copy of the data in which one bit in twenty is wrong.
 *
 * In CMake: find_package(gnuradio-dsc), and link gnuradio::gnuradio-dsc. */
#include <gnuradio/dsc/air_emulator.h>
#include <gnuradio/dsc/station_block.h>
#include <gnuradio/top_block.h>

#include <iostream>
#include <random>

namespace
{

struct memory {
    std::string source, side, received;
};

size_t read_at(void *data, uint64_t offset, size_t count, void *bytes)
{
    const auto &all = *static_cast<std::string *>(data);
    return offset < all.size() ? all.copy(static_cast<char *>(bytes), count, offset) : 0;
}

dsc_store store_in(memory &data)
{
    dsc_store store{};
    store.context = &data;
    store.open = [](void *context, const dsc_offer *, dsc_sides *sides) {
        static_cast<memory *>(context)->received.clear();
        sides->of[sides->count++] = {&static_cast<memory *>(context)->side, read_at};
        return true;
    };
    store.write = [](void *context, const void *bytes, size_t count) {
        static_cast<memory *>(context)->received.append(static_cast<const char *>(bytes), count);
        return true;
    };
    store.commit = [](void *) { return true; };
    return store;
}

memory correlated_data(size_t size, unsigned seed)
{
    std::mt19937 random(seed);
    std::bernoulli_distribution is_wrong(0.05);
    memory data;
    while (data.source.size() < size) {
        unsigned byte = random();
        data.source += static_cast<char>(byte);
        for (int bit = 0; bit < 8; bit++)
            byte ^= static_cast<unsigned>(is_wrong(random)) << bit;
        data.side += static_cast<char>(byte);
    }
    return data;
}

} // namespace

int main()
{
    memory data = correlated_data(100000, 1);
    dsc_offer offer{};
    offer.size = data.source.size();
    offer.scheme = DSC_INCREMENTAL_LINK;
    const dsc_station_settings settings = dsc_station_defaults();
    std::array<dsc_station *, 2> stations{};
    if (dsc_station_create_sender(&settings, &offer, {&data.source, read_at}, &stations.front()) ||
        dsc_station_create_receiver(&settings, store_in(data), &stations.back())) {
        std::cerr << dsc_error_message() << '\n';
        return 1;
    }

    const auto graph = gr::make_top_block("link");
    const auto air = gr::dsc::air_emulator::make(12);
    gr::dsc::station_block::sptr end;
    for (int radio = 0; radio < 2; radio++) {
        end = gr::dsc::station_block::make({stations.at(radio), dsc_station_destroy});
        graph->connect(air, radio, end, 0);
        graph->connect(end, 0, air, radio);
    }
    graph->run();

    const dsc_progress_report report = end->progress().report;
    const bool is_exact = data.received == data.source;
    std::cout << (is_exact ? "exact" : "wrong") << ": " << report.source_bits << " bits in "
              << report.forward_symbols + report.return_symbols << " symbols\n";
    return is_exact ? 0 : 1;
}
