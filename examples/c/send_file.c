/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sending end of the two-way link, on a radio that is a pair of pipes: cf32 samples at 1 MS/s
 * come in on stdin, and bursts leave on stdout.
 *
 * cc send_file.c $(pkg-config --cflags --libs dsc) */
#include <gnuradio/dsc/core/station.h>

#include <stdio.h>
#include <stdlib.h>

static size_t read_at(void *file, uint64_t offset, size_t count, void *bytes)
{
    return fseek(file, (long)offset, SEEK_SET) == 0 ? fread(bytes, 1, count, file) : 0;
}

static bool run(dsc_station *station, double sample_rate)
{
    const dsc_progress_report *progress = dsc_station_progress(station);
    dsc_complex heard[1000];
    size_t count = 0;
    double now = 0; /* a radio's samples are a clock too */
    while (progress->phase < DSC_SUCCEEDED && (count = fread(heard, sizeof *heard, 1000, stdin))) {
        now += (double)count / sample_rate;
        dsc_step step = {.is_busy = true};
        for (size_t done = 0; done < count || step.is_busy; done += step.taken) {
            step = dsc_station_step(station, now, heard + done, count - done);
            if (step.burst && (!fwrite(step.burst, sizeof *heard, step.burst_samples, stdout) ||
                               fflush(stdout) != 0))
                return false;
        }
    }
    (void)fprintf(stderr, "%s\n", progress->phase == DSC_SUCCEEDED ? "sent" : progress->cause);
    return progress->phase == DSC_SUCCEEDED;
}

int main(int count, char **words)
{
    FILE *file = count == 2 || count == 4 ? fopen(words[1], "rb") : NULL;
    if (!file || fseek(file, 0, SEEK_END) != 0) {
        (void)fputs("usage: send_file FILE [SEED KEY] <heard >bursts\n", stderr);
        return 2;
    }
    dsc_offer offer = {.size = (uint64_t)ftell(file), .scheme = DSC_INCREMENTAL_LINK};
    (void)snprintf(offer.name, sizeof offer.name, "%s", words[1]);
    dsc_station_settings settings = dsc_station_defaults();
    if (count == 4) { /* to replay a simulation; on the air it takes the user's key */
        settings.seed = strtoull(words[2], NULL, 10);
        settings.key = words[3];
        settings.is_repeatable = true;
    }

    dsc_station *station = NULL;
    if (dsc_station_create_sender(&settings, &offer, (dsc_reader){file, read_at}, &station))
        (void)fprintf(stderr, "%s\n", dsc_error_message());
    const bool was_sent = station && run(station, settings.sample_rate);
    dsc_station_destroy(station);
    (void)fclose(file);
    return !was_sent;
}
