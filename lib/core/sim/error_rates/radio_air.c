/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/error_rates/radio_air.h"

dsc_status dsc_air_hop_init(dsc_air_hop *hop, dsc_test_bench *bench, size_t symbols,
                            dsc_radio_link *link, const dsc_channel_settings *channel)
{
    *hop = (dsc_air_hop){.link = link, .bench = bench, .symbols = symbols, .settings = *channel};
    hop->scale = channel->fading == DSC_AWGN ? 1 : (float)pow(10, -DSC_FADING_BACKOFF_DB / 20);
    hop->sent = DSC_TAKE(&bench->pool, dsc_complex, symbols);
    hop->assumed = DSC_TAKE(&bench->pool, dsc_complex, symbols);
    DSC_TRY(dsc_pool_status(&bench->pool));
    return dsc_channel_create(channel, &hop->channel);
}

static void apply_channel(const dsc_air_hop *hop, dsc_channel_settings settings, uint64_t frame,
                          const dsc_complex *input, dsc_complex *output, dsc_complex *gains)
{
    dsc_channel_configure(hop->channel, &settings);
    dsc_channel_seek(hop->channel, frame, frame * hop->symbols);
    dsc_channel_apply(hop->channel, input, hop->symbols, output, gains);
}

static void fade(const dsc_air_hop *hop, uint64_t frame)
{
    dsc_channel_settings only_fading = hop->settings;
    only_fading.snr_db = INFINITY;
    apply_channel(hop, only_fading, frame, hop->bench->symbols, hop->sent, hop->bench->gains);
    for (size_t i = 0; i < hop->symbols; i++)
        hop->sent[i] = dsc_scaled(hop->sent[i], hop->scale);
}

/* What the far sender did not know of is put in here, through the same gains. */
static void take_heard(const dsc_air_hop *hop, const dsc_received_burst *heard)
{
    dsc_complex *symbols = hop->bench->symbols;
    dsc_complex *gains = hop->bench->gains;
    for (size_t i = 0; i < hop->symbols; i++) {
        const dsc_complex unsent =
            hop->has_assumed ? dsc_minus(symbols[i], hop->assumed[i]) : (dsc_complex){0, 0};
        gains[i] = dsc_times(gains[i], heard->gains[i]);
        symbols[i] =
            dsc_plus(dsc_scaled(heard->symbols[i], 1 / hop->scale), dsc_times(gains[i], unsent));
    }
}

static void add_noise(const dsc_air_hop *hop, uint64_t draw)
{
    const double own = hop->link->noise_power / (hop->scale * hop->scale);
    const double lacking = pow(10, -hop->settings.snr_db / 10) - own;
    if (lacking > 0)
        apply_channel(
            hop, (dsc_channel_settings){.snr_db = -10 * log10(lacking), .seed = hop->settings.seed},
            draw, hop->bench->symbols, hop->bench->symbols, NULL);
}

dsc_status dsc_air_hop_carry(const dsc_air_hop *hop, dsc_frame_number number, bool *is_heard)
{
    fade(hop, number.sent);
    const dsc_received_burst *heard = NULL;
    DSC_TRY(dsc_radio_link_carry(hop->link, hop->sent, hop->symbols, &heard));
    *is_heard = heard != NULL;
    if (heard) {
        take_heard(hop, heard);
        add_noise(hop, number.counted);
    }
    return DSC_OK;
}
