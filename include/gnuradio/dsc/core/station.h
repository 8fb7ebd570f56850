/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A station is one end of the two-way link, with its modem. It has no clock or radio of its
 * own: it is told the time and what was heard, and says what to send. */
#ifndef DSC_CORE_STATION_H
#define DSC_CORE_STATION_H

#include <gnuradio/dsc/core/burst.h>
#include <gnuradio/dsc/core/key.h>
#include <gnuradio/dsc/core/offer.h>

/* A fixed amount for each frame, in place of the selector's choice. A frame that fails is still
 * repeated or topped up. Zeros fix nothing. */
typedef struct {
    int mode;           /* source bits on each symbol, from 1 to 4 */
    bool unpunctured;   /* DSTTCM: that mode's unpunctured form */
    long frame_symbols; /* incremental: the length of a whole frame, in place of a mode */
    double hint;        /* incremental: the crossover to choose the design for */
} dsc_fixed_rate;

/* How a receiver chooses what to ask for. All of it is copied, and zeros leave the defaults. */
typedef struct {
    const char *scheme; /* the name of one to ask of a sender that takes `any_scheme` */
    const dsc_selector_settings *selector;
    const char *modulation; /* as in dsc_receiver_settings */
    dsc_fixed_rate fixed;
    long patience; /* it gives up once so many redundancy versions in a row have completed no frame
                    */
} dsc_adaptation;

typedef struct {
    double sps;         /* samples per symbol, which need not be whole */
    double sample_rate; /* in Hz */
    double amplitude;   /* the most that either part of a sample may reach */
    double timeout;     /* seconds that it waits without hearing the other end */
    uint64_t seed;      /* on an open link it names the transfer, and must differ each run */
    double sending_sps; /* for a transmitter whose sample rate is another; or 0 */
    double full_scale;  /* the size of I or Q at which the radio's input clips, or 0 if unknown */
    /* By how much the caller can lower its radio's transmit gain. Beyond that, bursts that clip the
     * other end are made smaller. */
    double gain_range_db;
    /* A receiver's, for decoding: 0 is one for each core. With more than one, they go on between
     * steps, but never call the store. Their number changes no result. */
    int threads;
    bool fixed_point; /* as in dsc_receiver_settings */
    int address;      /* a sender's, from 1 to DSC_MAX_SENDERS; only an access point looks at it */
    /* A sender's: it changes once to a scheme that its receiver asks for, and then has no fallback.
     */
    bool any_scheme;
    dsc_adaptation adaptation; /* a receiver's */
    const char *key;           /* as text, or DSC_NO_KEY for an open link; NULL is dsc_user_key() */
    /* Takes the nonces from `seed` alone, for a simulation. On the air that would let an old
     * recording pass, and could use a stream's keystream twice. */
    bool is_repeatable;
    /* A receiver's: it takes one sender after another and never ends. Its store must have finish().
     */
    bool keeps_listening;
    /* Seconds of zeros before each burst, in which a transmitter can come on. With any, some zeros
     * follow too, for its filters. */
    double lead_in;
    size_t buffer_samples; /* for a driver that sends only whole buffers of so many; or 0 */
} dsc_station_settings;

/* 2 samples per symbol at 1 MS/s, an amplitude of 0.8, a minute, one thread, fixed point, the
 * address 1, DSC_LEAD_IN_SECONDS, and 0 for the rest. */
DSC_FUNCTION dsc_station_settings dsc_station_defaults(void);

typedef enum {
    DSC_CONNECTING,
    DSC_TRANSFERRING,
    DSC_CLOSING,
    DSC_SUCCEEDED, /* the receiver has committed exactly the content */
    DSC_FAILED
} dsc_phase;

typedef struct {
    uint64_t pictures; /* that a sender has taken, or a receiver has written */
    uint64_t dropped;  /* from a live stream */
    double delay;      /* at a receiver: seconds from the latest picture's capture to its writing */
} dsc_stream_report;

/* Of the present transfer. In a batch each file is one, and only the last phase and cause are of
 * them all. */
