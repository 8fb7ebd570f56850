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
from .pictures import LOSSY_FORMATS, format_of, is_plain_png, read_picture, write_picture
from .samples import MOST_CHANNELS, MOST_SAMPLES, Samples
from .streams import is_stream
from .words import TYPES

RAW_SUFFIXES = (".raw", ".bin", ".pcm", ".dat")
# The core takes MOST_SAMPLES words of 16 bits, and an int64 may narrow to one.
LARGEST_FILE = 8 * MOST_SAMPLES + (1 << 20)


def _read_npy(file: BinaryIO) -> Samples:
    npy: Any = np.lib.format
    file = io.BytesIO(file.read())  # which allocates no more than it holds, whatever is asked for
    first = npy.read_magic(file) == (1, 0)
    try:
        shape, fortran, dtype = (npy.read_array_header_1_0 if first else
                                 npy.read_array_header_2_0)(file)
    except (SyntaxError, TokenError, TypeError, RecursionError) as error:
        raise ValueError("its header is damaged") from error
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
    magic = file.read(12)
    file.seek(0)
    if suffix in RAW_SUFFIXES:
        return _read_raw(file, sample_type, shape)
    if magic.startswith(b"\x93NUMPY"):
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


def read_samples(path: Path, sample_type: str | None = None, shape: tuple[int, ...] | None = None
                 ) -> Samples:
    """The type and shape are for a raw file, which is little-endian."""
    with open_input(path) as file:
        try:
            if size_of(file) > LARGEST_FILE:
                raise ValueError(f"it has more than the limit of {MOST_SAMPLES} samples")
            return decode_samples(file, path.suffix.lower(), sample_type, shape)
        except ValueError as error:
            raise ValueError(f"cannot read {path}: {error}") from error


def _write(file: BinaryIO, samples: Samples, suffix: str) -> None:
    if suffix == ".npy":
        np.save(file, samples.array)
    elif suffix in sound.FORMATS:
        sound.write_sound(file, samples, suffix)
    elif name := format_of(suffix):
        write_picture(file, samples, name)
    else:
        raise ValueError("its name should end as a picture's does, or in .wav, .flac, .npy or .raw")


def encode_samples_as(suffix: str, samples: Samples, exact: bool = True) -> bytes:
    """The format is refused unless it reads back `exact`."""
    if suffix in RAW_SUFFIXES:
        return bytes(samples.array.tobytes())
    file = io.BytesIO()
    _write(file, samples, suffix)
    if exact and not decode_samples(io.BytesIO(file.getvalue()), suffix).equals(samples):
        raise ValueError(f"{suffix} is lossy for {samples.describe()} samples")
    return file.getvalue()


def note_on_what_is_left(samples: Samples, suffix: str | None) -> str | None:
    """Names what the source has that a file in that format will not. None is any format."""
    kept: Any = samples.traits if suffix is None else {}
    if suffix and samples.traits and suffix not in RAW_SUFFIXES:
        kept = decode_samples(io.BytesIO(_trial(suffix, samples)), suffix).traits
    names = [*(f"its {name.replace('_', ' ')}" for name in samples.traits if name not in kept),
             *["its sample rate"] * bool(samples.rate and suffix and suffix not in sound.FORMATS),
             *samples.extras]
    return f"The samples leave behind {', '.join(names)}." if names else None


def asked_suffix(path: Path, samples: Samples, raw_suffix: str | None) -> str:
    suffix = path.suffix.lower()
    if is_stream(path):
        return suffix_for(path, samples)
    return ".raw" if suffix == raw_suffix else suffix


def encode_samples(samples: Samples, path: Path, raw_suffix: str | None = None, exact: bool = True
                   ) -> bytes:
    """In the format that `path` asks for."""
    try:
        return encode_samples_as(asked_suffix(path, samples, raw_suffix), samples, exact)
    except ValueError as error:
        raise ValueError(f"cannot write {path}: {error}") from error


def _is_written(suffix: str) -> bool:
    return suffix in (".raw", ".npy", *sound.FORMATS) or format_of(suffix) is not None


def suffix_for(path: Path, samples: Samples) -> str:
    """The format that `path` asks for, or if it asks for none, that of the samples."""
    if _is_written(path.suffix.lower()):
        return path.suffix.lower()
    if format_of(samples.suffix) in LOSSY_FORMATS:
        return ".png"
    return samples.suffix if _is_written(samples.suffix) else ".npy"


def _trial(suffix: str, like: Samples) -> bytes:
    few = like.array[(slice(MOST_CHANNELS + 1),) * min(like.array.ndim, 2)]
    return encode_samples_as(suffix, replace(like, array=np.array(few)))


def check_holds(suffix: str, like: Samples) -> None:
    """Tries the format on a few such samples, before the real ones are spent on it."""
    _trial(suffix, like)


def are_the_whole_file(samples: Samples, path: Path) -> bool:
    """It can be made again from them, or differs only in how it is compressed."""
    if samples.extras or (samples.picture and samples.picture.mode == "P"):
        return False
    try:
        data = path.read_bytes()
        return (is_plain_png(data) if samples.picture and samples.picture.format == "PNG" else
                encode_samples_as(samples.suffix, samples) == data)
    except ValueError:
        return False


def samples_in(path: Path) -> Samples | None:
    """If it is a file that says so itself."""
    try:
        return None if path.suffix.lower() in RAW_SUFFIXES else read_samples(path)
    except ValueError:
        return None
