"""Recordings of samples: SigMF, and raw files."""

import json
import tarfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from .files import atomic_output, open_input, parse_json, read_json, size_of
from .streams import is_stream, open_stream

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
MOST_METADATA_BYTES = 1 << 26
PARTS = {"cf32_le": "<f4", "cf32_be": ">f4", "ci16_le": "<i2", "ci16_be": ">i2", "ci8": "i1",
         "cu8": "u1"}
OTHER_NAMES = {"cf32": "cf32_le", "fc32": "cf32_le", "cfile": "cf32_le", "ci16": "ci16_le",
               "cs16": "ci16_le", "sc16": "ci16_le", "cs8": "ci8", "sc8": "ci8", "ci8_le": "ci8",
               "cu8_le": "cu8"}
EXTENSION = {"name": "dsc", "version": "1.0.0", "optional": True}


@dataclass(frozen=True)
class Recording:
    path: Path
    datatype: str
    first_byte: int
    size: int
    files: tuple[Path, ...]
    sps: int | None = None
    frame_bits: int | None = None

    @property
    def sample_size(self) -> int:
        return 2 * int(np.dtype(PARTS[self.datatype]).itemsize)

    def chunks(self, samples: int = 1 << 16) -> Iterator[Any]:
        """Complex floats, at the file's own scale."""
        if is_stream(self.path):
            with open_stream(self.path, "rb") as stream:
                while data := stream.read(samples * self.sample_size):
                    yield self._complex(data)
            return
        with open_input(self.path) as file:
            file.seek(self.first_byte)
            for done in range(0, self.size, samples * self.sample_size):
                yield self._complex(file.read(min(samples * self.sample_size, self.size - done)))

    def _complex(self, data: bytes) -> Any:
        parts = np.frombuffer(data, PARTS[self.datatype], 2 * (len(data) // self.sample_size))
        return parts.astype(np.float32, copy=False).view(np.complex64)


def raw_bytes(samples: Any, datatype: str) -> bytes:
    """A part of 1 is an integer type's full scale."""
    parts, dtype = samples.view(np.float32), np.dtype(PARTS[datatype])
    if dtype.kind != "f":
        limits = np.iinfo(dtype)
        middle = (limits.min + limits.max + 1) // 2
        parts = np.rint(parts * (limits.max - middle)) + middle
    return bytes(parts.astype(dtype).tobytes())


def datatype_named(name: object) -> str | None:
    found = OTHER_NAMES.get(name, name) if isinstance(name, str) else None
    return found if found in PARTS else None


def _count(fields: dict[str, Any], key: str, default: int) -> int:
    value = fields.get(key, default)
    if type(value) is not int or value < 0:
        raise ValueError(f"{key} must be a whole number, not {value!r:.40}")
    return value


def _hint(fields: dict[str, Any], key: str, allowed: range) -> int | None:
    value = fields.get(key)
    return value if type(value) is int and value in allowed else None


def _described(metadata: Any, data: Recording) -> Recording:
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
    size = max(0, data.size - first - _count(fields, "core:trailing_bytes", 0))
    return replace(data, datatype=datatype, first_byte=data.first_byte + min(first, data.size),
                   size=size, sps=_hint(fields, "dsc:sps", range(2, 9)),
                   frame_bits=_hint(fields, "dsc:frame_bits", range(64, 1_000_001)))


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
        return Recording(path, datatype, 0, size_of(file), (path, *other_files))


def _from_pair(meta_path: Path, data_path: Path) -> Recording:
    metadata = read_json(meta_path, MOST_METADATA_BYTES)
    with _blaming(meta_path, metadata):
        name = metadata["global"].get("core:dataset", data_path.name)
        if not isinstance(name, str) or Path(name).name != name:
            raise ValueError("core:dataset must name a file in the same folder")
        return _described(metadata, _raw(meta_path.with_name(name), "cf32_le", meta_path))


def _from_archive(path: Path) -> Recording:
    try:
        with open_input(path) as file, tarfile.open(fileobj=file, mode="r:") as archive:
            metas, datas = ([member for member in archive if member.name.endswith(suffix) and
                             member.isreg() and not member.issparse()] for suffix in (META, DATA))
            if len(metas) != 1 or len(datas) != 1 or metas[0].size > MOST_METADATA_BYTES:
                raise tarfile.TarError("it must hold exactly one recording")
            file.seek(metas[0].offset_data)
            metadata = parse_json(file.read(metas[0].size), path)
    except tarfile.TarError as error:
        raise ValueError(f"{path} is not a usable SigMF archive: {error}") from error
    with _blaming(path, metadata):
        data = Recording(path, "", datas[0].offset_data, datas[0].size, (path,))
        return _described(metadata, data)


def pair_of(path: Path) -> tuple[Path, Path]:
    """The metadata and data files of a recording that has any of its names."""
    name = str(path)
    for suffix in (META, DATA, ".sigmf-", ARCHIVE):
        name = name.removesuffix(suffix)
    return Path(name + META), Path(name + DATA)


def open_recording(path: Path, raw_format: str | None = None) -> Recording:
    if is_stream(path):
        return Recording(path, str(datatype_named(raw_format or "cf32")), 0, 0, ())
    meta_path, data_path = pair_of(path)
    if raw_format:
        return _raw(data_path if path == meta_path else path, str(datatype_named(raw_format)),
                    meta_path)
    if path.suffix == ARCHIVE and path.is_file():
        return _from_archive(path)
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


@contextmanager
def recording_output(path: Path, inputs: Iterable[Path], sps: int, frame_bits: int | None,
                     sample_rate: float, frequency: float | None) -> Iterator[BinaryIO]:
    """A file for cf32_le samples, which gets its metadata when it is complete."""
    if path.is_dir():
        raise ValueError(f"cannot write {path}: it is a folder")
    meta_path, data_path = pair_of(path)
    inputs = list(inputs)
    tuning: dict[str, Any] = {"core:frequency": frequency} if frequency else {}
    metadata = {
        "global": {
            "core:datatype": "cf32_le",
            "core:version": "1.0.0",
            "core:sample_rate": sample_rate,
            "core:recorder": "gr-dsc",
            "core:extensions": [EXTENSION],
            "dsc:sps": sps,
            **({"dsc:frame_bits": frame_bits} if frame_bits else {}),
        },
        "captures": [{"core:sample_start": 0, **tuning}],
        "annotations": [],
    }
    with atomic_output(meta_path, inputs) as meta, atomic_output(data_path, inputs) as data:
        meta.write(f"{json.dumps(metadata, indent=2)}\n".encode())
        meta.flush()
        yield data
