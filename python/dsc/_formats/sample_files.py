# SPDX-License-Identifier: GPL-3.0-or-later
"""Files of samples: pictures, sound, NumPy and raw arrays."""

import io
import math
from dataclasses import replace
from pathlib import Path
from tokenize import TokenError
from typing import Any, BinaryIO

import numpy as np

from . import sound
from .files import open_input, size_of
from .names import NPY_MAGIC, RAW_SUFFIXES, suffix_by_content
from .pictures import format_of, read_picture, write_picture
from .samples import MOST_SAMPLES, Samples
from .words import TYPES

# The core takes MOST_SAMPLES words of 16 bits, and an int64 may narrow to one.
LARGEST_FILE = 8 * MOST_SAMPLES + (1 << 20)
# A format is tried on so many rows and columns, which have more colours than a palette. Then it is
# tried on a strip as long as the picture, up to a length that only the formats without limit reach.
TRIAL_SIDE, LONGEST_TRIAL = 17, 1 << 16


def npy_header(file: BinaryIO) -> Any:
    """Its shape, whether that is in Fortran's order, and its type."""
    npy: Any = np.lib.format
    first = npy.read_magic(file) == (1, 0)
    try:
        return (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(file)
    except (SyntaxError, TokenError, TypeError, RecursionError) as error:
        raise ValueError("its header is damaged") from error


def _read_npy(file: BinaryIO) -> Samples:
    file = io.BytesIO(file.read())  # which allocates no more than it holds, whatever is asked for
    shape, fortran, dtype = npy_header(file)
    data = file.read()
    if dtype.hasobject or len(data) != math.prod(shape) * dtype.itemsize:
        raise ValueError(f"it does not hold the {shape} samples that its header names")
    array = np.frombuffer(data, dtype).reshape(shape, order="F" if fortran else "C")
    return Samples(array, suffix=".npy")


def _read_raw(file: BinaryIO, sample_type: str | None, shape: tuple[int, ...] | None) -> Samples:
    data, dtype = file.read(), np.dtype(sample_type or "uint8")
    count, rest = divmod(len(data), dtype.itemsize)
    if rest or (shape and math.prod(shape) != count):
        raise ValueError(f"its {len(data)} bytes are not {shape or 'whole'} {dtype} samples")
    return Samples(np.frombuffer(data, dtype).reshape(shape or count))


def _read(file: BinaryIO, suffix: str, sample_type: str | None, shape: tuple[int, ...] | None
          ) -> Samples:
    file.seek(0)
    magic = file.read(12)
    if suffix in RAW_SUFFIXES and (sample_type or shape or not suffix_by_content(file)):
        file.seek(0)
        return _read_raw(file, sample_type, shape)
    file.seek(0)
    if magic.startswith(NPY_MAGIC):
        return _read_npy(file)
    if sound.is_sound(magic):
        return sound.read_sound(file)
    if (sample_type or shape) and not format_of(suffix):
        return _read_raw(file, sample_type, shape)
    return read_picture(file)


def decode_samples(file: BinaryIO, suffix: str = "", sample_type: str | None = None,
                   shape: tuple[int, ...] | None = None) -> Samples:
    samples = _read(file, suffix, sample_type, shape)
    name = samples.array.dtype.name
    if name not in TYPES:
        raise ValueError(f"its samples are {name}, and not booleans, integers or floats")
    if not 0 < samples.array.size <= MOST_SAMPLES:
        raise ValueError(f"it has {samples.array.size} samples, not 1 to {MOST_SAMPLES}")
    return replace(samples, array=samples.array.astype(name, order="C", copy=False))


def samples_of(file: BinaryIO, path: Path, suffix: str = "", sample_type: str | None = None,
               shape: tuple[int, ...] | None = None) -> Samples:
    """Of an open file. The type and shape are for a raw one, which is little-endian."""
    try:
        if size_of(file) > LARGEST_FILE:
            raise ValueError(f"it has more than the limit of {MOST_SAMPLES} samples")
        return decode_samples(file, suffix, sample_type, shape)
    except ValueError as error:
        raise ValueError(f"cannot read {path}: {error}") from error


def read_samples(path: Path, sample_type: str | None = None, shape: tuple[int, ...] | None = None
                 ) -> Samples:
    with open_input(path) as file:
        return samples_of(file, path, path.suffix.lower(), sample_type, shape)


def _write(file: BinaryIO, samples: Samples, suffix: str) -> None:
    if suffix == ".npy":
        np.save(file, samples.array)
    elif suffix in sound.FORMATS:
        sound.write_sound(file, samples, suffix)
    elif name := format_of(suffix):
        write_picture(file, samples, name)
    else:
        raise ValueError(f"samples are not written as {suffix}, but as a picture, .wav, .flac, "
                         ".npy or .raw")


def encode_samples_as(suffix: str, samples: Samples, exact: bool = True) -> bytes:
    """The format is refused unless it reads back `exact`."""
    if suffix in RAW_SUFFIXES:
        return bytes(samples.array.tobytes())
    file = io.BytesIO()
    _write(file, samples, suffix)
    if exact and not decode_samples(io.BytesIO(file.getvalue()), suffix).equals(samples):
        raise ValueError(f"{suffix} is lossy for these {samples.array.dtype.name} samples")
    return file.getvalue()


def left_behind(samples: Samples, suffix: str, data: bytes) -> list[str]:
    """Names what the samples' own file has, and `data`, which is in that format, does not."""
    is_plain = suffix in RAW_SUFFIXES or not samples.traits
    kept = {} if is_plain else decode_samples(io.BytesIO(data), suffix).traits
    return [*(f"its {name.replace('_', ' ')}" for name in samples.traits if name not in kept),
            *["its sample rate"] * bool(samples.rate and suffix not in sound.FORMATS),
            *samples.extras]


def _worst_case(like: Samples, shape: tuple[int, ...], has_palette: bool) -> Any:
    dtype, random = like.array.dtype, np.random.default_rng(0)
    values = np.frombuffer(random.bytes(math.prod(shape) * dtype.itemsize), dtype).reshape(shape)
    if dtype.kind in "bf":
        return (random.random(shape) - 0.5 if dtype.kind == "f" else
                random.random(shape) < 0.5).astype(dtype)
    if has_palette:
        return values & 0x80
    if "white" in like.traits:
        return np.minimum(values, min(like.traits["white"], np.iinfo(dtype).max))
    return values >> 8 << 8 if like.traits.get("depth") == 24 else values


def check_holds(suffix: str, like: Samples, has_palette: bool = False) -> None:
    """Tries the format on any such samples, before airtime is spent on the real ones."""
    shape = like.array.shape
    if suffix in (".npy", *RAW_SUFFIXES):
        return
    if math.prod(shape[2:]) > TRIAL_SIDE:
        raise ValueError(f"{suffix} cannot hold {like.describe()} samples")
    for limits in ((TRIAL_SIDE, TRIAL_SIDE), (2, LONGEST_TRIAL), (LONGEST_TRIAL, 2)):
        part = (*map(min, shape, limits), *shape[2:])
        encode_samples_as(suffix, replace(like, array=_worst_case(like, part, has_palette)))
