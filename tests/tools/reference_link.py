# SPDX-License-Identifier: GPL-3.0-or-later
"""A sender of bits as docs/reference/air-format-3.md gives it.

It hears only whole bursts without noise.
"""

import hmac
import math
import struct
from collections import namedtuple
from itertools import count

import numpy as np

from . import reference_codes as codes
from .reference_sender import (SPS, chirp, convolve, digest, fields, frames_of, pulse, scrambled,
                               shaped)

HELLO, ACCEPT, OFFER, REQUEST, ANSWER, FINAL_ACK, GOODBYE = range(7)
GENERATORS = 0o133, 0o171, 0o145, 0o155, 0o117, 0o127
ControlMcs = namedtuple("ControlMcs", "chirp preamble pilot_block guard coded generators")
CONTROL_MCS_TABLE = (ControlMcs(168, 888, 24, 16, 54, 6), ControlMcs(64, 392, 28, 12, 24, 6),
                     ControlMcs(36, 160, 32, 8, 9, 3), ControlMcs(20, 72, 36, 4, 4, 2))
Header = namedtuple("Header", "version kind wanted clipped connection sequence length")
WIDTHS = Header(2, 4, 2, 1, 15, 6, 14)


def golomb(number, k):
    return [1] + golomb(number - 2**k, k + 1) if number >= 2**k else fields((number, k + 1))


def text(data):
    return fields(*((byte, 8) for byte in (len(data), *data)))


class Reader:
    def __init__(self, bits):
        self.bits = iter(bits)

    def field(self, width):
        return sum(next(self.bits) << i for i in reversed(range(width)))

    def golomb(self, k):
        return 2**k + self.golomb(k + 1) if self.field(1) else self.field(k)

    def change(self, k):
        number = self.golomb(k)
        return -(number + 1) // 2 if number % 2 else number // 2


