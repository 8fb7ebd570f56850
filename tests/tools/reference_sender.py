# SPDX-License-Identifier: GPL-3.0-or-later
"""Bursts as docs/reference/air-format.md gives them, at two samples for each symbol."""

import hashlib

import numpy as np

from . import reference_codes as codes

SPS = 2
_rng = codes.Rng(0, 9)
SCRAMBLER = np.array([1j ** (_rng.draw() % 4) for _ in range(16384)])


def fields(*pairs):
    """The bits of (value, width) pairs. Values wrap."""
    return [value >> i & 1 for value, width in pairs for i in reversed(range(width))]


def crc16(bits):
    crc = 0xffff
    for bit in bits:
        crc = (crc << 1 ^ 0x1021 * (crc >> 15 ^ bit)) & 0xffff
    return fields((crc, 16))


def convolve(bits, generators):
    """For each step of the bits, their CRC and the tail, a coded bit from each generator."""
    register, steps = 0, []
    for bit in bits + crc16(bits) + [0] * 6:
        register = (register << 1 | bit) & 127
        steps.append([(register & generator).bit_count() % 2 for generator in generators])
    return np.array(steps)


def scrambled(symbols, first):
    return symbols * SCRAMBLER.take(first + np.arange(len(symbols)), mode="wrap")


def chirp(length, number):
    return np.exp((-1)**number * 1j * np.pi * (np.arange(length) - length / 2)**2 / length)


def pulse(roll_off=0.35):
    t = np.arange(-8 * SPS, 8 * SPS + 1) / SPS
    whole = ((1 - roll_off) * np.sinc(t * (1 - roll_off)) + 4 * roll_off / np.pi
             * np.cos(np.pi * t * (1 + roll_off))) / (1 - (4 * roll_off * t)**2)
    return whole * (abs(t) < 8)


def shaped(symbols):
    impulses = np.zeros(SPS * len(symbols), complex)
    impulses[::SPS] = symbols
    return 0.25 * np.convolve(impulses, pulse())


def preamble(number, header):
    generators = ((0o155, 0o117, 0o127), (0o133, 0o171, 0o145))[number]
    groups = 1 - 2 * convolve(header, generators).ravel()[:335].reshape(67, 5)
    rest = np.insert(groups, 5, 1, axis=1).ravel()
    return np.concatenate([chirp(126, number), scrambled(rest, 528 * number + 126)])


def burst_symbols(header, payload=()):
    assert len(header) == 90
    filled = np.concatenate([payload, np.ones(-len(payload) % 43)])
    pilot_blocks = scrambled(np.insert(filled.reshape(-1, 43), 22, 1, axis=1).ravel(), 1056)
    cut = 88 * 44 if len(pilot_blocks) >= 88 * 44 else 0
    return np.concatenate([preamble(0, header), pilot_blocks[:cut], preamble(1, header),
                           pilot_blocks[cut:]])


def burst(header, payload=()):
    return np.concatenate([shaped(burst_symbols(header, payload)), np.zeros(10 * SPS)])


class Dsttcm:
    def __init__(self, frame_bits, mode, punctured):
        self.frame_bits, self.mode, self.punctured = frame_bits, mode, punctured

    def payload(self, bits):
        return codes.dsttcm_frame(bits, self.frame_bits, self.mode, self.punctured)

    def header(self, last, frame, bits, symbols):
        mode = self.mode + (0 if self.punctured else 4)
        return fields((1, 3), (1, 3), (last, 1), (frame, 10), (mode, 4), (frame, 18), (0, 5),
                      (0, 1), (0, 3), (0, 4), (bits < self.frame_bits, 1), (bits, 20),
                      (symbols // 8, 17))


class Incremental:
    def __init__(self, frame_bits, design, constellation, symbols, mark=0):
        self.frame_bits, self.design, self.constellation = frame_bits, design, constellation
        self.symbols, self.mark = symbols, mark

    def payload(self, bits):
        steps = self.mark if self.mark < 64 else 32 + self.mark % 32 << self.mark // 32 - 1
        first_word = codes.divide_up(steps * codes.word_count(self.frame_bits), 512)
        sequence = (codes.coded_sequence(bits, self.frame_bits, codes.DESIGNS[self.design])
                    if self.design < len(codes.DESIGNS) else
                    codes.nested_sequence(bits, self.frame_bits, self.design))
        return codes.incremental_symbols(sequence, self.constellation, self.symbols, first_word)

    def header(self, last, frame, bits, symbols):
        mode = 1 + codes.CONSTELLATIONS.index(self.constellation)
        if self.design > 15 or mode > 6:
            front = fields((3, 3), (0, 1), (last, 1), (frame, 10), (mode, 4), (frame, 14), (0, 5),
                           (self.design, 7))
        else:
            front = fields((1, 3), (5, 3), (last, 1), (frame, 10), (mode, 3), (frame, 16), (0, 5),
                           (self.design, 4))
        return front + fields((self.mark, 8), (bits < self.frame_bits, 1), (bits, 20),
                              (symbols // 16, 16))


def frames_of(content, frame_bits):
    bits = np.unpackbits(np.frombuffer(content, np.uint8))
    return np.split(bits, range(frame_bits, len(bits), frame_bits))


def digest(content, bits):
    return fields(*((byte, 8) for byte in hashlib.sha256(content).digest()))[:bits]


def send(content, scheme):
    """A whole stream's samples: its frames, the end marker with its digest and the last burst."""
    bursts = []
    for frame, bits in enumerate(frames_of(content, scheme.frame_bits)):
        payload = scheme.payload(bits)
        bursts.append(burst(scheme.header(0, frame, len(bits), len(payload)), payload))
    bursts.append(burst(fields((1, 3), (7, 3), (1, 4)) + digest(content, 64) + [0] * 16))
    bursts.append(burst(scheme.header(1, frame, len(bits), 0)))
    return np.concatenate(bursts).astype(np.complex64)
