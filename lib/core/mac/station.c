/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A station: one end's MAC joined to the packet modem, with samples in and samples out. */
#include "base/fail.h"
#include "mac/end.h"
#include "mac/harq_receiver.h"
#include "mac/recorder.h"
#include "mac/station_view.h"
#include "phy/format3/packet_modem.h"

#include <stdlib.h>

struct dsc_station {
    dsc_pool pool;
    dsc_end *end;
    double buffer_rate; /* samples per second */
    double gain_range_db;
    dsc_packet_modem modem;
    dsc_found_packet held; /* a burst for this station whose samples are still arriving */
    bool is_holding;
    dsc_packet received; /* demodulated, and waiting for the MAC to be free */
    bool has_received;
    dsc_found_packet passing; /* the latest burst not for this station, for carrier sense */
    dsc_recording recording;
    size_t lead_in, buffer_samples;
    dsc_complex *padded; /* room for a burst between zeros, if it has any */
    size_t padded_room;
};

static dsc_status create(const dsc_station_settings *settings, dsc_end *end, dsc_station **station)
{
    dsc_pool pool = {0};
    dsc_station *made = DSC_TAKE(&pool, dsc_station, 1);
    if (!made) {
        dsc_end_destroy(end);
        return dsc_pool_status(&pool);
    }
    made->pool = pool;
    made->end = end;
    made->buffer_rate = end->symbol_rate * dsc_working_sps(settings->sps);
    made->recording.sps = settings->sps;
    made->gain_range_db = settings->gain_range_db;
    made->lead_in =
        (size_t)ceil(settings->lead_in * end->symbol_rate *
                     (settings->sending_sps != 0 ? settings->sending_sps : settings->sps));
    made->buffer_samples = settings->buffer_samples;
    made->modem.full_scale = settings->full_scale;
    const dsc_status status =
        dsc_packet_modem_init(&made->modem, settings->sps,
                              settings->sending_sps != 0 ? settings->sending_sps : settings->sps,
                              settings->amplitude, &made->pool);
    if (status == DSC_OK)
        *station = made;
    else
        dsc_station_destroy(made);
    return status;
}

dsc_status dsc_station_of_end(const dsc_station_settings *settings, dsc_end *end,
                              dsc_station **station)
{
    return create(settings, end, station);
}

dsc_status dsc_station_create_sender(const dsc_station_settings *settings, const dsc_offer *offer,
                                     dsc_reader content, dsc_station **station)
{
    dsc_end *end = NULL;
    DSC_TRY(dsc_sending_end_create(settings, offer, content, (dsc_camera){0}, &end));
    return create(settings, end, station);
}

dsc_status dsc_station_create_stream_sender(const dsc_station_settings *settings,
                                            const dsc_offer *offer, dsc_camera camera,
                                            dsc_station **station)
{
    dsc_end *end = NULL;
    DSC_TRY(dsc_sending_end_create(settings, offer, (dsc_reader){0}, camera, &end));
    return create(settings, end, station);
}

dsc_status dsc_station_create_outbox_sender(const dsc_station_settings *settings,
                                            dsc_link_scheme scheme, dsc_outbox *outbox,
                                            dsc_station **station)
{
    dsc_end *end = NULL;
    DSC_TRY(dsc_outbox_sending_end_create(settings, scheme, outbox, &end));
    return create(settings, end, station);
}

dsc_status dsc_station_create_batch_sender(const dsc_station_settings *settings,
                                           dsc_file_batch batch, dsc_station **station)
{
    dsc_end *end = NULL;
    DSC_TRY(dsc_batch_sending_end_create(settings, batch, &end));
    return create(settings, end, station);
}

dsc_status dsc_station_add_fallback(dsc_station *station, const char *notes, uint64_t size,
                                    dsc_reader content)
{
    return dsc_station_add_xz_fallback(station, notes, size, 0, content);
}

dsc_status dsc_station_promise_fallback(dsc_station *station, dsc_promise promise)
{
    dsc_file *file = NULL;
    DSC_TRY(dsc_unsent_file_of(station->end, &file));
    return dsc_file_promise_fallback(file, promise);
}

dsc_status dsc_station_offer_versions(dsc_station *station, dsc_reader file)
{
    dsc_file *own = NULL;
    DSC_TRY(dsc_unsent_file_of(station->end, &own));
    return dsc_file_offer_versions(own, file);
}

