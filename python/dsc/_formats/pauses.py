# SPDX-License-Identifier: GPL-3.0-or-later
"""The stretches of a signal in which nothing changes. A preface lists them in their place."""

import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _native
from .samples import Samples


@dataclass(frozen=True)
class Pauses:
    steps: Any  # in turn: the instants that are sent, and those that repeat the last of them
    instants: int

    @classmethod
    def of(cls, samples: Samples) -> "Pauses | None":
        instants = samples.grid()[1]
        found = _native.find_pauses(samples.array.reshape(-1).view(np.uint8),
                                    instants) if samples.is_signal else ()
        if not len(found):
            return None
        return cls(np.diff(np.cumsum(found, 1, np.int64).ravel(), prepend=0), instants)

    @classmethod
    def from_preface(cls, preface: bytes, like: Samples, sent: int) -> tuple["Pauses", bytes]:
        """With the rest of the preface, which comes from the air. `sent` counts instants."""
        unpacker, instants = zlib.decompressobj(), like.grid()[1]
        try:
            steps = np.frombuffer(unpacker.decompress(preface, instants), "<u4").astype(np.int64)
        except zlib.error as error:
            raise ValueError("its preface is damaged") from error
        if not (len(steps) and steps.all() and steps.sum() <= instants and len(steps) % 2 == 0 and
                steps[1::2].sum() == instants - sent):
            raise ValueError("its pauses do not fit its samples")
        return cls(steps, instants), unpacker.unused_data

    def packed(self) -> bytes:
        return zlib.compress(self.steps.astype("<u4").tobytes(), 9)

    def _is_sent(self) -> Any:
        lengths = np.append(self.steps, self.instants - self.steps.sum())
        return np.repeat(np.arange(len(lengths)) % 2 == 0, lengths)

    def cut(self, samples: Samples) -> Samples:
        instants = samples.array.reshape(1, self.instants, -1)
        return replace(samples, array=instants[:, self._is_sent()])

    def restore(self, row: Any) -> Any:
        places = np.cumsum(self._is_sent()) - 1
        return row.reshape(places[-1] + 1, -1)[places]
