"""Files of 8- or 16-bit samples: pictures, WAV, NumPy and raw arrays."""

import io
import math
import struct
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from tokenize import TokenError
from typing import Any, BinaryIO

import numpy as np

from .files import open_input, size_of
from .pictures import (LOSSY_FORMATS, MOST_SAMPLES, format_of, is_plain_png, read_picture,
                       suffix_of, write_picture)

SAMPLE_TYPES = ("uint8", "int8", "uint16", "int16")
RAW_SUFFIXES = (".raw", ".bin", ".pcm", ".dat")
MOST_CHANNELS = 16
PNG_END = b"IEND\xae\x42\x60\x82"


@dataclass(frozen=True)
class Samples:
    array: Any
    rate: int | None = None  # of sound
    picture: Any = None
    suffix: str = ".raw"  # of the format that they came in

    @property
    def is_raw(self) -> bool:
        return self.suffix == ".raw"

    def layout(self) -> dict[str, Any]:
        """Keywords for plane_splitter() and sample_receiver()."""
        shape, channels = self.array.shape or (1,), 1
        is_sound = self.rate or (not self.picture and shape[0] > MOST_CHANNELS * shape[-1])
        if shape[-1] <= MOST_CHANNELS and (len(shape) > 2 or (len(shape) == 2 and is_sound)):
            *shape, channels = shape
        return {"width": shape[-1], "height": math.prod(shape[:-1]), "channels": channels,
                "sample_type": self.array.dtype.name}

    def describe(self) -> str:
        shape = "x".join(map(str, self.array.shape))
        size = f", {self.picture.width}x{self.picture.height} pixels" if self.picture else ""
        return f"{shape} {self.array.dtype.name} (shape {self.array.shape}{size})"

    def is_like(self, other: "Samples") -> bool:
        return bool((self.array.shape, self.array.dtype) == (other.array.shape, other.array.dtype))


def _read_wav(file: BinaryIO) -> Samples:
    from scipy.io import wavfile  # slow to import

    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        try:
            rate, array = wavfile.read(io.BytesIO(file.read()))
        except (struct.error, UnboundLocalError, ZeroDivisionError, TypeError) as error:
            raise ValueError("its header is damaged") from error
    if any("EOF" in str(complaint.message) for complaint in complaints):
        raise ValueError("it is shorter than its header says")
    return Samples(array, rate, suffix=".wav")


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
    if magic.endswith(b"WAVE"):
        return _read_wav(file)
    if (sample_type or shape) and not format_of(suffix):
        return _read_raw(file, sample_type, shape)
    array, picture = read_picture(file)
    return Samples(array, picture=picture, suffix=suffix_of(picture))


def read_samples(path: Path, sample_type: str | None = None, shape: tuple[int, ...] | None = None
                 ) -> Samples:
    """The type and shape are for a raw file, which is little-endian."""
    with open_input(path) as file:
        try:
            if size_of(file) > 2 * MOST_SAMPLES + (1 << 20):
                raise ValueError(f"it has more than the limit of {MOST_SAMPLES} samples")
            samples = _read(file, path.suffix.lower(), sample_type, shape)
            name = samples.array.dtype.name
            if name not in SAMPLE_TYPES:
                raise ValueError(f"its samples are {name}, and not 8- or 16-bit integers")
            if not 0 < samples.array.size <= MOST_SAMPLES:
                raise ValueError(f"it has {samples.array.size} samples, not 1 to {MOST_SAMPLES}")
        except ValueError as error:
            raise ValueError(f"cannot read {path}: {error}") from error
    return replace(samples, array=samples.array.astype(name, order="C", copy=False))


def _write(file: BinaryIO, samples: Samples, suffix: str) -> None:
    array = samples.array
    if suffix == ".npy":
        np.save(file, array)
    elif suffix == ".wav":
        from scipy.io import wavfile

        if not samples.rate:
            raise ValueError("the source is not a WAV file, so it has no sample rate")
        wavfile.write(file, samples.rate, array)
    elif name := format_of(suffix):
        write_picture(file, array, name, samples.picture)
    else:
        raise ValueError("its name should end as a picture's does, or in .wav, .npy or .raw")


def encode_samples_as(suffix: str, samples: Samples, exact: bool = True) -> bytes:
    """The format is refused unless it reads back `exact`."""
    if suffix in RAW_SUFFIXES:
        return bytes(samples.array.tobytes())
    file = io.BytesIO()
    _write(file, samples, suffix)
    back = _read(io.BytesIO(file.getvalue()), suffix, None, None)
    if exact and not (back.is_like(samples) and np.array_equal(back.array, samples.array)):
        raise ValueError(f"{suffix} is lossy for {samples.describe()} samples")
    return file.getvalue()


def encode_samples(samples: Samples, path: Path, raw_suffix: str | None = None, exact: bool = True
                   ) -> bytes:
    """In the format that `path` asks for."""
    suffix = path.suffix.lower()
    try:
        return encode_samples_as(".raw" if suffix == raw_suffix else suffix, samples, exact)
    except ValueError as error:
        raise ValueError(f"cannot write {path}: {error}") from error


def _is_written(suffix: str) -> bool:
    return suffix in (".raw", ".npy", ".wav") or format_of(suffix) is not None


def suffix_for(path: Path, samples: Samples) -> str:
    """The format that `path` asks for, or if it asks for none, that of the samples."""
    if _is_written(path.suffix.lower()):
        return path.suffix.lower()
    if format_of(samples.suffix) in LOSSY_FORMATS:
        return ".png"
    return samples.suffix if _is_written(samples.suffix) else ".npy"


def check_holds(suffix: str, like: Samples) -> None:
    """Tries the format on a few such samples, before the real ones are spent on it."""
    few = like.array[(slice(MOST_CHANNELS + 1),) * min(like.array.ndim, 2)]
    ramp = np.arange(few.size).astype(few.dtype).reshape(few.shape)
    encode_samples_as(suffix, replace(like, array=ramp))


def read_whole_samples(path: Path) -> Samples | None:
    """Only if the file can be made again from them, or differs only in how it is compressed."""
    if path.suffix.lower() in RAW_SUFFIXES:
        return None
    try:
        samples = read_samples(path)
        data = path.read_bytes()
        if samples.picture and is_plain_png(samples.picture):
            return samples if data.endswith(PNG_END) else None
        is_palette = samples.picture and samples.picture.mode == "P"
        return None if is_palette or encode_samples_as(samples.suffix, samples) != data else samples
    except ValueError:
        return None
