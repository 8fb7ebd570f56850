# SPDX-License-Identifier: GPL-3.0-or-later
"""Pictures as arrays of samples, through Pillow, with nothing lost on the way."""

import io
import re
import struct
import warnings
from typing import Any, BinaryIO

import numpy as np
from PIL import Image, UnidentifiedImageError

from .deep_pictures import png_chunks, read_deep_png, read_netpbm, write_deep_png, write_netpbm
from .picture_traits import extras_of, is_signed_tiff, saving_options, traits_of
from .samples import MOST_SAMPLES, Samples, check_count

PNG_MODES = {(): "L", (2,): "LA", (3,): "RGB", (4,): "RGBA"}
PILLOW_ERRORS = (SyntaxError, OSError, EOFError, struct.error)
PALETTE_FORMATS = {"PNG", "GIF", "TIFF", "BMP"}
PNG_END = b"IEND\xae\x42\x60\x82"


def format_of(suffix: str) -> str | None:
    name: str | None = Image.registered_extensions().get(suffix)
    return "JPEG" if name == "MPO" else name  # as cameras make of a .jpg with a preview


def _samples_of(picture: Any, raw_mode: str = "") -> Any:
    if picture.mode in ("P", "PA"):
        clear = picture.mode == "PA" or "transparency" in picture.info
        picture = picture.convert("RGBA" if clear else "RGB")
    samples = np.asarray(picture.convert("L") if picture.mode == "1" else picture)
    if picture.format == "TIFF" and is_signed_tiff(picture) and samples.itemsize == 1:
        return samples.view(np.int8)
    if samples.dtype == np.int32:  # as Pillow gives most 16-bit formats
        for narrow in (np.int16,) if re.match(r"\W*I;16.?S", raw_mode) else (np.uint16, np.int16):
            if np.array_equal(samples.astype(narrow), samples):
                return samples.astype(narrow)
    return samples


def _open(file: BinaryIO) -> Samples:
    picture: Any = Image.open(file)
    if picture.format == "EPS":  # Pillow would run it, and it may come from the air
        raise ValueError("PostScript is a program, not samples")
    check_count(picture.width * picture.height * len(picture.getbands()))
    if getattr(picture, "is_animated", False) and picture.format != "MPO":
        raise ValueError("it holds more than one picture")
    file.seek(0)
    data = file.read()
    picture = Image.open(io.BytesIO(data))
    suffix, raw_mode = suffix_of(picture), str(picture.tile[0][3]) if picture.tile else ""
    if picture.format == "PPM" and data[1:2] in b"2356":
        array, white, start, end = read_netpbm(data)
        is_full = white == np.iinfo(array.dtype).max
        extras = (*["its comments"] * (b"#" in data[:start if data[1:2] in b"56" else end]),
                  *["what follows its first picture"] * bool(data[end:].strip()))
        return Samples(array, None, picture, suffix, {} if is_full else {"white": white}, extras)
    would_narrow = ";16" in raw_mode and not picture.mode.startswith("I")
    if would_narrow and picture.format != "PNG":
        raise ValueError("Pillow cannot read samples of its depth exactly: save it as PNG or .npy")
    tags = set(getattr(picture, "tag_v2", ()))  # of a TIFF; loading it removes some
    array = read_deep_png(data) if would_narrow else _samples_of(picture, raw_mode)
    chunks = {name for name, _ in png_chunks(data)} if picture.format == "PNG" else set()
    ends_early = picture.format == "PNG" and not data.endswith(PNG_END)
    return Samples(array, None, picture, suffix, traits_of(picture, raw_mode),
                   (*extras_of(picture, chunks, tags), *["what follows its picture"] * ends_early))


def read_picture(file: BinaryIO) -> Samples:
    """With colours for a palette's indices."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _open(file)
    except UnidentifiedImageError as error:
        raise ValueError("it is not a picture, WAV, FLAC or NumPy file; "
                         "for raw samples give --sample-type") from error
    except Image.DecompressionBombError as error:
        raise ValueError(f"it has more than the limit of {MOST_SAMPLES} samples") from error
    except PILLOW_ERRORS as error:
        raise ValueError(str(error)) from error


def suffix_of(picture: Any) -> str:
    """One that names the picture's format, if any does."""
    usual = ".pgm" if picture.format == "PPM" else f".{picture.format.lower()}"
    suffixes: list[str] = [each for each, name in Image.registered_extensions().items()
                           if name == picture.format]
    return usual if usual in suffixes or not suffixes else suffixes[0]


def is_plain_png(data: bytes) -> bool:
    """Nothing but 8- or 16-bit samples."""
    header, *rest = png_chunks(data)
    depth, has_palette = header[1][8], header[1][9] == 3
    return (depth >= 8 and not has_palette and data.endswith(PNG_END) and
            {name for name, _ in rest} == {b"IDAT", b"IEND"})


def indices_in(palette: Any, samples: Any) -> Any:
    """Of each pixel's colour, or None if one is missing. Both have their channels last."""
    keys, colours = (array.astype(np.int64) @ 256 ** np.arange(array.shape[-1])
                     for array in (samples, palette))
    known, first = np.unique(colours, return_index=True)
    places = np.minimum(np.searchsorted(known, keys), len(known) - 1)
    return first[places].astype(np.uint8) if np.array_equal(known[places], keys) else None


def _with_palette(samples: Any, like: Any) -> Any:
    """None unless the palette of `like` has every colour."""
    swatch = like.resize((256, 1))
    swatch.putdata(range(256))
    if (indices := indices_in(_samples_of(swatch)[0], samples)) is None:
        return None
    picture = like.copy()
    picture.frombytes(indices.tobytes())
    return picture


def _save(file: BinaryIO, samples: Samples, name: str) -> None:
    array, options = samples.array, saving_options(samples.traits, name)
    mode = samples.picture.mode if samples.picture else None
    if name == "PNG" and array.dtype == np.uint16 and array.shape[2:] in PNG_MODES:
        like = io.BytesIO()
        Image.new(PNG_MODES[array.shape[2:]], (1, 1)).save(like, name, **options)
        write_deep_png(file, np.atleast_3d(array), like.getvalue())
        return
    picture = (_with_palette(array, samples.picture) if mode == "P" and name in PALETTE_FORMATS
               else None)
    if not picture:
        wide = array.astype(np.int32) if array.itemsize == 2 and name != "TIFF" else array
        picture = Image.fromarray(wide)
        if (mode, picture.mode) == ("CMYK", "RGBA"):
            picture = Image.merge(mode, picture.split())
    picture.save(file, name, lossless=True, exact=True, **options)


def write_picture(file: BinaryIO, samples: Samples, name: str) -> None:
    if name == "JPEG":
        raise ValueError(f"{name} is lossy")
    if samples.array.ndim not in (2, 3):
        raise ValueError(f"{name} cannot hold these samples")
    try:
        if name == "PPM":
            write_netpbm(file, samples.array, samples.traits.get("white"))
        else:
            _save(file, samples, name)
    except (KeyError, TypeError, OSError, struct.error) as error:
        raise ValueError(f"{name} cannot hold these samples") from error
