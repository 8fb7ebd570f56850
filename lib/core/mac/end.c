/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/end.h"

#include "base/fail.h"
#include "base/thread_pool.h"

#include <stdio.h>

/* Weight of a new sample in the smoothed SNR. A short preamble measures it to 0.5 dB, and an
 * average of a few is good enough to choose a control MCS. */
#define SNR_WEIGHT 0.3
/* The lowest recent SNR falls at once and rises by this weight, so a fade is remembered for about
 * ten bursts. */
#define RISE_WEIGHT 0.1
/* Fade margins for the control MCS. A long burst is costly to lose, so it allows for a fade
 * COSTLY_DEPTH times the deepest recent one, in dB: a few short bursts seldom sample the worst. Its
 * margin is then cut by 2 dB, since most preambles still decode that far below their MCS's
 * threshold. A short burst's is cut by 6 dB: an occasional loss costs less than making all of them
 * robust. */
#define COSTLY_DEPTH 2.5
#define COSTLY_MARGIN_DB 2
#define CHEAP_MARGIN_DB 6
/* Transmit power control. Power falls fast while the peer reports clipping, and rises slowly after
 * each lost burst, in case the path loss has grown. */
#define BACKOFF_STEP_DB 6
#define RECOVERY_STEP_DB 2
#define MOST_BACKOFF_DB 90

dsc_station_settings dsc_station_defaults(void)
{
    return (dsc_station_settings){.sps = 2,
                                  .sample_rate = 1e6,
                                  .amplitude = 0.8,
                                  .timeout = 60,
                                  .threads = 1,
                                  .fixed_point = true,
                                  .address = 1,
                                  .lead_in = DSC_LEAD_IN_SECONDS};
}

dsc_status dsc_end_create(const dsc_station_settings *settings, const dsc_end_calls *calls,
                          size_t size, dsc_end **end)
{
    DSC_TRY(dsc_check_range("sps", settings->sps, DSC_MIN_FRACTIONAL_SPS, DSC_MAX_FRACTIONAL_SPS));
    DSC_TRY(dsc_check_range("full_scale", settings->full_scale, 0, 1e15));
    DSC_TRY(dsc_check_range("gain_range_db", settings->gain_range_db, 0, 1000));
    DSC_TRY(dsc_check_range("sample_rate", settings->sample_rate, 1, 1e12));
    DSC_TRY(dsc_check_range("timeout", settings->timeout, 1e-3, INFINITY));
    DSC_TRY(dsc_check_range("threads", settings->threads, 0, DSC_MAX_THREADS));
    DSC_TRY(dsc_check_range("address", settings->address, 0, DSC_MAX_SENDERS));
    DSC_TRY(dsc_check_range("lead_in", settings->lead_in, 0, 0.01));
    DSC_TRY(dsc_check_range("buffer_samples", (double)settings->buffer_samples, 0, 1 << 24));
    dsc_key key;
    DSC_TRY(dsc_key_from_text(settings->key, &key));
    uint64_t seed = settings->seed;
    if (!key.is_open && !settings->is_repeatable)
        DSC_TRY(dsc_random_bytes(&seed, sizeof seed));
    dsc_pool pool = {0};
    dsc_end *made = dsc_pool_take(&pool, 1, size);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    made->calls = calls;
    made->symbol_rate = settings->sample_rate / settings->sps;
    made->silence =
        settings->lead_in > 0 ? settings->lead_in + DSC_TAIL_SAMPLES / settings->sample_rate : 0;
    made->timeout = settings->timeout;
    made->key = key;
    made->csma = dsc_csma_make(seed);
    made->arriving_until = -INFINITY;
    made->waiting_since = NAN;
    dsc_end_begin_transfer(made, NAN);
    *end = made;
    return DSC_OK;
}

void dsc_end_destroy(dsc_end *end)
{
    if (!end)
        return;
    end->calls->release(end);
    dsc_pool_release(end->pool);
}

dsc_status dsc_end_hand_over(dsc_status status, dsc_end *made, dsc_end **end)
{
    if (status == DSC_OK)
        *end = made;
    else
        dsc_end_destroy(made);
    return status;
}

static bool is_from_receiver(const dsc_packet_header *header)
{
    return header->kind % 2;
}

bool dsc_is_strangers_hello(const dsc_end *end, const dsc_packet_header *header)
{
    return header->kind == DSC_HELLO && header->key_check != dsc_key_check_of(&end->key, header);
}

void dsc_end_sense(dsc_end *end, const dsc_packet_header *header, double until)
{
    const dsc_relevance relevance = end->calls->classify(end, header);
    end->report.has_heard_stranger |= dsc_is_strangers_hello(end, header);
    /* A hello is never the awaited reply, so it must not extend the reply timeout. */
    if (relevance == DSC_FOR_US && header->kind != DSC_HELLO)
        end->arriving_until = until;
    else if (relevance == DSC_ANOTHER_PAIRS)
        dsc_csma_sense_other(&end->csma, until, is_from_receiver(header));
}

