# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes the wrapper off a file of samples, in each format in which their place is known."""

import io
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PIL import Image, TiffImagePlugin

from . import sound
from .deep_pictures import png_chunks, read_netpbm
from .names import format_named
from .picture_traits import ORIENTATION, STORAGE_TAGS, name_tags
from .pictures import PILLOW_ERRORS, PNG_MODES, indices_in, is_plain_png
from .sample_files import encode_samples_as, npy_header
from .samples import Samples
from .wrappers import (LARGEST_WRAPPER, PNG_COLOUR, PNG_DEPTH, PNG_INTERLACE, Wrapper,
                       png_chunk, png_palette)

# Pillow's names for samples that are not compressed.
RAW_MODES = {**dict.fromkeys(("L", "LA", "RGB", "RGBA", "CMYK", "BGR", "BGRA"), "|u1"),
             "I;16": "<u2", "I;16B": ">u2", "I;16S": "<i2", "I;16BS": ">i2", "I;32S": "<i4",
             "I;32BS": ">i4", "F;32F": "<f4", "F;32BF": ">f4"}
WAV_CODINGS = {"uint8": "|u1", "int16": "<i2", "int32": "<i4", "float32": "<f4", "float64": "<f8"}
FLAC_OWN_BLOCKS = (0, 1, 3)  # see sound.FLAC_EXTRAS
FLAC_EMPTY_LAST_BLOCK = bytes([sound.FLAC_LAST_BLOCK | 1, 0, 0, 0])
PNG_HEADER_END = 33
PNG_COLOUR_TYPES = {"L": 0, "RGB": 2, "RGBA": 6}
PNG_CHUNKS_OF_INDICES = (b"bKGD", b"hIST", b"sBIT")
TIFF_DIRECTORIES = (34665, 34853)  # EXIF and GPS
TIFF_PHOTOMETRIC, TIFF_SUBPICTURES = 262, 330
TIFF_PLAIN_COLOURS = (1, 2, 5)  # grey, RGB and inks


@dataclass(frozen=True)
class Unwrapped:
    wrapper: Wrapper | None = None  # None too if the samples alone give the file again
    lost: tuple[str, ...] = ()  # the names of what a file of the same format would lack
    is_whole: bool = False  # it would have every byte, but that a PNG is compressed anew


def _cut_out(data: bytes, start: int, samples: Samples, blank: Wrapper) -> Unwrapped:
    """Of samples that lie from `start` on, stored as `blank` says."""
    stored = blank.around(samples)
    if not data.startswith(stored, start):
        raise ValueError("its samples are not where they should be")
    wrapper = replace(blank, before=data[:start], after=data[start + len(stored):])
    return Unwrapped(wrapper, is_whole=True)


def _npy(data: bytes, samples: Samples, is_lossy: bool) -> Unwrapped:
    _, is_fortran, dtype = npy_header(file := io.BytesIO(data))
    return _cut_out(data, file.tell(), samples,
                    Wrapper(b"", b"", dtype.str, "F" if is_fortran else "C"))


def _wav(data: bytes, samples: Samples, is_lossy: bool) -> Unwrapped:
    start = next(start for name, start, _ in sound.riff_chunks(data) if name == b"data")
    coding = "<i3" if samples.traits.get("depth") == 24 else WAV_CODINGS[samples.array.dtype.name]
    return _cut_out(data, start, samples, Wrapper(b"", b"", coding))


def _flac(data: bytes, samples: Samples, is_lossy: bool) -> Unwrapped:
    blocks = [bytes([kind]) + data[start + 1:end] for kind, start, end in sound.flac_blocks(data)
              if kind not in FLAC_OWN_BLOCKS]
    has_tail = data[-128:].startswith(b"TAG") or b"APETAGEX" in data[-160:]
    return Unwrapped(Wrapper(b"".join([*blocks, FLAC_EMPTY_LAST_BLOCK]), b"", "flac"),
                     ("the tags at its end",) * has_tail)


def _netpbm(data: bytes, samples: Samples, is_lossy: bool) -> Unwrapped:
    _, _, start, end = read_netpbm(data)
    if data[1:2] in b"56":
        return _cut_out(data, start, samples, Wrapper(b"", b"", f">u{samples.array.itemsize}"))
    return Unwrapped(Wrapper(data[:start], data[end:], "text"),
                     ("the comments among its samples",) * (b"#" in data[start:end]))


