/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Encryption and authentication on the two-way link, from HMAC-SHA-256 and ChaCha20.
 * docs/reference/air-format-3.md has the construction. On an open link all of it does nothing.
 * Bits lie one to a byte. */
#ifndef DSC_MAC_CIPHER_H
#define DSC_MAC_CIPHER_H

#include "mac/key.h"
#include "phy/format3/packet.h"

/* A forger gets one guess for each burst, so a short tag is enough. */
#define DSC_TAG_BITS 48
#define DSC_SENDER_NONCE_BITS 48
/* An accept goes in the most robust MCS, at nine symbols for each bit. The connection's number adds
 * 15 random bits to these. */
#define DSC_RECEIVER_NONCE_BITS 16
/* What a message may hold before it is protected. */
#define DSC_LONGEST_PLAINTEXT (DSC_LONGEST_MESSAGE - DSC_SENDER_NONCE_BITS - DSC_TAG_BITS)

/* A key for one purpose, derived from the link's. */
typedef struct {
    bool is_open;
    uint8_t bytes[32];
} dsc_subkey;

/* A connection, and what each end drew for it, so that no earlier one's messages fit it. */
typedef struct {
    unsigned connection, receiver_nonce;
    uint64_t sender_nonce;
} dsc_session;

/* Lets a receiver pass over a stranger's hello without answering. It is 0 only on an open link. */
unsigned dsc_key_check_of(const dsc_key *key, const dsc_packet_header *hello);

/* Encrypts the message in place, appends its tag, and corrects the header's length. An offer also
 * gets the sender's nonce. `subject` is bound to it without being sent. */
void dsc_protect(const dsc_key *key, dsc_session session, uint64_t subject,
                 dsc_packet_header *header, uint8_t *bits);
/* The reverse, into `plain`, to which the packet then points. An offer sets the session's sender
 * nonce. False if the message is not authentic. */
bool dsc_unprotect(const dsc_key *key, dsc_session *session, uint64_t subject, dsc_packet *packet,
                   uint8_t plain[DSC_LONGEST_MESSAGE]);

/* The key of an offer's frames. A file's depends on its digest, which is in the offer, and not on
 * the sender, so a restarted sender can go on. A stream has no digest, so its key is the session's
 * alone. */
dsc_subkey dsc_content_key(const dsc_key *key, dsc_session session, bool is_stream,
                           const uint8_t *offer, size_t offer_bits);

/* The key of a round of the versions form, from that of the round before, or at first from the
 * content key. The queries decide what is sent, so no key is ever used on other bits. */
dsc_subkey dsc_round_key(const dsc_subkey *before, const uint8_t *query, size_t query_bits);

/* Encrypts or decrypts. `nonce` must never be used with this key on other bits. */
void dsc_xor_keystream(const dsc_subkey *key, uint64_t nonce, uint8_t *bits, size_t count);

#endif
