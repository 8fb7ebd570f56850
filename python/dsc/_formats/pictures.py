# SPDX-License-Identifier: GPL-3.0-or-later
"""Pictures as arrays of samples, through Pillow, with nothing lost on the way."""

import io
import struct
import warnings
from typing import Any, BinaryIO

import numpy as np
from PIL import Image, UnidentifiedImageError

from .deep_pictures import png_chunks, read_deep_png, read_netpbm, write_deep_png, write_netpbm
from .picture_traits import extras_of, saving_options, traits_of
from .samples import Samples, check_count

PNG_MODES = {(): "L", (2,): "LA", (3,): "RGB", (4,): "RGBA"}
LOSSY_FORMATS = {"JPEG", "MPO"}
PALETTE_FORMATS = {"PNG", "GIF", "TIFF", "BMP"}
PNG_END = b"IEND\xae\x42\x60\x82"


def format_of(suffix: str) -> str | None:
    name: str | None = Image.registered_extensions().get(suffix)
    return name


def _samples_of(picture: Any) -> Any:
    if picture.mode in ("P", "PA"):
        clear = picture.mode == "PA" or "transparency" in picture.info
        picture = picture.convert("RGBA" if clear else "RGB")
    samples = np.asarray(picture.convert("L") if picture.mode == "1" else picture)
    if samples.dtype == np.int32:  # as Pillow gives most 16-bit formats
        for narrow in (np.uint16, np.int16):
            if np.array_equal(samples.astype(narrow), samples):
                return samples.astype(narrow)
    return samples


def _open(data: bytes) -> Samples:
    picture: Any = Image.open(io.BytesIO(data))
    if picture.format == "EPS":  # Pillow would run it, and it may come from the air
        raise ValueError("PostScript is a program, not samples")
    check_count(picture.width * picture.height * len(picture.getbands()))
    if getattr(picture, "is_animated", False) and picture.format != "MPO":
        raise ValueError("it holds more than one picture")
    suffix, raw_mode = _suffix_of(picture), str(picture.tile[0][3]) if picture.tile else ""
    if picture.format == "PPM" and data[1:2] in b"2356":
        array, white = read_netpbm(data)
        is_full = white == np.iinfo(array.dtype).max
        return Samples(array, None, picture, suffix, {} if is_full else {"white": white})
    would_narrow = ";16" in raw_mode and not picture.mode.startswith("I")
    if would_narrow and picture.format != "PNG":
        raise ValueError("Pillow cannot read samples of its depth exactly: save it as PNG or .npy")
    array = read_deep_png(data) if would_narrow else _samples_of(picture)
    names = {name for name, _ in png_chunks(data)} if picture.format == "PNG" else set()
    return Samples(array, None, picture, suffix, traits_of(picture, raw_mode),
                   extras_of(picture, names))


def read_picture(file: BinaryIO) -> Samples:
    """With colours for a palette's indices."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _open(file.read())
    except UnidentifiedImageError as error:
        raise ValueError("it is not a picture, WAV, FLAC or NumPy file; "
                         "for raw samples give --sample-type") from error
    except (SyntaxError, OSError, EOFError, struct.error, Image.DecompressionBombError) as error:
        raise ValueError(str(error)) from error


def _suffix_of(picture: Any) -> str:
    """One that names the picture's format."""
    usual = ".pgm" if picture.format == "PPM" else f".{picture.format.lower()}"
    return usual if format_of(usual) else ".png"


def is_plain_png(data: bytes) -> bool:
    """Nothing but 8- or 16-bit samples."""
    header, *rest = png_chunks(data)
    depth, has_palette = header[1][8], header[1][9] == 3
    return (depth >= 8 and not has_palette and data.endswith(PNG_END) and
            {name for name, _ in rest} == {b"IDAT", b"IEND"})


def _with_palette(samples: Any, like: Any) -> Any:
    """None unless the palette of `like` has every colour."""
    swatch = like.resize((256, 1))
    swatch.putdata(range(256))
    keys, colours = (array.astype(np.int64) @ 256 ** np.arange(array.shape[-1])
                     for array in (samples, _samples_of(swatch)[0]))
    known, first = np.unique(colours, return_index=True)
    places = np.minimum(np.searchsorted(known, keys), len(known) - 1)
    if not np.array_equal(known[places], keys):
        return None
    picture = like.copy()
    picture.frombytes(first[places].astype(np.uint8).tobytes())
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
    if name in LOSSY_FORMATS:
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
