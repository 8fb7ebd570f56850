"""Pictures as arrays of samples, through Pillow, with nothing lost on the way."""

import warnings
from typing import Any, BinaryIO

import numpy as np
from PIL import Image

MOST_SAMPLES = 1 << 26
WHOLE_MODES = {"L", "LA", "RGB", "RGBA", "CMYK"}
LOSSY_FORMATS = {"JPEG", "MPO"}
PALETTE_FORMATS = {"PNG", "GIF", "TIFF", "BMP"}
# What Pillow reports of a PNG that says nothing but how its samples are packed.
PLAIN_PNG_INFO = {"interlace"}


def format_of(suffix: str) -> str | None:
    name: str | None = Image.registered_extensions().get(suffix)
    return name


def _pillow_would_rescale(picture: Any) -> bool:
    for decoder, _, _, details in picture.tile or ():
        wide = picture.mode.startswith("I")
        if decoder.startswith("ppm") and picture.mode != "1":
            return bool(details[-1] != (65535 if wide else 255))
        if ";16" in str(details) and not wide:
            return True
    return False


def _check(picture: Any) -> None:
    if picture.width * picture.height * len(picture.getbands()) > MOST_SAMPLES:
        raise ValueError(f"it has more than the limit of {MOST_SAMPLES} samples")
    if _pillow_would_rescale(picture):
        raise ValueError("Pillow cannot read samples of its depth exactly: save it as .npy")
    if getattr(picture, "is_animated", False) and picture.format != "MPO":
        raise ValueError("it holds more than one picture")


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


def read_picture(file: BinaryIO) -> tuple[Any, Any]:
    """The samples, with colours for a palette's indices, and the picture."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            picture = Image.open(file)
            _check(picture)
            return _samples_of(picture), picture
    except Image.UnidentifiedImageError as error:
        raise ValueError("it is not a picture, WAV or NumPy file; "
                         "for raw samples give --sample-type") from error
    except (SyntaxError, OSError, EOFError, Image.DecompressionBombError) as error:
        raise ValueError(str(error)) from error


def suffix_of(picture: Any) -> str:
    """One that names the picture's format."""
    usual = ".pgm" if picture.format == "PPM" else f".{picture.format.lower()}"
    return usual if format_of(usual) else ".png"


def is_plain_png(picture: Any) -> bool:
    return bool(picture.format == "PNG" and picture.mode not in ("1", "P", "PA") and
                picture.info.keys() <= PLAIN_PNG_INFO and not picture.private_chunks)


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


def write_picture(file: BinaryIO, samples: Any, name: str, like: Any) -> None:
    """`like` may lend its palette, and the meaning of its channels."""
    if name in LOSSY_FORMATS:
        raise ValueError(f"{name} is lossy")
    mode = like.mode if like else None
    try:
        picture = _with_palette(samples, like) if mode == "P" and name in PALETTE_FORMATS else None
        if not picture:
            wide = samples.astype(np.int32) if samples.itemsize == 2 and name != "TIFF" else samples
            picture = Image.fromarray(wide, mode if mode in WHOLE_MODES else None)
        picture.save(file, name, lossless=True, exact=True)
    except (KeyError, TypeError, OSError) as error:
        raise ValueError(f"{name} cannot hold these samples") from error
