/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a sender offers, and how a station reaches content that its host keeps. */
#ifndef DSC_CORE_OFFER_H
#define DSC_CORE_OFFER_H

#include <gnuradio/dsc/core/link.h>
#include <gnuradio/dsc/core/samples.h>

#define DSC_MAX_CONTENT_BYTES (UINT64_C(1) << 32)
#define DSC_MAX_OFFER_FRAME_BITS 100000
#define DSC_MAX_NAME_BYTES 255
#define DSC_MAX_NOTES_BYTES 255
#define DSC_MAX_SIGNALS 64
#define DSC_MAX_SENDERS 16
#define DSC_MAX_BATCH_FILES 1000000

/* How the receiver compares the content with its side information. Samples are a picture.
 * Signals are a format of one row, with up to DSC_MAX_SIGNALS channels of 8, 16 or 32 bits. The
 * last two are those of stream.h. */
typedef enum {
    DSC_BITS_MODEL,
    DSC_SAMPLES_MODEL,
    DSC_SIGNALS_MODEL,
    DSC_BIT_STREAM_MODEL,
    DSC_PACKETS_MODEL
} dsc_model;

/* A stream is pictures of DSC_SAMPLES_MODEL, each the side information of the next. A live one
 * drops whole pictures at the sender when the link falls behind, and a stored one never does. */
typedef enum { DSC_NO_STREAM, DSC_STORED_STREAM, DSC_LIVE_STREAM } dsc_stream_kind;

/* Row m - 1 holds DSTTCM's parity checks h0 to hm for mode m, or zeros for its default. */
typedef struct {
    int of_mode[4][5];
} dsc_generators;

/* A channel's samples, offset to be unsigned and divided by max_error + 1, are `least` plus up to
 * `top` steps. */
typedef struct {
    uint32_t least, step, top;
} dsc_signal_range;

/* What the content was made from. */
typedef enum {
    DSC_NOT_PACKED,
    DSC_XZ,   /* bits, from xz.h. A store is told the unpacked size, and given the unpacked bytes */
    DSC_TABLE /* signals, from table.h, which also turns them back into text */
} dsc_packing;

typedef struct {
    char name[DSC_MAX_NAME_BYTES + 1];
    uint64_t size; /* in bytes: of the content, or of one picture of a stream */
    dsc_model model;
    dsc_sample_format format; /* of samples or signals, which are little-endian */
    dsc_link_scheme scheme;
    long frame_bits; /* a sender takes 0 as leave to choose */
    dsc_generators generators;
    char notes[DSC_MAX_NOTES_BYTES + 1]; /* for the receiver's host, such as the file's format */

    unsigned max_error; /* of any sample: 0 is lossless, and it is below half their range */

    /* These are for DSC_SAMPLES_MODEL. */
    bool is_420; /* three whole planes in turn, the last two of half the width and height */
    dsc_stream_kind stream;

    /* Bytes before the samples or signals, but not of a stream. They arrive exactly, whatever
     * max_error is, and are written before any side of signals is read. */
    uint64_t preface;
    dsc_signal_range ranges[DSC_MAX_SIGNALS]; /* of signals; the sender finds them itself */

    dsc_packing packing;
    uint64_t unpacked_size; /* in bytes, if it is packed */

    /* Its place in a batch, from 0, and the batch's size. The sender sets both, to 0 if alone. */
    uint32_t file_index, file_count;
} dsc_offer;

/* Whether a path stays within a folder and hides nothing: no part of it is empty or begins with a
 * dot, and it has no backslash or control character. */
DSC_FUNCTION bool dsc_is_fit_name(const char *path);
/* Where the file belongs in a folder, or NULL if that name is unfit. It is the whole name in a
 * batch, and otherwise the last part. */
DSC_FUNCTION const char *dsc_offer_file_name(const dsc_offer *offer);

typedef struct {
    void *context;
    /* Copies `count` bytes from `offset` on. Returns how many there were, which is fewer at the
     * end, or on an error. */
    size_t (*read)(void *context, uint64_t offset, size_t count, void *bytes);
} dsc_reader;

/* Side information, each laid out as the content is. One may be short or empty, and may grow while
 * the content comes, as another sender's does. */
typedef struct {
    size_t count;
    dsc_reader of[DSC_MAX_SENDERS];
} dsc_sides;

typedef enum {
    DSC_PICTURE_READY,
    DSC_NO_PICTURE_YET,
    DSC_STREAM_ENDED,
    DSC_STREAM_BROKEN
} dsc_capture;

/* Where a stream's pictures come from. */
typedef struct {
    void *context;
    /* Copies the next picture if it has come by `now`, and must not wait for it. */
    dsc_capture (*capture)(void *context, double now, void *picture);
    /* Text of up to DSC_MAX_NOTES_BYTES that goes with the picture just captured, such as its
     * field order. The function may be NULL. */
    const char *(*picture_notes)(void *context);
} dsc_camera;

struct dsc_progress_report;

/* Where a receiver puts what it is sent. A function that returns false ends the transfer. */
typedef struct {
    void *context;
    /* The offer is well formed, but comes from the air. This is called again if the same
     * content comes in another form, and what was written is then void, but for the pictures of a
     * live stream. `sides` may be left as they are, for none. */
    bool (*open)(void *context, const dsc_offer *offer, dsc_sides *sides);
    /* The content's next bytes. They are not yet known to be right, unless they are of a
     * stream: then they are one whole picture, which has its digest. */
    bool (*write)(void *context, const void *bytes, size_t count);
    /* All was written, and has the sender's digest. The sender is told only after this. */
    bool (*commit)(void *context);
    /* The notes of the picture that is written next, if it has any. The function may be NULL. */
    bool (*picture_notes)(void *context, const char *notes);
    /* After open(), gives the descriptor of a resume file for this name, or -1. The station closes
     * it. It goes on from the frames that it finds there, if they are of the same content, and adds
     * each new one. A file that it leaves empty can be removed. The function may be NULL. */
    int (*open_resume_file)(void *context);
    /* Tells how each transfer ended, even one that was never opened. A store without this function
     * takes neither a batch nor a second transfer. */
    void (*finish)(void *context, const struct dsc_progress_report *report);
} dsc_store;

#endif