void dsc_end_count(dsc_end *end, const dsc_packet_header *header)
{
    dsc_progress_report *report = &end->report;
    const size_t symbols = dsc_end_symbols(end, header);
    *(is_from_receiver(header) ? &report->return_symbols : &report->forward_symbols) += symbols;
    report->bursts++;
    if (header->kind != DSC_REQUEST && header->kind != DSC_ANSWER && header->kind < DSC_POLL)
        report->connecting_symbols += symbols;
}

void dsc_end_count_rvs(dsc_end *end, dsc_burst_load load)
{
    dsc_progress_report *report = &end->report;
    const dsc_harq *scheme = dsc_harq_of(report->scheme);
    for (const dsc_rv *rv = load.rvs; rv < load.rvs + load.count; rv++) {
        report->payload_symbols += rv->symbols;
        report->transmissions[dsc_mode_of_rv(scheme, rv)]++;
        if (rv->frame < end->frames_begun)
            report->retransmissions++;
        else
            end->frames_begun = rv->frame + 1;
    }
}

void dsc_end_note_contact(dsc_end *end, double now, const dsc_packet *packet)
{
    dsc_progress_report *report = &end->report;
    if (isnan(end->first_heard))
        end->first_heard = now;
    report->seconds = now - end->first_heard;
    if (isnan(report->snr_db)) {
        report->snr_db = packet->snr_db;
        end->header_snr_db = end->weakest_snr_db = packet->header_snr_db;
    }
    report->snr_db += SNR_WEIGHT * (packet->snr_db - report->snr_db);
    end->header_snr_db += SNR_WEIGHT * (packet->header_snr_db - end->header_snr_db);
    const double rise = packet->weakest_snr_db - end->weakest_snr_db;
    end->weakest_snr_db += rise > 0 ? RISE_WEIGHT * rise : rise;
    end->hears_clipping = packet->is_clipped;
    if (packet->header.was_clipped && packet->header.kind != DSC_HELLO)
        report->backoff_db = fmin(report->backoff_db + BACKOFF_STEP_DB, MOST_BACKOFF_DB);
}

unsigned dsc_end_wanted_mcs(const dsc_end *end, bool is_costly)
{
    const double fade_db = end->header_snr_db - end->weakest_snr_db;
    const double feared_db =
        is_costly ? COSTLY_DEPTH * fade_db - COSTLY_MARGIN_DB : fade_db - CHEAP_MARGIN_DB;
    return dsc_control_mcs_for(end->header_snr_db - fmax(feared_db, 0));
}

void dsc_end_note_miss(dsc_end *end)
{
    end->report.backoff_db = fmax(end->report.backoff_db - RECOVERY_STEP_DB, 0);
}

bool dsc_end_has_timed_out(dsc_end *end, double now)
{
    if (isnan(end->waiting_since))
        end->waiting_since = now;
    return now - end->waiting_since > end->timeout;
}

/* Why an end may never have made contact. A receiver ignores a sender with another key, so such a
 * sender cannot tell it from none. */
static const char *advice_on_silence(const dsc_end *end)
{
    if (end->has_heard_other_version)
        return ", except in another version of the air format: give both ends the same release of "
               "gr-dsc";
    if (end->report.has_heard_stranger)
        return ", though a sender with another key was heard: give both ends the same, with "
               "gr_dsc key";
    return end->report.forward_symbols > 0
               ? "; if one is listening, give both ends the same key, with gr_dsc key"
               : "";
}

void dsc_end_blame(dsc_end *end, const char *cause)
{
    if (!end->cause[0])
        (void)snprintf(end->cause, sizeof end->cause, "%s%s", cause,
                       isnan(end->first_heard) ? advice_on_silence(end) : "");
}

void dsc_end_fail(dsc_end *end, const char *cause)
{
    end->report.phase = DSC_FAILED;
    dsc_end_blame(end, cause);
}

void dsc_end_finish(dsc_end *end, const char *cause)
{
    if (*cause) {
        dsc_end_fail(end, cause);
    } else {
        end->report.phase = DSC_SUCCEEDED;
        end->cause[0] = 0;
    }
}

void dsc_end_finish_batch(dsc_end *end, uint32_t missing, uint32_t count)
{
    end->report.phase = missing > 0 ? DSC_FAILED : DSC_SUCCEEDED;
    if (missing > 0)
        (void)snprintf(end->cause, sizeof end->cause, "%u of %u files did not arrive", missing,
                       count);
}

void dsc_end_begin_transfer(dsc_end *end, double now)
{
    const bool has_peer = !isnan(now);
    end->report = (dsc_progress_report){.cause = end->cause,
                                        .snr_db = has_peer ? end->report.snr_db : NAN,
                                        .backoff_db = has_peer ? end->report.backoff_db : 0,
                                        .plain_rate = NAN};
    end->cause[0] = 0;
    end->first_heard = now;
    end->frames_begun = 0;
}

size_t dsc_end_symbols(const dsc_end *end, const dsc_packet_header *header)
{
    return end->has_no_modem ? dsc_packet_payload(header) : dsc_packet_symbols(header);
}

double dsc_end_duration(const dsc_end *end, const dsc_packet_header *header)
{
    return (double)dsc_end_symbols(end, header) / end->symbol_rate + end->silence;
}
