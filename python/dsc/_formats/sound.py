# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV and FLAC, through libsndfile."""

import io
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


def with_length(data: bytes) -> bytes:
    """A program that writes to a pipe leaves 0, or nearly the most that the field holds."""
    for name, start, size in riff_chunks(data):
        if name != b"data":
            continue
        is_huge = size >= 0xFFFFFFD0 or 0x7FFF0000 <= size <= 0x80000000
        if is_huge or (size == 0 and struct.unpack_from("<I", data, 4)[0] + 8 != len(data)):
            return b"".join([b"RIFF", struct.pack("<I", len(data) - 8), data[8:start - 4],
                             struct.pack("<I", len(data) - start), data[start:]])
        if start + size > len(data):
            raise ValueError("it is shorter than its header says")
        break
    return data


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

    data = with_length(file.read())
    try:
        with soundfile.SoundFile(io.BytesIO(data)) as sound:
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