def _png(data: bytes, samples: Samples, is_lossy: bool) -> Unwrapped:
    if is_plain_png(data):
        return Unwrapped(is_whole=True)
    (_, header), *chunks = png_chunks(data)
    tail = data[PNG_HEADER_END + sum(12 + len(body) for _, body in chunks):]
    palette, fields, lost = png_palette({b"IHDR": header, **dict(chunks)}), bytearray(header), []
    fields[PNG_INTERLACE] = 0
    if palette is not None and is_lossy:  # any colour may arrive, so it is written in full colour
        fields[PNG_DEPTH] = 8
        fields[PNG_COLOUR] = PNG_COLOUR_TYPES[PNG_MODES[samples.array.shape[2:]]]
        lost = [f"the chunk {name.decode()!r}" for name, _ in chunks
                if name in PNG_CHUNKS_OF_INDICES]
        chunks = [chunk for chunk in chunks
                  if chunk[0] not in (b"PLTE", b"tRNS", *PNG_CHUNKS_OF_INDICES)]
    elif samples.picture.mode == "P" and not np.array_equal(indices_in(palette, samples.array),
                                                            samples.picture):
        lost = ["which of two equal colours in its palette a pixel has"]
    first = [name for name, _ in chunks].index(b"IDAT")
    before, after = (b"".join(png_chunk(*chunk) for chunk in part if chunk[0] != b"IDAT")
                     for part in ([(b"IHDR", bytes(fields)), *chunks[:first]], chunks[first:]))
    return Unwrapped(Wrapper(data[:8] + before, after + tail, "png"), tuple(lost), not lost)


def _uncompressed(data: bytes, samples: Samples, is_lossy: bool) -> Unwrapped:
    """Any picture that Pillow reads straight from the file, such as BMP."""
    picture: Any = Image.open(io.BytesIO(data))
    decoder, _, start, (raw_mode, row_bytes, direction) = picture.tile[0]
    if decoder != "raw" or getattr(picture, "tag_v2", {}).get(ORIENTATION, 1) != 1:
        raise ValueError("it is compressed, or turned")
    row_bytes = row_bytes or samples.array[0].size * np.dtype(RAW_MODES[raw_mode]).itemsize
    return _cut_out(data, start, samples,
                    Wrapper(b"", b"", RAW_MODES[raw_mode],
                            "BGR" if raw_mode.startswith("BGR") else "C",
                            -row_bytes if direction < 0 else row_bytes))


def _tags_of(picture: Any) -> dict[int, Any]:
    tags = {tag: picture.getexif().get_ifd(tag) if tag in TIFF_DIRECTORIES else value
            for tag, value in dict(picture.tag_v2).items()}
    return {tag: value for tag, value in tags.items() if tag not in STORAGE_TAGS}


def _tiff(data: bytes, samples: Samples, is_lossy: bool) -> Unwrapped:
    """One that is compressed or in tiles is first written plainly, with all of its tags."""
    with suppress(ValueError, LookupError):
        return _uncompressed(data, samples, is_lossy)
    source: Any = Image.open(io.BytesIO(data))
    tags, kept = _tags_of(source), TiffImagePlugin.ImageFileDirectory_v2()
    if tags.get(TIFF_PHOTOMETRIC) not in TIFF_PLAIN_COLOURS:
        raise ValueError("Pillow has converted its samples")
    for tag, value in tags.items():
        if tag != TIFF_SUBPICTURES and (tag != ORIENTATION or value == 1):
            kept.tagtype[tag] = source.tag_v2.tagtype[tag]
            kept[tag] = value
    array = samples.array  # Pillow would widen small signed samples, and keeps the tag that says so
    picture = Image.fromarray(array.view(f"u{array.itemsize}") if array.itemsize < 4 else array)
    if source.mode == "CMYK":
        picture = Image.merge("CMYK", picture.split())
    picture.save(plain := io.BytesIO(), "TIFF", tiffinfo=kept)
    written = _tags_of(Image.open(plain))
    lost = {tag for tag, value in tags.items() if repr(written.get(tag)) != repr(value)}
    return Unwrapped(_uncompressed(plain.getvalue(), samples, is_lossy).wrapper,
                     tuple(name_tags(lost)))


UNWRAPPERS: dict[str | None, Callable[[bytes, Samples, bool], Unwrapped]] = {
    ".npy": _npy, ".wav": _wav, ".flac": _flac, "PPM": _netpbm, "PNG": _png, "TIFF": _tiff}


def _is_made_again(data: bytes, samples: Samples) -> bool:
    """From what a receiver has, which is no palette."""
    if samples.extras or (samples.picture and samples.picture.mode == "P"):
        return False
    try:
        return encode_samples_as(samples.suffix, samples, exact=False) == data
    except ValueError:
        return False


def unwrap(data: bytes, samples: Samples, is_lossy: bool) -> Unwrapped:
    """`samples` are those of the file `data`."""
    name = format_named(samples.suffix)
    if name != "PNG" and _is_made_again(data, samples):
        return Unwrapped(is_whole=True)
    if name == "JPEG":  # which is never written, so all that it holds besides has been named
        return Unwrapped(lost=samples.extras)
    with suppress(ValueError, TypeError, LookupError, *PILLOW_ERRORS), \
            warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = UNWRAPPERS.get(name, _uncompressed)(data, samples, is_lossy)
        if not found.wrapper or found.wrapper.size <= LARGEST_WRAPPER:
            return found
    return Unwrapped(lost=(*samples.extras, f"whatever else this {samples.suffix} file holds"))