typedef struct dsc_progress_report {
    dsc_phase phase;
    const char *cause; /* of a failure, and otherwise "" */
    uint64_t
        source_bits; /* of the first offer, even if the fallback is sent; or of pictures so far */
    bool fell_back;
    uint64_t frames, frames_done;
    /* With preambles, pilots and ramps. A receiver counts the answers that it asked for and missed.
     */
    uint64_t forward_symbols, return_symbols, bursts;
    uint64_t connecting_symbols; /* those of both that opened and closed the transfer */
    uint64_t missed;             /* a receiver's bursts that got no reply */
    double seconds;              /* from first hearing the other end */
    double snr_db;               /* of the other end's bursts, or NAN */
    /* The source bits that a symbol would carry of a file with no side information, as estimated
     * from the answers' SNR; or NAN. A sender learns it at the end. */
    double plain_rate;
    double backoff_db; /* by which it has lowered its power, so as not to clip the other end */
    /* At a receiver: the cross-entropy of its model, over what it has written. The rest of the
     * airtime is the code's loss and the link's. */
    double model_bits;
    dsc_stream_report stream;
    uint64_t rivals; /* at an access point: the senders that it refused for their address */

    dsc_link_scheme scheme; /* these three are of the content that is being sent */
    dsc_packing packing;
    long frame_bits;
    uint64_t frames_written; /* at a receiver: no frame before this one is missing */
    /* Of the redundancy versions of frames that a sender has sent, or a receiver has heard: their
     * symbols, their number in each of dsc_header's modes, and those that were not a frame's first.
     */
    uint64_t payload_symbols, transmissions[DSC_LINK_MODES], retransmissions;
    bool has_bad_input;      /* a sender failed because its content changed, or could not be read */
    bool has_heard_stranger; /* a sender with another key */
    uint32_t file_index, file_count; /* as in dsc_offer */
    uint64_t frames_resumed;         /* at a receiver: those that came from its resume file */
    uint64_t symbols_written;        /* the part of `payload_symbols` that `frames_written` took */
    /* The file goes against an older version. Its frames are then known only round by round, so its
     * progress is in the bytes that the receiver has found in that version, and that it lacks. */
    bool is_by_versions;
    uint64_t bytes_found, bytes_missing;
} dsc_progress_report;

typedef struct dsc_station dsc_station;

/* Fails if a sender would refuse the offer, without reading any content. */
DSC_FUNCTION dsc_status dsc_station_check_offer(const dsc_offer *offer);
/* Reads the content once, for its digest, and again as it is asked for. */
DSC_FUNCTION dsc_status dsc_station_create_sender(const dsc_station_settings *settings,
                                                  const dsc_offer *offer, dsc_reader content,
                                                  dsc_station **station);
/* For an offer of a stream. The camera is called from dsc_station_step(). */
DSC_FUNCTION dsc_status dsc_station_create_stream_sender(const dsc_station_settings *settings,
                                                         const dsc_offer *offer, dsc_camera camera,
                                                         dsc_station **station);
/* Before a sender's first step, gives it the same content in a form that needs no side information,
 * such as compressed. The receiver takes whichever it expects to cost less, and its store is then
 * opened again, for bits with these notes. */
DSC_FUNCTION dsc_status dsc_station_add_fallback(dsc_station *station, const char *notes,
                                                 uint64_t size, dsc_reader content);
/* The same for `size` bytes that dsc_xz_pack() made of `unpacked_size`. If that is 0, they are
 * not packed. */
DSC_FUNCTION dsc_status dsc_station_add_xz_fallback(dsc_station *station, const char *notes,
                                                    uint64_t size, uint64_t unpacked_size,
                                                    dsc_reader content);
/* Before a sender's first step, and after any fallback: lets a receiver take the file against an
 * older version of it, whose blocks may lie anywhere. The offer must be of bits or a table, with a
 * rateless scheme. `file` reads a table's text, and is otherwise not used. The receiver chooses
 * this by itself, and its store is then opened for the file's bits. */