def places(n):
    stride = next(s for s in count(n * 40503 // 65536) if math.gcd(s, n) == 1)
    return np.arange(n) * stride % n


def interleaved(symbols):
    return symbols[np.argsort(places(len(symbols)))]


def coded_bits(bits, mcs):
    """The step and the generator of each."""
    steps = bits + 22
    i = np.arange(2 * codes.divide_up(steps * mcs.coded, 6))
    return np.minimum(3 * i // mcs.coded, steps - 1), (i + 1) % mcs.generators


def coded(bits, mcs):
    signs = 1 - 2 * convolve(bits, GENERATORS)[coded_bits(len(bits), mcs)]
    return (signs[::2] + 1j * signs[1::2]) / 2**0.5


def decoded(symbols, length, mcs):
    """Every generator has the newest input, so without noise one coded bit gives each step's."""
    steps, generators = coded_bits(length, mcs)
    heard = symbols[places(len(steps) // 2)].view(float) < 0
    register, bits = 0, []
    for i in np.searchsorted(steps, range(length)):
        bits.append((int(heard[i]) + (register << 1 & GENERATORS[generators[i]]).bit_count()) % 2)
        register = (register << 1 | bits[-1]) & 127
    assert np.array_equal(coded(bits, mcs).view(float) < 0, heard)
    return Reader(bits)


def header_places(mcs):
    """Which symbols after the chirp are not pilots."""
    rest = mcs.preamble - mcs.chirp
    pilots = rest - len(coded_bits(sum(WIDTHS), mcs)[0]) // 2
    return np.diff(np.arange(rest + 1) * pilots // rest) == 0


def burst(number, header, payload):
    mcs = CONTROL_MCS_TABLE[number]
    rest = np.ones(mcs.preamble - mcs.chirp, complex)
    rest[header_places(mcs)] = interleaved(coded(fields(*zip(header, WIDTHS)), mcs))
    pilots = np.arange(mcs.pilot_block // 2, len(payload), mcs.pilot_block - 1)
    symbols = np.concatenate([chirp(mcs.chirp, number), scrambled(rest, mcs.chirp),
                              scrambled(np.insert(interleaved(payload), pilots, 1), 1056)])
    guard = np.zeros(SPS * (mcs.guard + len(payload) // 4096))
    return np.concatenate([shaped(symbols)[4 * SPS:-4 * SPS], guard]).astype(np.complex64)


def hear(samples):
    """The control MCS, the header and a reader of the message."""
    symbols = np.convolve(np.pad(samples, (0, 168 * SPS)), pulse())[12 * SPS::SPS]
    number = np.argmax([abs(np.vdot(chirp(p.chirp, n), symbols[:p.chirp])) / p.chirp
                        for n, p in enumerate(CONTROL_MCS_TABLE)])
    mcs = CONTROL_MCS_TABLE[number]
    rest = scrambled(symbols[mcs.chirp:mcs.preamble].conj(), mcs.chirp).conj()
    reader = decoded(rest[header_places(mcs)], sum(WIDTHS), mcs)
    header = Header(*map(reader.field, WIDTHS))
    pilot_blocks = scrambled(symbols[mcs.preamble:].conj(), 1056).conj()
    payload = np.delete(pilot_blocks, np.s_[mcs.pilot_block // 2::mcs.pilot_block])
    return number, header, decoded(payload, header.length, mcs)


def chacha_block(key, counter, nonce):
    start = struct.unpack("<16I", b"expand 32-byte k" + key + struct.pack("<2Q", counter, nonce))
    x = list(start)
    for diagonal in [0, 1] * 10:
        for column in range(4):
            a, b, c, d = (4 * row + (column + row * diagonal) % 4 for row in range(4))
            for to, added, mixed, turn in (a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7):
                x[to] = (x[to] + x[added]) % 2**32
                word = x[mixed] ^ x[to]
                x[mixed] = (word << turn | word >> 32 - turn) % 2**32
    return struct.pack("<16I", *((old + new) % 2**32 for old, new in zip(start, x)))


def xor_stream(key, nonce, bits):
    stream = b"".join(chacha_block(key, n, nonce) for n in range(len(bits) // 512 + 1))
    return [int(bit) ^ stream[i // 8] >> i % 8 & 1 for i, bit in enumerate(bits)]


class Cipher:
    def __init__(self, text):
        self.key, self.session = bytes.fromhex(text.replace("-", ""))[:16], None

    def mac(self, purpose, session, number, bits=()):
        data = struct.pack("<5Q", purpose, *session, number) + bytes(map(int, bits))
        return hmac.digest(self.key, data, "sha256")

    def check(self, station_id):
        return 1 + int.from_bytes(self.mac(0, (station_id, 0, 0), 0)[:4], "little") % 16383

    def tag(self, label, bits):
        return int.from_bytes(self.mac(1, self.session, label, bits)[:6], "little")

    def seal_offer(self, sequence, bits):
        label = 64 * OFFER + sequence
        tag = self.tag(label, bits)
        return (xor_stream(self.mac(2, self.session, label), tag, bits)
                + fields((self.session[2], 48), (tag, 48)))

    def open(self, header, message):
        label, bits = 64 * header.kind + header.sequence, list(message.bits)
        tag = Reader(bits[-48:]).field(48)
        plain = xor_stream(self.mac(2, self.session, label), tag, bits[:-48])
        assert tag == self.tag(label, plain)
        return Reader(plain)

    def frames(self, offer, frames):
        key = self.mac(3, (0, self.session[1], 0), 0, offer)
        return [np.array(xor_stream(key, number, bits)) for number, bits in enumerate(frames)]


class Sender:
    """`wanted` is the control MCS that it asks of the receiver."""

    def __init__(self, content, name, scheme, frame_bits, wanted, station_id=12345, key="none"):
        self.content, self.name, self.scheme, self.frame_bits = content, name, scheme, frame_bits
        self.wanted, self.station_id = wanted, station_id
        self.frames = frames_of(content, frame_bits)
        self.outcome, self.cipher = None, None if key == "none" else Cipher(key)

    def hello(self):
        check = self.cipher.check(self.station_id) if self.cipher else 0
        return burst(0, Header(3, HELLO, self.wanted, 0, self.station_id, 0, check), np.zeros(0))

    def offer(self):
        incremental = self.scheme == "incremental"
        return ([0] + fields((0, 4), (incremental, 4), (self.frame_bits, 20))
                + golomb(len(self.content), 16) + [0, 0] + ([] if incremental else [0] * 4)
                + digest(self.content, 128) + [0] + text(self.name.encode()) + text(b""))

    def frames_asked(self, request):
        request.field(2)
        rvs = 1 + request.golomb(1)
        is_train = rvs > 1 and request.field(1)
        frame = request.golomb(7)
        yield self.frames[frame]
        for _ in range(rvs - 1):
            assert not (is_train and request.field(1)), "this sender answers with one burst"
            frame += 1 + request.golomb(0)
            yield self.frames[frame]

    def dsttcm_rvs(self, request):
        mode = 0
        for bits in self.frames_asked(request):
            mode = mode if request.field(1) else request.field(4)
            assert 1 <= mode <= 8
            symbols = codes.dsttcm_frame(bits, self.frame_bits, (mode - 1) % 4 + 1, mode <= 4)
            yield symbols[:len(symbols) // 4] if request.field(1) else symbols

    def incremental_rvs(self, request):
        constellation, design, top_up, first_word, size = None, 0, 0, 0, 0
        for bits in self.frames_asked(request):
            constellation = constellation or codes.CONSTELLATIONS[request.field(4) - 1]
            design = design if request.field(1) else request.field(8)
            was_top_up, top_up = top_up, request.field(1)
            first_word = first_word + request.change(4) if top_up else 0
            size = request.golomb(2) if top_up or was_top_up else size + request.change(1)
            sequence = codes.coded_sequence(bits, self.frame_bits, codes.DESIGNS[design])
            yield codes.incremental_symbols(sequence, constellation, 16 * size, first_word)

    def reply(self, samples):
        _, header, message = hear(samples)
        if self.cipher and header.kind != ACCEPT:
            message = self.cipher.open(header, message)
        if header.kind == ACCEPT:
            assert message.field(15) == self.station_id
            offer = self.offer()
            if self.cipher:
                assert message.field(2) == 0
                self.cipher.session = header.connection, message.field(16), 0x123456789abc
                self.frames = self.cipher.frames(offer, frames_of(self.content, self.frame_bits))
                offer = self.cipher.seal_offer(header.sequence, offer)
            payload, length = coded(offer, CONTROL_MCS_TABLE[header.wanted]), len(offer)
        elif header.kind == REQUEST:
            rvs = self.dsttcm_rvs if self.scheme == "dsttcm" else self.incremental_rvs
            payload = np.concatenate(list(rvs(message)))
            length = len(payload) // 8
        else:
            assert header.kind == FINAL_ACK
            self.outcome, payload, length = message.field(4), np.zeros(0), 0
        return burst(header.wanted, header._replace(kind=header.kind + 1, wanted=self.wanted,
                                                    clipped=0, length=length), payload)
