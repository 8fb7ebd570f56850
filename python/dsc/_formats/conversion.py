# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes samples in the format that an output's name asks for, and says what that leaves behind."""

import io
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import BinaryIO

from .files import size_of
from .sample_files import LARGEST_FILE, decode_samples, encode_samples_as, left_behind
from .samples import MOST_SAMPLES, Samples

Warn = Callable[[str], object]


def convert(samples: Samples, suffix: str, warn: Warn, lost: Iterable[str] = ()) -> bytes:
    """`lost` names what their file had that was never sent."""
    data = encode_samples_as(suffix, samples)
    if names := [*left_behind(samples, suffix, data), *filter(None, lost)]:
        warn(f"The {suffix} file leaves behind {', '.join(names)}.")
    return data


def overwrite(file: BinaryIO, data: bytes) -> None:
    file.seek(0)
    file.truncate(file.write(data))
    file.flush()


def convert_in_place(file: BinaryIO, path: Path, warn: Warn) -> Samples:
    """Of a whole file that is to be `path`. If that fails, the file is as it was."""
    file.flush()
    if size_of(file) > LARGEST_FILE:
        raise ValueError(f"it has more than the limit of {MOST_SAMPLES} samples")
    file.seek(0)
    samples = decode_samples(io.BytesIO(file.read()))
    overwrite(file, convert(samples, path.suffix.lower(), warn))
    return samples
