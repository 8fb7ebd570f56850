/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/resume_file.h"

#include "base/bits.h"
#include "base/crc32.h"
#include "mac/cipher.h"

#include <unistd.h>

#define MAGIC "gr-dsc resume 1\n"

enum { MAGIC_BYTES = sizeof MAGIC - 1, HEADER_BYTES = MAGIC_BYTES + SHA256_DIGEST_SIZE };

/* As it lies in the file, up to the last byte that it needs. */
typedef struct {
    uint32_t crc, count;
    uint64_t frame;
    uint8_t packed[DSC_MAX_OFFER_FRAME_BITS / 8 + 1];
} record;

/* It names the frames by their offer, less what has no bearing on them. */
static void make_header(const dsc_sealed_offer *sealed, uint8_t header[HEADER_BYTES])
{
    dsc_sealed_offer bare = {.offer = sealed->offer, .digest = sealed->digest};
    bare.offer.name[0] = bare.offer.notes[0] = 0;
    bare.offer.file_index = bare.offer.file_count = 0;
    uint8_t bits[DSC_LONGEST_MESSAGE];
    dsc_fields at = dsc_fields_writing(bits, sizeof bits);
    dsc_offer_fields(&at, &bare);
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, at.used, bits);
    memcpy(header, MAGIC, MAGIC_BYTES);
    sha256_digest(&hash, SHA256_DIGEST_SIZE, header + MAGIC_BYTES);
}

/* If the disk is full, the content needs the room more. */
static void append(dsc_resume_file *file, const void *bytes, size_t count)
{
    if (pwrite(file->descriptor, bytes, count, file->end) == (ssize_t)count)
        file->end += (int64_t)count;
    else
        dsc_resume_file_close(file, true);
}

static void stop_reading(dsc_resume_file *file)
{
    file->is_reading = false;
    if (ftruncate(file->descriptor, file->end) != 0)
        dsc_resume_file_close(file, false);
}

void dsc_resume_file_open(dsc_resume_file *file, int descriptor, const dsc_sealed_offer *sealed)
{
    *file = (dsc_resume_file){descriptor >= 0, descriptor >= 0, descriptor, 0};
    if (!file->is_open)
        return;
    uint8_t header[HEADER_BYTES];
    uint8_t found[HEADER_BYTES];
    make_header(sealed, header);
    if (pread(descriptor, found, sizeof found, 0) == sizeof found &&
        memcmp(found, header, sizeof header) == 0) {
        file->end = sizeof header;
        return;
    }
    stop_reading(file);
    if (file->is_open)
        append(file, header, sizeof header);
}

void dsc_resume_file_close(dsc_resume_file *file, bool is_spent)
{
    if (!file->is_open)
        return;
    if (is_spent || (!file->is_reading && file->end == HEADER_BYTES))
        (void)!ftruncate(file->descriptor, 0);
    close(file->descriptor);
    *file = (dsc_resume_file){0};
}

static size_t size_of(const record *held)
{
    return offsetof(record, packed) + dsc_divide_up(held->count, 8);
}

static uint32_t crc_of(const record *held)
{
    return dsc_crc32(&held->count, size_of(held) - offsetof(record, count));
}

bool dsc_resume_file_read(dsc_resume_file *file, dsc_decoded_frame *decoded)
{
    record held;
    const ssize_t read = pread(file->descriptor, &held, sizeof held, file->end);
    if (read < (ssize_t)offsetof(record, packed) || held.count > decoded->count ||
        read < (ssize_t)size_of(&held) || held.crc != crc_of(&held)) {
        stop_reading(file);
        return false;
    }
    file->end += (int64_t)size_of(&held);
    dsc_finish_last_byte(held.packed, held.count);
    dsc_unpack_bytes(held.packed, 0, held.count, decoded->bits);
    *decoded = (dsc_decoded_frame){held.frame, held.count, decoded->bits};
    return true;
}

void dsc_resume_file_add(dsc_resume_file *file, dsc_decoded_frame decoded)
{
    if (!file->is_open)
        return;
    record held = {.count = (uint32_t)decoded.count, .frame = decoded.frame};
    dsc_pack_bytes(decoded.bits, 0, decoded.count, held.packed);
    held.crc = crc_of(&held);
    append(file, &held, size_of(&held));
}
