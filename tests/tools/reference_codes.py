# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames as docs/reference/air-format.md gives them.

Written from that page, it shares only two tables.
"""

import math
import re
import zlib
from collections import defaultdict, namedtuple
from functools import cache
from itertools import count
from pathlib import Path

import numpy as np

CORE = Path(__file__).parents[2] / "lib/core"
GENERATORS = {1: (0o13, 0o6), 2: (0o13, 0o2, 0o4), 3: (0o27, 0o2, 0o4, 0o10),
              4: (0o37, 0o2, 0o4, 0o10, 0o20)}
DEGREES = 3, 4, 5, 6, 8, 12, 16, 24, 32, 48, 64, 96
# In the order of the wide header's modes, from 1.
CONSTELLATIONS = ("bpsk qpsk 8psk 16qam 32qam 64qam 256qam 1024qam "
                  "shaped-16qam shaped-64qam shaped-256qam shaped-1024qam").split()
Design = namedtuple("Design", "thousandths systematic planned_length seed family")


def divide_up(a, b):
    return -(-a // b)


def threefry(key, counter):
    mask = 2**32 - 1
    keys = key & mask, key >> 32, key & mask ^ key >> 32 ^ 0x1bd11bda
    low, high = counter + keys[0] & mask, (counter >> 32) + keys[1] & mask
    for i in range(20):
        by = (13, 15, 26, 6, 17, 29, 16, 24)[i % 8]
        low = low + high & mask
        high = (high << by | high >> 32 - by) & mask ^ low
        if i % 4 == 3:
            n = i // 4 + 1
            low, high = low + keys[n % 3] & mask, high + keys[(n + 1) % 3] + n & mask
    return high << 32 | low


class Rng:
    def __init__(self, seed, purpose):
        key, counters = threefry(seed, purpose), np.arange(256, dtype=np.uint64)
        self.draws = (draw for first in count(0, 256)
                      for draw in threefry(key, counters + first).tolist())

    def draw(self):
        return next(self.draws) % 2**32

    def below(self, m):
        return self.draw() * m >> 32

    def permutation(self, n):
        order = [0] * n
        for i in range(n):
            p = self.below(i + 1)
            order[i] = order[p]
            order[p] = i
        return order


def turn(word, t):
    return (word >> t | word << 16 - t) & 0xffff


def word_count(frame_bits):
    return divide_up(frame_bits, 16) + 2


def words_with_crc(bits, frame_bits):
    filled = np.zeros(16 * divide_up(frame_bits, 16), np.uint8)
    filled[:len(bits)] = bits
    data = np.packbits(filled, bitorder="little").tobytes()
    return np.frombuffer(data + zlib.crc32(data).to_bytes(4, "little"), "<u2").tolist()


def slots_of(words):
    """The slots, and which word each holds."""
    rng = Rng(len(words), 2)
    order = rng.permutation(len(words))
    draws = [rng.draw() for _ in words]
    return [turn(words[i], r % 16) ^ r >> 16 for i, r in zip(order, draws)], order


def labels_of(rows):
    """For each row of words, 16 labels whose bit b is a lane of word b."""
    lanes = np.array(rows)[:, :, None] >> np.arange(16) & 1
    return (lanes << np.arange(lanes.shape[1])[:, None]).sum(axis=1)


def unit_energy(points):
    return np.array(points) / np.sqrt(np.mean(np.abs(points) ** 2))


def grid_points(text):
    rows = [row.split() for row in text.split(",")]
    points = {int(label): complex(2 * x + 1 - len(rows), 2 * y + 1 - len(rows))
              for y, row in enumerate(rows) for x, label in enumerate(row) if label != "-"}
    return unit_energy([points[label] for label in range(len(points))])


def dsttcm_points(size):
    if size == 16:
        return grid_points("0 3 12 15, 1 2 13 14, 4 7 8 11, 5 6 9 10")
    if size == 32:
        return grid_points("- 3 12 15 16 -, 1 2 13 14 25 26, 4 7 8 27 20 23, 5 6 9 18 21 22,"
                           "0 11 28 31 24 19, - 10 29 30 17 -")
    return np.exp(2j * np.pi * (np.arange(size) + (0.5 if size == 4 else 0)) / size)


@cache
def interleaver(rows):
    """For each row, `from` and `by`."""
    rng, unused, steps = Rng(rows, 1), [r ^ 1 for r in range(rows)], 16 * rows
    sources = [(8 if rows <= 4 else 0) * rows + 1]

    def fits(step, r, spread):
        others = [(a, sources[r - a]) for a in range(1, spread) if r - a >= 0]
        others += [(a, sources[r + a - rows] + rows) for a in range(1, spread)
                   if 0 <= r + a - rows < r]
        return all(min((step - other) % steps, (other - step) % steps) >= spread - a
                   for a, other in others)

    for r in range(1, rows):
        for tries in count():
            pick = r + 2 * rng.below((rows - r + 1) // 2)
            step = rng.below(16) * rows + unused[pick]
            if fits(step, r, min(math.ceil(steps**0.5), 128) - tries // 256):
                break
        unused[pick] = unused[r]
        sources.append(step)
    return [(step % rows, step // rows) for step in sources]


def trellis(rows, h):
    labels, state = labels_of(rows), 0
    for lane in range(16):
        for r, data in enumerate(labels[:, lane].tolist()):
            x = state
            for i, generator in enumerate(h[1:]):
                x ^= generator * (data >> i & 1)
            parity = x & 1
            state = (x ^ parity * h[0]) >> 1
            labels[r, lane] = 2 * data + parity
    return labels


def dsttcm_frame(bits, frame_bits, mode, punctured):
    words = words_with_crc(bits, frame_bits)
    rows = max(4, 2 * divide_up(len(words), 2 * mode))
    slots, _ = slots_of(words + [0] * (rows * mode - len(words)))
    first = [slots[r * mode:(r + 1) * mode] for r in range(rows)]
    second = [[turn(word, by) for word in first[source]] for source, by in interleaver(rows)]
    labels = np.zeros((rows, 16), int)
    labels[Rng(rows, 3).permutation(rows)] = np.vstack(
        [trellis(half, GENERATORS[mode])[::2] for half in (first, second)])
    if not punctured:
        return dsttcm_points(2 << mode)[labels.ravel()]
    data, parity = divmod(labels.ravel(), 2)
    left = data >> 1 if mode <= 2 else data % (1 << mode - 1)
    return dsttcm_points(1 << mode)[parity << mode - 1 | left]


def nested_sequence(bits, frame_bits, design):
    """The coded words of rate-compatible DSTTCM."""
    generators = ((0o13, 0o15), (0o23, 0o31), (0o67, 0o55))[(design - 95) // 11]
    words, tenths = words_with_crc(bits, frame_bits), (design - 95) % 11
    rows = max(4, 2 * divide_up(len(words), 2))
    slots, _ = slots_of(words + [0] * (rows - len(words)))
    inputs = slots, [turn(slots[source], by) for source, by in interleaver(rows)]
    parities = [(trellis([[word] for word in each], generators) % 2 << np.arange(16)).sum(axis=1)
                for each in inputs]
    golden = rows - 1 - np.argsort(np.argsort(np.arange(rows) * 2654435769 % 2**32))
    chosen, p, s = [], 0, 0
    for _ in range(3 * rows):
        if s < rows and (10 * (s + 1) <= tenths * (p + s + 1) or p == 2 * rows):
            chosen.append(slots[(golden[s] + rows // 2) % rows])
            s += 1
        else:
            chosen.append(parities[p % 2][golden[p // 2]])
            p += 1
    sequence, rng = np.zeros(3 * rows, int), Rng(rows, 13)
    for start in range(0, 3 * rows, 12):
        run = chosen[start:start + 12]
        sequence[start + np.array(rng.permutation(len(run)))] = run
    return sequence


def table(name):
    return [re.findall(r"[\w.]+", line) for line in (CORE / name).read_text().splitlines()
            if line.startswith("{")]


DESIGNS = [Design(tuple(map(int, line[:12])), *map(int, line[12:15]), line[15][4:].lower())
           for line in table("codes/incremental/designs.inc")]
SHAPES = dict(zip(CONSTELLATIONS[8:],
                  (np.array(line, int) for line in table("mapping/shapes.inc"))))


def degrees_of(design, order):
    size = len(order)
    added = list(zip(DEGREES[::-1], np.cumsum(design.thousandths[::-1])))
    degrees = [min(next(degree for degree, total in added if total > (1000 * v + 500) // size),
                   5 + size // 4) for v in range(size)]
    if design.family != "plain":
        degrees[order.index(size - 2)] = degrees[order.index(size - 1)] = 3
    return degrees


@cache
def graph(design, order):
    """For each edge, `slot` and `by`."""
    degrees = degrees_of(design, order)
    sockets = [v for v, degree in enumerate(degrees) for _ in range(degree)]
    rng = Rng(len(order) + (design.seed << 32), 12)
    slot, by, edges_of = [], [], defaultdict(list)
    for e in range(len(sockets)):
        for _ in range(16):
            pick = e + rng.below(len(sockets) - e)
            if sockets[pick] not in slot[-23:]:
                break
        slot.append(sockets[pick])
        sockets[pick] = sockets[e]
        harm, earlier, near = [0] * 16, edges_of[slot[e]], defaultdict(list)
        if earlier:
            harm[by[earlier[-1]]] = 2**32 - 1
        for n in range(max(e - 12, 0), e):
            near[slot[n]].append(n)
        for c in earlier:
            for b in range(max(c - 12, 0), min(c + 13, e)):
                for n in near.get(slot[b], ()):
                    harm[(by[c] - by[b] + by[n]) % 16] += (
                        (25 - (e - n) - abs(b - c))**2 * 4096 // degrees[slot[n]]**2)
        first = rng.below(16)
        by.append(min(((first + i) % 16 for i in range(16)), key=harm.__getitem__))
        earlier.append(e)
    return list(zip(slot, by))


def cuts_of(design, size, edges, planned):
    graded = design.family in ("graded", "light")
    sections, grid = (8, 1) if graded else (1, min(planned, edges))
    share = [sum(65536 // (sections + k) for k in range(s)) for s in range(sections + 1)]
    starts = [edges * part // share[-1] for part in share]
    while grid < starts[1] + graded:
        grid *= 2
    cuts, rng = [edges - 1], Rng(size, 13)
    for spacing in (1 << power for power in reversed(range(grid.bit_length()))):
        for beginning, end in zip(starts, starts[1:]):
            cuts += [beginning + ((2 * i + 1) * spacing * (end - beginning) - 1) // grid
                     for i in rng.permutation((grid // spacing + 1) // 2) if end > beginning]
    return list(dict.fromkeys(cuts))


def coded_sequence(bits, frame_bits, design):
    slots, order = slots_of(words_with_crc(bits, frame_bits))
    size = len(slots)
    parity = np.bitwise_xor.accumulate([turn(slots[v], by)
                                        for v, by in graph(design, tuple(order))])
    planned = divide_up(size * design.planned_length, 1000)
    cuts = cuts_of(design, size, len(parity), planned)
    sequence, owed = [], 0
    for w in range(min(len(parity) + size, 8 * size)):
        owed += max(design.systematic, 500 if w >= max(2 * planned, size) else 0)
        own = slots and (owed >= 1000 or not cuts)
        sequence.append(slots.pop(0) if own else parity[cuts.pop(0)])
        owed %= 1000
    return np.array(sequence)


def gray_labelled(points):
    k = np.arange(len(points))
    return points[np.argsort(k ^ k >> 1)]


def incremental_points(name):
    if name.endswith("psk"):
        return gray_labelled(dsttcm_points(2 << CONSTELLATIONS.index(name)))
    if name == "32qam":
        return grid_points("- 0 8 12 4 -, 1 3 2 6 7 5, 9 11 10 14 15 13, 25 27 26 30 31 29,"
                           "17 19 18 22 23 21, - 16 24 28 20 -")
    if name in ("shaped-16qam", "shaped-64qam"):
        corner = SHAPES[name][::2] + 1j * SHAPES[name][1::2]
        return unit_energy(np.concatenate([corner, -corner.conj(), corner.conj(), -corner]))
    positive = SHAPES[name] if name in SHAPES else np.arange(1, math.isqrt(int(name[:-3])), 2)
    levels = gray_labelled(np.concatenate([-positive[::-1], positive]))
    return unit_energy((levels + 1j * levels[:, None]).ravel())


def incremental_symbols(sequence, constellation, symbols, first_word=0):
    points = incremental_points(constellation)
    width = len(points).bit_length() - 1
    words = sequence.take(first_word + np.arange(symbols // 16 * width), mode="wrap")
    return points[labels_of(words.reshape(-1, width)).ravel()]
