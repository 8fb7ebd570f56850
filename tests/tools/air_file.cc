// SPDX-License-Identifier: GPL-3.0-or-later
/* gr_dsc tx and rx in small, for CPUs that have only libdsc: one frame, in a raw cf32 recording.
 *
 *     air_file send SCHEME SOURCE RECORDING
 *     air_file receive SCHEME RECORDING SIDE OUT
 */
#include "../unit/air.h"

#include <gnuradio/dsc/core/encoder.h>

#include <filesystem>
#include <fstream>
#include <iostream>

namespace
{

constexpr long FRAME_BITS = 12000;

template <typename Item>
std::vector<Item> read(const std::string &path)
{
    std::vector<Item> items(std::filesystem::file_size(path) / sizeof(Item));
    std::ifstream(path, std::ios::binary)
        .read(reinterpret_cast<char *>(items.data()), items.size() * sizeof(Item));
    return items;
}

template <typename Item>
void write(const std::string &path, const std::vector<Item> &items)
{
    std::ofstream(path, std::ios::binary)
        .write(reinterpret_cast<const char *>(items.data()), items.size() * sizeof(Item));
}

bytes read_frame(const std::string &path)
{
    const bytes packed = read<uint8_t>(path);
    bytes bits(FRAME_BITS);
    for (size_t i = 0; i < bits.size(); i++)
        bits[i] = packed.at(i / 8) >> (7 - i % 8) & 1;
    return bits;
}

samples air_of(const dsc_code *code, dsc_burst_kind kind, const bytes &bits)
{
    bytes labels(dsc_code_frame_symbols(code));
    samples symbols(labels.size());
    const auto encoder = make(dsc_encoder_create, dsc_encoder_destroy, code);
    require_ok(dsc_encoder_encode(encoder.get(), bits.data(), bits.size(), labels.data()));
    require_ok(dsc_code_map(code, labels.data(), labels.size(), symbols.data()));

    dsc_burst burst{kind, false, symbols.size()};
    burst.header.mode = dsc_code_mode(code);
    burst.header.design = dsc_code_design(code);
    burst.header.bits = bits.size();
    samples air;
    send(burst, air, symbols);
    send({kind, true, 0, burst.header}, air);
    return air;
}

bytes file_in(const dsc_code *code, const samples &air, const bytes &side)
{
    const heard all(air);
    if (all.symbols.at(0).size() != dsc_code_frame_symbols(code))
        throw std::runtime_error("the burst is of another code");
    const dsc_decoder_settings settings = dsc_decoder_defaults(code);
    const auto decoder = make(dsc_decoder_create, dsc_decoder_destroy, code, &settings);
    const dsc_reception reception{all.symbols[0].data(), all.gains[0].data(), side.data(), nullptr,
                                  side.size()};
    bytes bits(FRAME_BITS);
    dsc_report report;
    require_ok(dsc_decoder_decode(decoder.get(), &reception, bits.data(), &report));
    bytes packed(FRAME_BITS / 8);
    for (size_t i = 0; i < bits.size(); i++)
        packed[i / 8] |= bits[i] << (7 - i % 8);
    return packed;
}

} // namespace

int main(int count, char **given)
try {
    const std::vector<std::string> words(given, given + count);
    const bool incremental = words.at(2) == "incremental";
    const auto code =
        incremental ? make_incremental(FRAME_BITS, FRAME_BITS, "qpsk") : make_dsttcm(2, FRAME_BITS);
    const dsc_burst_kind kind = incremental ? DSC_INCREMENTAL_BURST : DSC_DSTTCM_BURST;
    if (words.at(1) == "send")
        write(words.at(4), air_of(code.get(), kind, read_frame(words.at(3))));
    else
        write(words.at(5),
              file_in(code.get(), read<dsc_complex>(words.at(3)), read_frame(words.at(4))));
    return 0;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 2;
}
