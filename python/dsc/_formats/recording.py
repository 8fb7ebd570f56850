# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads recordings of samples: SigMF, stereo WAV, and raw files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from . import archives
from .archives import MOST_METADATA_BYTES, Member
from .files import open_input, parse_json, read_json, size_of
from .iq_types import PARTS, datatype_named, from_bytes, is_integer, sample_size
from .receiver_notes import ReceiverNotes
from .streams import is_stream, open_stream

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
WAV_SUFFIXES = (".wav", ".rf64", ".w64")
CHUNK_SAMPLES = 1 << 16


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

    @property
    def samples(self) -> float:
        """Not whole if the last is cut off, and 0 for a pipe."""
        return self.data.size / sample_size(self.datatype)

    @property
    def full_scale(self) -> float:
        """Or 0, for floats, which may have any."""
        return float(is_integer(self.datatype))

    def chunks(self) -> Iterator[Any]:
        step = CHUNK_SAMPLES * sample_size(self.datatype)
        with self.data.open() as file:
            if is_stream(self.path):
                while data := file.read(step):
                    yield from_bytes(data, self.datatype)
                return
            file.seek(self.data.first_byte)
            for done in range(0, self.data.size, step):
                if not (data := file.read(min(step, self.data.size - done))):
                    return
                yield from_bytes(data, self.datatype)


@contextmanager
def _open_wav(path: Path) -> Iterator[Any]:
    import soundfile  # slow to import

    try:
        with open_input(path) as file, soundfile.SoundFile(file) as sound:
            yield sound
    except RuntimeError as error:
        raise ValueError(f"{path} is not a usable WAV file: "
                         f"{getattr(error, 'error_string', error)}") from error


class _WavRecording(Recording):
    """Left is I, and right is Q."""

    def chunks(self) -> Iterator[Any]:
        with self.data.open() as sound:
            while len(parts := sound.read(CHUNK_SAMPLES, "float32")):
                yield parts.view(np.complex64)[:, 0]


def _from_wav(path: Path) -> Recording:
    with _open_wav(path) as sound:
        if sound.channels != 2:
            raise ValueError(f"{path} must have two channels, I and Q, not {sound.channels}")
        datatype = "ci16_le" if sound.subtype.startswith("PCM") else "cf32_le"
        data = Member("", partial(_open_wav, path), 0, sound.frames * sample_size(datatype))
        return _WavRecording(path, datatype, data, (path,), sound.samplerate)


def _count(fields: dict[str, Any], key: str, default: int) -> int:
    value = fields.get(key, default)
    if type(value) is not int or value < 0:
        raise ValueError(f"{key} must be a whole number, not {value!r:.40}")
    return value


def _hint(fields: dict[str, Any], key: str, allowed: range) -> int | None:
    value = fields.get(key)
    return value if type(value) is int and value in allowed else None


def _rate(fields: dict[str, Any], key: str) -> float | None:
    value: Any = fields.get(key)
    return float(value) if type(value) in (int, float) and 1 <= value <= 1e12 else None


def _described(metadata: Any, bare: Recording) -> Recording:
    fields = metadata["global"]
    datatype = datatype_named(fields.get("core:datatype"))
    if not datatype:
        raise ValueError(f"core:datatype is {fields.get('core:datatype')!r:.40}, and must be one "
                         f"of {', '.join(PARTS)}")
    if _count(fields, "core:num_channels", 1) != 1:
        raise ValueError("core:num_channels must be 1")
    captures = metadata.get("captures", [])
    if not isinstance(captures, list) or not all(isinstance(each, dict) for each in captures):
        raise ValueError("captures must be a list of objects")
    first, *later = [_count(capture, "core:header_bytes", 0) for capture in captures] or [0]
    if any(later):
        raise ValueError("core:header_bytes is supported only on the first capture")
    size = max(0, bare.data.size - first - _count(fields, "core:trailing_bytes", 0))
    data = replace(bare.data, size=size,
                   first_byte=bare.data.first_byte + min(first, bare.data.size))
    return Recording(bare.path, datatype, data, bare.files, _rate(fields, "core:sample_rate"),
                     _rate(fields, "dsc:symbol_rate"), _hint(fields, "dsc:sps", range(2, 9)),
                     _hint(fields, "dsc:frame_bits", range(64, 1_000_001)),
                     ReceiverNotes.of(metadata))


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
    if path.suffix.lower() in WAV_SUFFIXES and path.is_file():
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
