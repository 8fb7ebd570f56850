# SPDX-License-Identifier: GPL-3.0-or-later
"""The related codes, as docs/reference/air-format.md gives them."""

import math

import numpy as np

from . import reference_codes as codes


def rows_of(words):
    return np.array(words)[:, None] >> np.arange(16) & 1


def in_steps(rows):
    return rows.T.ravel()


def from_steps(steps):
    return np.reshape(steps, (16, -1)).T


def interleaved(rows):
    return np.array([np.roll(rows[source], -by) for source, by in codes.interleaver(len(rows))])


def accumulated(rows, period):
    steps = in_steps(rows).copy()
    if period:
        steps[period - 1::period] = steps.cumsum()[period - 1::period] % 2
    return from_steps(steps)


def sent(rows, points):
    return points[rows[np.argsort(codes.Rng(len(rows), 3).permutation(len(rows)))].ravel()]


def utcm_frame(bits, m, generators, gray):
    words = codes.words_with_crc(bits, len(bits))
    words += [0] * (-len(words) % (2 * m))
    data = interleaved(from_steps(rows_of(words).reshape(-1, m) @ (1 << np.arange(m))))
    planes = [[int((row >> b & 1) @ (1 << np.arange(16))) for b in range(m)] for row in data]
    sums = in_steps(interleaved(codes.trellis(planes, generators))).cumsum() % (2 << m)
    return sent(from_steps(sums), codes.incremental_points(codes.CONSTELLATIONS[m]) if gray else
                codes.dsttcm_points(2 << m))


def relay_frame(bits, doping, at_relay):
    words = codes.words_with_crc(bits, len(bits))
    rows = rows_of(codes.slots_of(words)[0]) if at_relay else from_steps(rows_of(words).ravel())
    coded = np.stack([rows, accumulated(rows, 1)], 1).reshape(-1, 16)
    return sent(accumulated(interleaved(coded), doping), codes.dsttcm_points(2))


def degrees_of(fractions, order):
    degrees, added = list(fractions), np.cumsum(list(fractions.values()))
    return [degrees[np.searchsorted(added, (i + 0.5) / len(order) - 1e-9)] for i in order]


def ra_frame(bits, variable_degrees, check_degrees, doping_rate, first_accumulator, inner_doping,
             second):
    slots = accumulated(rows_of(codes.slots_of(codes.words_with_crc(bits, len(bits)))[0]),
                        int(first_accumulator))
    rng = codes.Rng(2 * len(slots) + second, 11)
    nodes = rng.permutation(int(len(slots) / doping_rate + 0.5))
    listed = np.repeat(range(len(nodes)), degrees_of(variable_degrees, nodes))
    sockets = listed[rng.permutation(len(listed))].tolist()
    count = math.ceil(len(sockets) / sum(degree * share for degree, share in check_degrees.items()))
    checks = np.zeros((count, 16), int)
    for c, degree in enumerate(degrees_of(check_degrees, rng.permutation(count))):
        later, taken = count - 1 - c, []
        wanted = degree + (later < 16 and len(sockets) > 2 * later * degree)
        for _ in sockets[:wanted if later else None]:
            if sockets[0] in taken and len(sockets) > 1:
                other = 1 + rng.below(len(sockets) - 1)
                sockets[0], sockets[other] = sockets[other], sockets[0]
            if (node := sockets.pop(0)) < len(slots):
                taken.append(node)
                checks[c] ^= np.roll(slots[node], -rng.below(16))
    return sent(accumulated(checks, inner_doping), codes.dsttcm_points(2))