dsc_status dsc_station_add_xz_fallback(dsc_station *station, const char *notes, uint64_t size,
                                       uint64_t unpacked_size, dsc_reader content)
{
    dsc_file *file = NULL;
    DSC_TRY(dsc_unsent_file_of(station->end, &file));
    return dsc_file_add_fallback(file, notes, size, unpacked_size, content);
}

dsc_status dsc_station_create_receiver(const dsc_station_settings *settings, dsc_store store,
                                       dsc_station **station)
{
    dsc_end *end = NULL;
    DSC_TRY(dsc_receiving_end_create(settings, store, &end));
    return create(settings, end, station);
}

dsc_status dsc_station_create_gathering(const dsc_station_settings *settings,
                                        const dsc_store *stores, int senders, bool evens_airtime,
                                        dsc_station **station)
{
    dsc_end *end = NULL;
    DSC_TRY(dsc_access_point_create(settings, stores, senders, evens_airtime, &end));
    return create(settings, end, station);
}

void dsc_station_destroy(dsc_station *station)
{
    if (!station)
        return;
    dsc_packet_modem_release(&station->modem);
    dsc_end_destroy(station->end);
    free(station->padded);
    dsc_pool_release(station->pool);
}

void dsc_station_record(dsc_station *station, dsc_recorder recorder)
{
    station->recording.recorder = recorder;
}

const dsc_progress_report *dsc_station_progress(const dsc_station *station)
{
    return &station->end->report;
}

const dsc_progress_report *dsc_station_progress_from(const dsc_station *station, int address)
{
    const dsc_end *member = dsc_access_point_member(station->end, address);
    return member ? &member->report : NULL;
}

const dsc_thresholds *dsc_station_thresholds(const dsc_station *station)
{
    const dsc_harq_receiver *harq = dsc_harq_receiver_of(station->end);
    return harq ? dsc_selector_thresholds(harq->selector) : NULL;
}

dsc_end *dsc_end_of_station(const dsc_station *station)
{
    return station->end;
}

const dsc_path_figures *dsc_station_figures_of(const dsc_station *station)
{
    return &station->modem.chain.demodulator.figures;
}

bool dsc_station_view(const dsc_station *station, void *predicted, float *bits)
{
    const dsc_harq_receiver *harq = dsc_harq_receiver_of(station->end);
    if (!harq || !harq->terms.model->view)
        return false;
    harq->terms.model->view(harq->predictor, predicted, bits);
    return true;
}

size_t dsc_station_symbols(const dsc_station *station, dsc_complex *symbols, size_t most)
{
    const dsc_harq_receiver *harq = dsc_harq_receiver_of(station->end);
    size_t count = 0;
    for (; harq && count < most && count < harq->answer_symbols; count++) {
        const dsc_complex gain = harq->gains[count];
        symbols[count] = dsc_scaled(dsc_times(harq->symbols[count], dsc_conjugate(gain)),
                                    1 / (dsc_power(gain) + 1e-9F));
    }
    return count;
}

size_t dsc_station_points(const dsc_station *station, dsc_complex *points, size_t most)
{
    const dsc_harq_receiver *harq = dsc_harq_receiver_of(station->end);
    if (!harq || harq->answered.count == 0 || !harq->window.scheme->is_rateless)
        return 0;
    const dsc_constellation sent =
        dsc_constellation_of(harq->answered.rvs->form.increment.stretch.modulation);
    unsigned label = 0;
    for (; label < most && label < sent.size * (sent.is_by_axis ? sent.size : 1); label++)
        points[label] = dsc_point_of(&sent, label);
    return label;
}

/* Carrier sense. Samples may arrive at any pace, so the burst's end time is recomputed as they
 * do. */
static void sense(const dsc_station *station, const dsc_found_packet *found, double now)
{
    const int64_t left = found->end - station->modem.chain.buffer.end;
    dsc_end_sense(station->end, &found->header,
                  now + (left > 0 ? (double)left / station->buffer_rate : 0));
}

static void receive_if_ours(dsc_station *station, const dsc_found_packet *found)
{
    station->has_received =
        station->end->calls->classify(station->end, &found->header) == DSC_FOR_US &&
        dsc_receive_packet(&station->modem, found, &station->received);
    station->received.time = found->place.start / station->buffer_rate;
}

