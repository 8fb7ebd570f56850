# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV and FLAC, through libsndfile."""

import io
import re
import struct
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from .samples import Samples, check_count

FORMATS = {".wav": "WAV", ".flac": "FLAC"}
# Any other is read as int16. libsndfile puts 24 bits at the top of an int32.
TYPE_OF_SUBTYPE = {"PCM_24": "int32", "PCM_32": "int32", "FLOAT": "float32", "DOUBLE": "float64"}
SUBTYPE_OF_TYPE = {"uint8": "PCM_U8", "int16": "PCM_16", "int32": "PCM_32", "float32": "FLOAT",
                   "float64": "DOUBLE"}
PLAIN_CHUNKS = {b"fmt ", b"data", b"fact", b"PEAK", b"JUNK", b"PAD "}
EXTENSIBLE, MASK_PLACE = b"\xfe\xff", 20  # in the chunk `fmt `
BLOCK_FRAMES = 1 << 14
FLAC_LAST_BLOCK = 0x80
# The depth less 1 is five bits of the two bytes at this place. The mask rounds it up to bytes.
FLAC_DEPTH_PLACE, FLAC_DEPTH_ROUNDING = 20, 0x0070
# Those that only serve the encoding are 0, 1 and 3: the stream's format, padding and seek points.
FLAC_EXTRAS = {2: "an application's data", 5: "its cue sheet", 6: "its cover picture"}


def is_sound(magic: bytes) -> bool:
    return magic[8:12] == b"WAVE" or magic.startswith(b"fLaC")


def riff_chunks(data: bytes | bytearray) -> Iterator[tuple[bytes, int, int]]:
    """Of a RIFF file: each name, where its body starts, and its stated size."""
    place = 12
    while data.startswith(b"RIFF") and place + 8 <= len(data):
        name, size = struct.unpack_from("<4sI", data, place)
        yield name, place + 8, size
        place += 8 + size + size % 2


def _is_chunk_at(file: BinaryIO, place: int, size: int) -> bool:
    file.seek(place)
    head = file.read(8)
    return len(head) < 8 or head.startswith((b"ID3", b"TAG")) or bool(
        re.fullmatch(rb"[A-Za-z_][ -~]{3}", head[:4]) and
        place + 8 + struct.unpack_from("<I", head, 4)[0] <= size)


def data_extent(file: BinaryIO) -> tuple[int, int, bool] | None:
    """Of a WAV file: where its samples start, their bytes, and whether its header says so.

    A program that writes to a pipe leaves 0, or nearly the most that the field holds. One that was
    killed may leave an old length, which no chunk follows.
    """
    size, place, long_length = file.seek(0, io.SEEK_END), 12, None
    file.seek(0)
    if file.read(4) not in (b"RIFF", b"RF64"):
        return None
    while file.seek(place) + 8 <= size:
        name, length = struct.unpack("<4sI", file.read(8))
        if name == b"ds64":
            long_length = int.from_bytes(file.read(16)[8:], "little")
        if name == b"data":
            start, length = place + 8, length if long_length is None else long_length
            is_right = start + length <= size and any(
                _is_chunk_at(file, start + length + pad, size) for pad in {0, length % 2})
            return start, length if is_right else size - start, is_right
        place += 8 + length + length % 2
    return None


def with_length(data: bytes) -> bytes:
    """Mends the header of a WAV file that does not have its length."""
    extent = data.startswith(b"RIFF") and data_extent(io.BytesIO(data))
    if not extent or extent[2]:
        return data
    start, length, _ = extent
    stated, = struct.unpack_from("<I", data, start - 4)
    if length < stated and not (stated >= 0xFFFFFFD0 or 0x7FFF0000 <= stated <= 0x80000000):
        raise ValueError("it is shorter than its header says")
    return b"".join([b"RIFF", struct.pack("<I", len(data) - 8), data[8:start - 4],
                     struct.pack("<I", length), data[start:]])


def _with_usual_depth(data: bytes) -> bytes:
    """libsndfile opens a FLAC file only of 8, 16 or 24 bits, but scales each block by its own."""
    if not data.startswith(b"fLaC") or len(data) < FLAC_DEPTH_PLACE + 2:
        return data
    field, = struct.unpack_from(">H", data, FLAC_DEPTH_PLACE)
    return b"".join([data[:FLAC_DEPTH_PLACE], struct.pack(">H", field | FLAC_DEPTH_ROUNDING),
                     data[FLAC_DEPTH_PLACE + 2:]])


