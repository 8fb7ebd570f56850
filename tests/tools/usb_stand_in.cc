// SPDX-License-Identifier: GPL-3.0-or-later
/* Stands in for libhackrf and librtlsdr when it is preloaded, so that the real SoapyHackRF and
 * SoapyRTLSDR modules run without a radio.
 *
 * Both are on the air of folder_air.h, in the working directory. That has a file for each multiple
 * of BAND, and a radio that is tuned beside one hears it shifted. Each filter that is set is noted
 * in the file `filters`. */
#include "folder_air.h"

#include <atomic>
#include <cstring>

namespace
{

using folder_air::sample;

constexpr double BAND = 5e6;
constexpr size_t BUFFER_BYTES = 262144, HELD_TRANSFERS = 4;
constexpr const char *SERIAL = "00000000000000000000000000000001";
const folder_air::arguments AIR{{"air", "."}};

struct radio {
    double frequency = 0, rate = 2e6, phase = 0;
    std::atomic<bool> is_streaming = false;
    std::thread streamer;

    double centre() const { return BAND * std::round(frequency / BAND); }
    sample next_turn()
    {
        phase += 2 * M_PI * (frequency - centre()) / rate;
        return sample(std::polar(1.0, phase));
    }
    int stop()
    {
        is_streaming = false;
        if (streamer.joinable())
            streamer.join();
        return 0;
    }
} hackrf, rtlsdr;

struct transfer {
    void *device;
    int8_t *buffer;
    int buffer_length, valid_length;
    void *rx_context, *tx_context;
};

/* As libhackrf, it fills several transfers ahead, and drops them when it is stopped. */
void transmit(int (*fill)(transfer *), void *context)
{
    std::deque<std::vector<int8_t>> held;
    for (auto due = folder_air::steady::now(); hackrf.is_streaming;) {
        transfer next{&hackrf,      held.emplace_back(BUFFER_BYTES).data(),
                      BUFFER_BYTES, BUFFER_BYTES,
                      nullptr,      context};
        fill(&next);
        if (held.size() < HELD_TRANSFERS)
            continue;
        std::vector<sample> samples(BUFFER_BYTES / 2);
        for (size_t i = 0; i < samples.size(); i++)
            samples[i] = sample(held[0][2 * i], held[0][2 * i + 1]) / 127.0F * hackrf.next_turn();
        held.pop_front();
        due += std::chrono::nanoseconds(std::llround(1e9 * BUFFER_BYTES / 2 / hackrf.rate));
        std::this_thread::sleep_until(due);
        if (hackrf.is_streaming)
            std::ofstream(folder_air::file_of(AIR, hackrf.centre()),
                          std::ios::binary | std::ios::app)
                .write(reinterpret_cast<const char *>(samples.data()),
                       static_cast<std::streamsize>(samples.size() * sizeof(sample)));
    }
}

int note_filter(const char *name, uint32_t hertz)
{
    std::ofstream("filters", std::ios::app) << name << ' ' << hertz << '\n';
    return 0;
}

} // namespace

#define SUCCEEDS(name)                                                                             \
    int name()                                                                                     \
    {                                                                                              \
        return 0;                                                                                  \
    }