/* Receives at most one packet, and tells whether it did. */
static bool listen(dsc_station *station, double now)
{
    for (;;) {
        if (station->is_holding && station->held.end <= station->modem.chain.buffer.end) {
            station->is_holding = false;
            receive_if_ours(station, &station->held);
            return true;
        }
        dsc_found_packet found;
        if (!dsc_find_packet(&station->modem, &found))
            return false;
        sense(station, &found, now);
        dsc_record_heard(&station->recording, &found);
        const dsc_relevance relevance = station->end->calls->classify(station->end, &found.header);
        if (found.header.kind == DSC_ANSWER && relevance != DSC_ANOTHER_PAIRS)
            dsc_skip_packet(&station->modem, &found);
        if (relevance != DSC_FOR_US) {
            station->passing = found;
        } else if (found.header.length == 0) { /* at once, so a hello cannot evict `held` */
            receive_if_ours(station, &found);
            return true;
        } else {
            station->held = found;
            station->is_holding = true;
        }
    }
}

static size_t take_samples(dsc_station *station, double now, const dsc_complex *samples,
                           size_t count)
{
    const bool was_passing = station->passing.end > station->modem.chain.buffer.end;
    const size_t taken = dsc_packet_modem_push(&station->modem, samples, count,
                                               station->is_holding ? &station->held : NULL);
    dsc_record_samples(&station->recording, samples, taken);
    if (taken > 0 && was_passing)
        sense(station, &station->passing, now);
    if (taken > 0 && station->is_holding)
        sense(station, &station->held, now);
    return taken;
}

/* Without the memory for that, the burst goes as it is. */
static void pad_burst(dsc_station *station, dsc_step *step)
{
    const size_t end = station->lead_in + step->burst_samples;
    const size_t multiple = station->buffer_samples > 0 ? station->buffer_samples : 1;
    const size_t count =
        multiple * dsc_divide_up(end + (station->lead_in > 0 ? DSC_TAIL_SAMPLES : 0), multiple);
    if (count > step->burst_samples && count > station->padded_room) {
        free(station->padded);
        station->padded = calloc(2 * count, sizeof *station->padded);
        station->padded_room = station->padded ? 2 * count : 0;
    }
    if (count == step->burst_samples || !station->padded)
        return;
    memcpy(station->padded + station->lead_in, step->burst,
           step->burst_samples * sizeof *step->burst);
    memset(station->padded + end, 0, (count - end) * sizeof *step->burst);
    step->burst = station->padded;
    step->burst_samples = count;
}

static bool transmit(dsc_station *station, double now, dsc_step *step)
{
    dsc_packet packet;
    const uint64_t missed = station->end->report.missed;
    const bool transmits =
        !dsc_has_ended(station->end) && station->end->calls->transmit(station->end, now, &packet);
    if (station->end->report.missed > missed)
        dsc_record_timeout(&station->recording);
    if (!transmits)
        return false;
    packet.header.was_clipped = station->end->hears_clipping;
    dsc_record_sent(&station->recording, &packet);
    step->burst_samples = dsc_transmit_packet(&station->modem, &packet, &step->burst);

    const double backoff_db = station->end->report.backoff_db;
    step->gain_db = -fmin(backoff_db, station->gain_range_db);
    const float rest = (float)pow(10, -(backoff_db + step->gain_db) / 20);
    dsc_complex *samples = station->modem.modulator.samples;
    for (size_t i = 0; rest < 1 && i < step->burst_samples; i++)
        samples[i] = dsc_scaled(samples[i], rest);
    pad_burst(station, step);
    return true;
}

dsc_step dsc_station_step(dsc_station *station, double now, const dsc_complex *samples,
                          size_t count)
{
    dsc_end *end = station->end;
    dsc_step step = {.is_busy = true};
    if (dsc_has_ended(end))
        return (dsc_step){.taken = count};
    const bool has_worked = !(station->has_received && end->hears_at_work) &&
                            end->calls->work(end, now, !station->has_received);
    if (has_worked && !end->hears_at_work) {
        transmit(station, now, &step);
        return step;
    }
    if (station->has_received) {
        station->has_received = false;
        end->calls->receive(end, now, &station->received);
        /* Transmit before decoding, so that the next data burst arrives while this one is
         * decoded. */
        transmit(station, now, &step);
        return step;
    }
    bool has_heard = listen(station, now);
    while (!has_heard && step.taken < count) {
        step.taken += take_samples(station, now, samples + step.taken, count - step.taken);
        has_heard = listen(station, now);
    }
    end->has_heard_other_version = station->modem.has_heard_other_version;
    if (!station->has_received)
        transmit(station, now, &step);
    step.is_busy = has_heard || has_worked;
    return step;
}