DSC_FUNCTION dsc_status dsc_station_offer_versions(dsc_station *station, dsc_reader file);

/* Content that is ready to be offered. Any thread may make one, while a station sends another. */
typedef struct dsc_file dsc_file;

/* As dsc_station_create_sender() and dsc_station_add_xz_fallback(). */
DSC_FUNCTION dsc_status dsc_file_create(const dsc_offer *offer, dsc_reader content,
                                        dsc_file **file);
DSC_FUNCTION dsc_status dsc_file_add_fallback(dsc_file *file, const char *notes, uint64_t size,
                                              uint64_t unpacked_size, dsc_reader content);
DSC_FUNCTION dsc_status dsc_file_offer_versions(dsc_file *file, dsc_reader text);

/* A fallback that takes long to make, and so is made only if a receiver asks for it. */
typedef struct {
    void *context;
    uint64_t size; /* an estimate, in bytes */
    /* Calls dsc_file_add_fallback() if the fallback is ready, and otherwise sees to it that it is
     * being made. It must not wait. False if it cannot be made. */
    bool (*keep)(void *context, dsc_file *file);
} dsc_promise;

/* In place of a fallback. */
DSC_FUNCTION dsc_status dsc_file_promise_fallback(dsc_file *file, dsc_promise promise);
DSC_FUNCTION dsc_status dsc_station_promise_fallback(dsc_station *station, dsc_promise promise);
DSC_FUNCTION void dsc_file_destroy(dsc_file *file);

/* Files that go in one connection. One that fails does not stop the rest. */
typedef struct {
    void *context;
    uint32_t count;
    /* Hands over the next file, or NULL if that cannot be read. False if it is not ready yet, since
     * this must not wait. */
    bool (*take)(void *context, dsc_file **file);
    /* Tells how the file that was last taken has fared. */
    void (*finish)(void *context, const dsc_progress_report *report);
} dsc_file_batch;

DSC_FUNCTION dsc_status dsc_station_create_batch_sender(const dsc_station_settings *settings,
                                                        dsc_file_batch batch,
                                                        dsc_station **station);

/* Unlike other objects, it takes most of its memory later, when it has an offer. From then on it
 * refuses any sender that has other content. */
DSC_FUNCTION dsc_status dsc_station_create_receiver(const dsc_station_settings *settings,
                                                    dsc_store store, dsc_station **station);
/* A receiver for the addresses from 1 to `senders`, each with its store. It asks one at a time, so
 * a store can give what the others have been written as its sides. The best channel comes first,
 * unless it `evens_airtime`. It succeeds if all do, and waits as long as it hears any. */
DSC_FUNCTION dsc_status dsc_station_create_gathering(const dsc_station_settings *settings,
                                                     const dsc_store *stores, int senders,
                                                     bool evens_airtime, dsc_station **station);
DSC_FUNCTION void dsc_station_destroy(dsc_station *station);

typedef struct {
    size_t taken;             /* of the samples; give the rest again */
    const dsc_complex *burst; /* to be sent at once, or straight after the last; or NULL. It stays
                                 until the next call. */
    size_t burst_samples;
    double gain_db; /* for that burst: the transmit gain, from what it was at first */
    bool is_busy;   /* call again without waiting for samples */
} dsc_step;

/* Does a little work. Call it whenever samples come, and every few milliseconds if none do, until
 * the phase is DSC_SUCCEEDED or DSC_FAILED. The last call may still give a burst. `now` is in
 * seconds from any origin. */
DSC_FUNCTION dsc_step dsc_station_step(dsc_station *station, double now, const dsc_complex *samples,
                                       size_t count);

DSC_FUNCTION const dsc_progress_report *dsc_station_progress(const dsc_station *station);
/* One sender's part of an access point's, or NULL if there is no such address. */
DSC_FUNCTION const dsc_progress_report *dsc_station_progress_from(const dsc_station *station,
                                                                  int address);
/* The table with what a receiver's selector has learned, or NULL before it has an offer. */
DSC_FUNCTION const dsc_thresholds *dsc_station_thresholds(const dsc_station *station);

#endif
