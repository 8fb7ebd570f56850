# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads recordings of samples: SigMF, stereo WAV, and raw files."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from . import archives, sound
from .archives import MOST_METADATA_BYTES, Member
from .files import open_input, parse_json, read_json, size_of
from .iq_types import PARTS, datatype_named, from_bytes, is_integer, sample_size
from .receiver_notes import ReceiverNotes
from .streams import is_stream, open_stream

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
WAV_SUFFIXES = (".wav", ".rf64", ".w64")
WAV_PART_BYTES = {"PCM_U8": 1, "PCM_16": 2, "PCM_24": 3, "PCM_32": 4, "FLOAT": 4, "DOUBLE": 8}
CHUNK_SAMPLES = 1 << 16
MOST_CHANNELS = 1024


@dataclass(frozen=True)
class Recording:
    path: Path
    datatype: str
    data: Member
    files: tuple[Path, ...]
    sample_rate: float | None = None
    symbol_rate: float | None = None
    sps: int | None = None
    frame_bits: int | None = None
    receiver: ReceiverNotes | None = None
    channels: int = 1  # interleaved; the first is read
    headers: tuple[tuple[int, int], ...] = ()  # among the samples: before which, and their bytes

    @property
    def samples(self) -> float:
        """Not whole if the last is cut off, and 0 for a pipe."""
        size = self.data.size - sum(count for _, count in self.headers)
        return max(size, 0) / self._width

    @property
    def _width(self) -> int:
        return self.channels * sample_size(self.datatype)

    def _stretches(self) -> Iterator[tuple[int, int]]:
        """The bytes from and to which there are samples."""
        start = skipped = 0
        for sample, count in self.headers:
            end = sample * self._width + skipped
            yield start, min(end, self.data.size)
            start, skipped = end + count, skipped + count
        yield start, self.data.size

    @property
    def full_scale(self) -> float:
        """Or 0, for floats, which may have any."""
        return float(is_integer(self.datatype))

    def chunks(self) -> Iterator[Any]:
        step = max(CHUNK_SAMPLES // self.channels, 1) * self._width
        with self.data.open() as file:
            if is_stream(self.path):
                while data := file.read(step):
                    yield from_bytes(data, self.datatype)
                return
            for start, end in self._stretches():
                for done in range(start, end, step):
                    file.seek(self.data.first_byte + done)
                    if not (data := file.read(min(step, end - done))):
                        return
                    yield np.ascontiguousarray(from_bytes(data, self.datatype)[::self.channels])


def _from_wav(path: Path) -> Recording:
    """Left is I, and right is Q."""
    import soundfile  # slow to import

    try:
        with open_input(path) as file, soundfile.SoundFile(file) as wav:
            extent = sound.data_extent(file)
    except RuntimeError as error:
        raise ValueError(f"{path} is not a usable WAV file: "
                         f"{getattr(error, 'error_string', error)}") from error
    if wav.channels != 2:
        raise ValueError(f"{path} must have two channels, I and Q, not {wav.channels}")
    datatype = "ci16_le" if wav.subtype.startswith("PCM") else "cf32_le"
    count, opening = wav.frames, partial(soundfile.SoundFile, path)
    if extent and not extent[2] and wav.subtype in WAV_PART_BYTES:
        count = extent[1] // (2 * WAV_PART_BYTES[wav.subtype])
        opening = partial(_open_samples, path, extent[0], wav)
    return _WavRecording(path, datatype, Member("", opening, 0, count * sample_size(datatype)),
                         (path,), wav.samplerate)


class _Tail(io.FileIO):
    """A file without its first bytes."""

    start = 0

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return super().seek(offset + self.start * (whence == io.SEEK_SET), whence) - self.start

    def tell(self) -> int:
        return super().tell() - self.start


@contextmanager
def _open_samples(path: Path, start: int, like: Any) -> Iterator[Any]:
    """From `start` to the end of the file, whatever the header says."""
    import soundfile

    with _Tail(path) as tail:
        tail.start = start
        tail.seek(0)
        with soundfile.SoundFile(tail, "r", like.samplerate, 2, like.subtype, "LITTLE",
                                 "RAW") as samples:
            yield samples


class _WavRecording(Recording):
    def chunks(self) -> Iterator[Any]:
        with self.data.open() as wav:
            while len(parts := wav.read(CHUNK_SAMPLES, "float32")):
                yield parts.view(np.complex64)[:, 0]


def _count(fields: dict[str, Any], key: str, default: int) -> int:
    value = fields.get(key, default)
    value = int(value) if type(value) is float and value.is_integer() else value
    if type(value) is not int or value < 0:
        raise ValueError(f"{key} must be a whole number, not {value!r:.40}")
    return value


def _hint(fields: dict[str, Any], key: str, allowed: range) -> int | None:
    value = fields.get(key)
    return value if type(value) is int and value in allowed else None


def _rate(fields: dict[str, Any], key: str) -> float | None:
    value: Any = fields.get(key)
    return float(value) if type(value) in (int, float) and 1 <= value <= 1e12 else None


def _headers_in(fields: dict[str, Any], captures: list[Any]) -> tuple[tuple[int, int], ...]:
    """A capture's start may count from core:offset, and the first's header comes before all."""
    starts = [_count(capture, "core:sample_start", 0) for capture in captures]
    offset = _count(fields, "core:offset", 0)
    offset *= bool(starts) and starts[0] >= offset
    return tuple(sorted((max(start - offset, 0) * (number > 0), count)
                        for number, start in enumerate(starts)
                        if (count := _count(captures[number], "core:header_bytes", 0))))


def _described(metadata: Any, bare: Recording) -> Recording:
    fields = metadata["global"]
    datatype = datatype_named(fields.get("core:datatype"))
    if not datatype:
        raise ValueError(f"core:datatype is {fields.get('core:datatype')!r:.40}, and must be one "
                         f"of {', '.join(PARTS)}")
    channels = _count(fields, "core:num_channels", 1)
    if not 1 <= channels <= MOST_CHANNELS:
        raise ValueError(f"core:num_channels must be from 1 to {MOST_CHANNELS}")
    captures = metadata.get("captures", [])
    if not isinstance(captures, list) or not all(isinstance(each, dict) for each in captures):
        raise ValueError("captures must be a list of objects")
    data = replace(bare.data,
                   size=max(0, bare.data.size - _count(fields, "core:trailing_bytes", 0)))
    return Recording(bare.path, datatype, data, bare.files, _rate(fields, "core:sample_rate"),
                     _rate(fields, "dsc:symbol_rate"), _hint(fields, "dsc:sps", range(2, 9)),
                     _hint(fields, "dsc:frame_bits", range(64, 1_000_001)),
                     ReceiverNotes.of(metadata), channels, _headers_in(fields, captures))


@contextmanager
def _blaming(path: Path, metadata: Any) -> Iterator[None]:
    try:
        if not isinstance(metadata, dict) or not isinstance(metadata.get("global"), dict):
            raise ValueError('it has no "global" object')
        yield
    except ValueError as error:
        raise ValueError(f"{path} is not usable SigMF: {error}") from error


def _raw(path: Path, datatype: str, *other_files: Path) -> Recording:
    with open_input(path) as file:
        return Recording(path, datatype, Member("", partial(open_input, path), 0, size_of(file)),
                         (path, *other_files))


def _from_pair(meta_path: Path, data_path: Path) -> Recording:
    metadata = read_json(meta_path, MOST_METADATA_BYTES)
    with _blaming(meta_path, metadata):
        name = metadata["global"].get("core:dataset", data_path.name)
        if not isinstance(name, str) or Path(name).name != name:
            raise ValueError("core:dataset must name a file in the same folder")
        return _described(metadata, _raw(meta_path.with_name(name), "cf32_le", meta_path))


def _from_archive(path: Path) -> Recording:
    text, data = archives.read_archive(path, META, DATA)
    metadata = parse_json(text, path)
    with _blaming(path, metadata):
        return _described(metadata, Recording(path, "", data, (path,)))


def _is_wav(path: Path) -> bool:
    with open_input(path) as file:
        return not path.name.endswith(DATA) and file.read(12)[8:] == b"WAVE"


def pair_of(path: Path) -> tuple[Path, Path]:
    """The metadata and data files of a recording that has any of its names."""
    name = str(path)
    for suffix in (META, DATA, ".sigmf-", ARCHIVE):
        name = name.removesuffix(suffix)
    return Path(name + META), Path(name + DATA)


def datatype_of_stream(path: Path, raw_format: str | None) -> str:
    """Raw samples have the type that is given, or that a named pipe's name ends in, or cf32."""
    return datatype_named(raw_format or path.suffix.lower().lstrip(".")) or "cf32_le"


def open_recording(path: Path, raw_format: str | None = None) -> Recording:
    if is_stream(path):
        return Recording(path, datatype_of_stream(path, raw_format),
                         Member("", partial(open_stream, path), 0, 0), (path,))
    meta_path, data_path = pair_of(path)
    if raw_format:
        return _raw(data_path if path == meta_path else path, str(datatype_named(raw_format)),
                    meta_path)
    if path.name.lower().endswith(archives.SUFFIXES) and path.is_file():
        return _from_archive(path)
    if path.is_file() and (path.suffix.lower() in WAV_SUFFIXES or _is_wav(path)):
        return _from_wav(path)
    named_itself = path.is_file() and path not in (meta_path, data_path)
    raw_by_name = named_itself and datatype_named(path.suffix.lower().lstrip("."))
    if (meta_path.exists() or path == meta_path) and not raw_by_name:
        return _from_pair(meta_path, data_path)
    path.stat()
    datatype = datatype_named(path.suffix.lower().lstrip("."))
    if not datatype:
        raise ValueError(f"{meta_path} does not exist, so the type of the samples in {path} is "
                         "unknown: give --format")
    return _raw(path, datatype)