def _mask_place(data: bytes | bytearray) -> int | None:
    """Of the field that says which loudspeaker each channel is for."""
    return next((start + MASK_PLACE for name, start, size in riff_chunks(data)
                 if name == b"fmt " and size >= MASK_PLACE + 4 and start + size <= len(data) and
                 data[start:start + 2] == EXTENSIBLE), None)


def flac_blocks(data: bytes) -> list[tuple[int, int, int]]:
    """Of its metadata: each block's type, and where the block starts and ends."""
    blocks, place = [], 4
    while data.startswith(b"fLaC") and place + 4 <= len(data):
        end = place + 4 + int.from_bytes(data[place + 1:place + 4], "big")
        blocks.append((data[place] & ~FLAC_LAST_BLOCK, place, end))
        place = len(data) if data[place] & FLAC_LAST_BLOCK else end
    return blocks


def _read_all(sound: Any) -> Any:
    """In blocks, since the length in a header may be false or missing."""
    dtype = TYPE_OF_SUBTYPE.get(sound.subtype, "int16")
    blocks = [sound.read(BLOCK_FRAMES, dtype)]
    while len(blocks[-1]) == BLOCK_FRAMES:
        check_count(len(blocks) * BLOCK_FRAMES * sound.channels - 1)
        blocks.append(sound.read(BLOCK_FRAMES, dtype))
    array = np.concatenate(blocks)
    return ((array >> 8) + 128).astype(np.uint8) if sound.subtype in ("PCM_U8", "PCM_S8") else array


def read_sound(file: BinaryIO) -> Samples:
    import soundfile

    class Stream(soundfile.SoundFile):  # type: ignore[misc]
        def seekable(self) -> bool:
            """Or else each read ends with a seek, which fails in a FLAC file of unknown length."""
            return False

    data = _with_usual_depth(with_length(file.read()))
    try:
        with Stream(io.BytesIO(data)) as sound:
            array = _read_all(sound)
            has_tags = bool(sound.copy_metadata())
    except RuntimeError as error:
        raise ValueError(f"it is damaged: {getattr(error, 'error_string', error)}") from error
    traits: dict[str, Any] = {"depth": 24} if sound.subtype == "PCM_24" else {}
    if (place := _mask_place(data)) is not None:
        traits["channel_mask"] = struct.unpack_from("<I", data, place)[0]
    others = {name for name, _, _ in riff_chunks(data) if name != b"LIST" or not has_tags}
    extras = ["tags"] * has_tags + [f"the chunk {name.decode('ascii', 'replace')!r}"
                                    for name in sorted(others - PLAIN_CHUNKS)]
    extras += sorted({FLAC_EXTRAS[kind] for kind, _, _ in flac_blocks(data) if kind in FLAC_EXTRAS})
    return Samples(array, sound.samplerate, suffix=".flac" if sound.format == "FLAC" else ".wav",
                   traits=traits, extras=tuple(extras))


def write_sound(file: BinaryIO, samples: Samples, suffix: str) -> None:
    import soundfile

    if not samples.rate:
        raise ValueError("the source is not sound, so it has no sample rate")
    array, kind = samples.array, FORMATS[suffix]
    subtype = SUBTYPE_OF_TYPE.get(array.dtype.name)
    if subtype == "PCM_32" and samples.traits.get("depth") == 24:
        subtype = "PCM_24"
    if subtype == "PCM_U8":
        array = (array.astype(np.int16) - 128) << 8
        subtype = "PCM_U8" if kind == "WAV" else "PCM_S8"
    mask = samples.traits.get("channel_mask") if kind == "WAV" else None
    written = io.BytesIO()
    try:
        soundfile.write(written, array, samples.rate, subtype or "none",
                        format=kind if mask is None else "WAVEX")
    except (RuntimeError, ValueError, OverflowError) as error:
        raise ValueError(f"{kind} cannot hold these {array.dtype.name} samples") from error
    data = bytearray(written.getvalue())
    if mask is not None and (place := _mask_place(data)) is not None:
        struct.pack_into("<I", data, place, mask)
    file.write(data)