#pragma GCC visibility push(default)
extern "C" {

SUCCEEDS(hackrf_init)
SUCCEEDS(hackrf_exit)
SUCCEEDS(hackrf_device_list_free)
SUCCEEDS(hackrf_set_amp_enable)
SUCCEEDS(hackrf_set_antenna_enable)
SUCCEEDS(hackrf_set_lna_gain)
SUCCEEDS(hackrf_set_vga_gain)
SUCCEEDS(hackrf_set_txvga_gain)
SUCCEEDS(hackrf_si5351c_read)
SUCCEEDS(hackrf_stop_rx)
SUCCEEDS(rtlsdr_close)
SUCCEEDS(rtlsdr_get_freq_correction)
SUCCEEDS(rtlsdr_get_index_by_serial)
SUCCEEDS(rtlsdr_get_tuner_gain)
SUCCEEDS(rtlsdr_reset_buffer)
SUCCEEDS(rtlsdr_set_agc_mode)
SUCCEEDS(rtlsdr_set_freq_correction)
SUCCEEDS(rtlsdr_set_tuner_gain)
SUCCEEDS(rtlsdr_set_tuner_gain_mode)

const void *hackrf_device_list()
{
    static const struct {
        const void *serials, *boards, *indices;
        int count;
    } list{&SERIAL, nullptr, nullptr, 1};
    return &list;
}

int hackrf_open_by_serial(const char * /*serial*/, void **device)
{
    *device = &hackrf;
    return 0;
}

int hackrf_device_list_open(void * /*list*/, int /*index*/, void **device)
{
    return hackrf_open_by_serial(SERIAL, device);
}

int hackrf_board_id_read(void * /*device*/, uint8_t *id)
{
    *id = 2;
    return 0;
}

int hackrf_version_string_read(void * /*device*/, char *version, uint8_t /*room*/)
{
    *version = 0;
    return 0;
}

int hackrf_board_partid_serialno_read(void * /*device*/, uint32_t *numbers)
{
    std::fill_n(numbers, 5, 0);
    numbers[5] = 1;
    return 0;
}

int hackrf_set_freq(void * /*device*/, uint64_t hertz)
{
    hackrf.frequency = static_cast<double>(hertz);
    return 0;
}

int hackrf_set_sample_rate(void * /*device*/, double hertz)
{
    hackrf.rate = hertz;
    return 0;
}

int hackrf_set_baseband_filter_bandwidth(void * /*device*/, uint32_t hertz)
{
    return note_filter("hackrf", hertz);
}

int hackrf_start_tx(void * /*device*/, int (*fill)(transfer *), void *context)
{
    hackrf.is_streaming = true;
    hackrf.streamer = std::thread(transmit, fill, context);
    return 0;
}

int hackrf_is_streaming()
{
    return hackrf.is_streaming;
}
int hackrf_stop_tx()
{
    return hackrf.stop();
}
int hackrf_close()
{
    return hackrf.stop();
}

uint32_t rtlsdr_get_device_count()
{
    return 1;
}
const char *rtlsdr_get_device_name()
{
    return "stand-in";
}
int rtlsdr_get_tuner_type()
{
    return 5; /* R820T */
}
uint32_t rtlsdr_get_center_freq()
{
    return static_cast<uint32_t>(rtlsdr.frequency);
}
uint32_t rtlsdr_get_sample_rate()
{
    return static_cast<uint32_t>(rtlsdr.rate);
}
int rtlsdr_cancel_async()
{
    return rtlsdr.stop();
}

int rtlsdr_get_device_usb_strings(uint32_t /*index*/, char *maker, char *product, char *serial)
{
    for (char *text : {maker, product, serial})
        std::memcpy(text, "1", 2);
    return 0;
}

int rtlsdr_open(void **device)
{
    *device = &rtlsdr;
    return 0;
}

int rtlsdr_get_tuner_gains(void * /*device*/, int *tenths_of_db)
{
    for (int i = 0; tenths_of_db && i < 2; i++)
        tenths_of_db[i] = 496 * i;
    return 2;
}

int rtlsdr_set_center_freq(void * /*device*/, uint32_t hertz)
{
    rtlsdr.frequency = hertz;
    return 0;
}

int rtlsdr_set_sample_rate(void * /*device*/, uint32_t hertz)
{
    rtlsdr.rate = hertz;
    return 0;
}

int rtlsdr_set_tuner_bandwidth(void * /*device*/, uint32_t hertz)
{
    return note_filter("rtlsdr", hertz);
}

int rtlsdr_read_async(void * /*device*/, void (*take)(uint8_t *, uint32_t, void *), void *context,
                      uint32_t /*buffers*/, uint32_t length)
{
    folder_air::receiver air(AIR, rtlsdr.centre());
    std::vector<sample> samples(length / 2);
    std::vector<uint8_t> bytes(length);
    for (rtlsdr.is_streaming = true; rtlsdr.is_streaming;) {
        const auto due =
            folder_air::steady::now() + std::chrono::duration<double>(length / rtlsdr.rate / 4);
        for (size_t done = 0; done < samples.size() && rtlsdr.is_streaming;)
            done += air.receive(&samples[done], samples.size() - done);
        for (size_t i = 0; i < samples.size(); i++) {
            const sample turned = samples[i] * std::conj(rtlsdr.next_turn());
            bytes[2 * i] = static_cast<uint8_t>(127.9F + 90 * turned.real());
            bytes[2 * i + 1] = static_cast<uint8_t>(127.9F + 90 * turned.imag());
        }
        take(bytes.data(), length, context);
        std::this_thread::sleep_until(due); /* it catches up at no more than twice the rate */
    }
    return 0;
}
}
#pragma GCC visibility pop
