# SPDX-License-Identifier: GPL-3.0-or-later
"""Random files with noisy copies, and the limit for them."""

import math

import numpy as np


def entropy(crossover):
    return -sum(p * math.log2(p) for p in (crossover, 1 - crossover))


def write_pair(folder, crossover, size):
    """As `source` and `side`."""
    random = np.random.default_rng(0)
    source = random.integers(0, 256, size, np.uint8)
    source.tofile(folder / "source")
    (source ^ np.packbits(random.random(8 * size, np.float32) < crossover)).tofile(folder / "side")
    return source
