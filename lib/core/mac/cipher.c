/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/cipher.h"

#include "base/bits.h"

#include <nettle/chacha.h>
#include <nettle/hmac.h>

#include <string.h>

#define KEY_CHECKS ((1 << 14) - 1) /* the values of a hello's field, less the open link's 0 */

/* Keeps the uses of the link's key apart. The numbers are on the air. */
typedef enum { KEY_CHECK, MESSAGE_TAG, MESSAGE_KEY, CONTENT_KEY } purpose;

static void add_number(struct hmac_sha256_ctx *mac, uint64_t number)
{
    hmac_sha256_update(mac, sizeof number, (const uint8_t *)&number); /* little-endian */
}

static dsc_subkey derive(const dsc_key *key, purpose use, dsc_session session, uint64_t number,
                         const uint8_t *bits, size_t count)
{
    struct hmac_sha256_ctx mac;
    hmac_sha256_set_key(&mac, sizeof key->bytes, key->bytes);
    add_number(&mac, use);
    add_number(&mac, session.connection);
    add_number(&mac, session.receiver_nonce);
    add_number(&mac, session.sender_nonce);
    add_number(&mac, number);
    if (count > 0)
        hmac_sha256_update(&mac, count, bits);
    dsc_subkey made = {key->is_open, {0}};
    hmac_sha256_digest(&mac, sizeof made.bytes, made.bytes);
    return made;
}

static uint64_t first_bits(dsc_subkey from, int count)
{
    uint64_t number = 0;
    memcpy(&number, from.bytes, sizeof number);
    return number & ((UINT64_C(1) << count) - 1);
}

unsigned dsc_key_check_of(const dsc_key *key, const dsc_packet_header *hello)
{
    if (key->is_open)
        return 0;
    const dsc_session calling = {.connection = hello->connection};
    return 1 +
           first_bits(derive(key, KEY_CHECK, calling, hello->sequence, NULL, 0), 32) % KEY_CHECKS;
}

void dsc_xor_keystream(const dsc_subkey *key, uint64_t nonce, uint8_t *bits, size_t count)
{
    if (key->is_open)
        return;
    static const uint8_t zeros[8 * CHACHA_BLOCK_SIZE];
    struct chacha_ctx chacha;
    chacha_set_key(&chacha, key->bytes);
    chacha_set_nonce(&chacha, (const uint8_t *)&nonce);
    for (size_t done = 0; done < count; done += 8 * sizeof zeros) {
        uint8_t packed[sizeof zeros];
        uint64_t stream[sizeof zeros];
        chacha_crypt(&chacha, sizeof zeros, packed, zeros);
        for (size_t i = 0; i < sizeof zeros; i++)
            stream[i] = dsc_bits_to_bytes(packed[i]);
        const size_t part = count - done < sizeof stream ? count - done : sizeof stream;
        for (size_t i = 0; i < part; i++)
            bits[done + i] ^= ((const uint8_t *)stream)[i];
    }
}

/* The tag is also the nonce of the encryption, as in SIV mode. So no counter has to survive a lost
 * burst or a restart. */
static uint64_t label_of(const dsc_packet_header *header, uint64_t subject)
{
    return (subject << 4 | header->kind) * DSC_SEQUENCES + header->sequence;
}

static uint64_t tag_of(const dsc_key *key, dsc_session session, uint64_t label, const uint8_t *bits,
                       size_t count)
{
    return first_bits(derive(key, MESSAGE_TAG, session, label, bits, count), DSC_TAG_BITS);
}

static void xor_message(const dsc_key *key, dsc_session session, uint64_t label, uint64_t tag,
                        uint8_t *bits, size_t count)
{
    const dsc_subkey own = derive(key, MESSAGE_KEY, session, label, NULL, 0);
    dsc_xor_keystream(&own, tag, bits, count);
}

static bool is_protected(const dsc_key *key, dsc_packet_kind kind)
{
    return !key->is_open && (kind == DSC_OFFER || kind == DSC_REQUEST || kind == DSC_FINAL_ACK ||
                             kind == DSC_POLL || kind == DSC_STATUS);
}

static size_t trailer_bits(dsc_packet_kind kind)
{
    return DSC_TAG_BITS + (kind == DSC_OFFER ? DSC_SENDER_NONCE_BITS : 0);
}

static uint64_t trailer_fields(dsc_fields at, dsc_packet_kind kind, dsc_session *session,
                               uint64_t tag)
{
    if (kind == DSC_OFFER)
        session->sender_nonce = dsc_field(&at, DSC_SENDER_NONCE_BITS, session->sender_nonce);
    return dsc_field(&at, DSC_TAG_BITS, tag);
}

void dsc_protect(const dsc_key *key, dsc_session session, uint64_t subject,
                 dsc_packet_header *header, uint8_t *bits)
{
    if (!is_protected(key, header->kind))
        return;
    const size_t count = header->length;
    const size_t more = trailer_bits(header->kind);
    const uint64_t label = label_of(header, subject);
    const uint64_t tag = tag_of(key, session, label, bits, count);
    xor_message(key, session, label, tag, bits, count);
    trailer_fields(dsc_fields_writing(bits + count, more), header->kind, &session, tag);
    header->length += more;
}

bool dsc_unprotect(const dsc_key *key, dsc_session *session, uint64_t subject, dsc_packet *packet,
                   uint8_t plain[DSC_LONGEST_MESSAGE])
{
    dsc_packet_header *header = &packet->header;
    if (!is_protected(key, header->kind))
        return true;
    const size_t more = trailer_bits(header->kind);
    if (header->length < more)
        return false;
    const size_t count = header->length -= more;
    const uint64_t label = label_of(header, subject);
    const uint64_t tag =
        trailer_fields(dsc_fields_reading(packet->bits + count, more), header->kind, session, 0);
    packet->bits = memcpy(plain, packet->bits, count);
    xor_message(key, *session, label, tag, plain, count);
    return tag == tag_of(key, *session, label, plain, count);
}

dsc_subkey dsc_content_key(const dsc_key *key, dsc_session session, bool is_stream,
                           const uint8_t *offer, size_t offer_bits)
{
    const dsc_session lasting = {.receiver_nonce = session.receiver_nonce};
    return derive(key, CONTENT_KEY, is_stream ? session : lasting, 0, offer, offer_bits);
}

dsc_subkey dsc_round_key(const dsc_subkey *before, const uint8_t *query, size_t query_bits)
{
    struct hmac_sha256_ctx mac;
    hmac_sha256_set_key(&mac, sizeof before->bytes, before->bytes);
    hmac_sha256_update(&mac, query_bits, query);
    dsc_subkey made = {before->is_open, {0}};
    hmac_sha256_digest(&mac, sizeof made.bytes, made.bytes);
    return made;
}
