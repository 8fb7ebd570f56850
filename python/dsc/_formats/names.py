# SPDX-License-Identifier: GPL-3.0-or-later
"""Which format a file is in, and which one an output's name asks for."""

import warnings
from contextlib import suppress
from pathlib import PurePath
from typing import BinaryIO

from PIL import Image

from . import sound, y4m
from .pictures import PILLOW_ERRORS, format_of, suffix_of

RAW_SUFFIXES = (".raw", ".bin", ".pcm", ".dat")
NPY_MAGIC = b"\x93NUMPY"
RECOGNISED = (".npy", ".y4m", *sound.FORMATS)
# Formats that a user may hope for, and that are not written here.
UNWRITTEN = (".mp3", ".ogg", ".opus", ".m4a", ".aac", ".aiff", ".mp4", ".mkv", ".avi", ".mov",
             ".webm", ".yuv", ".svg", ".jxl", ".heic", ".avif", ".npz", ".mat", ".csv", ".tsv",
             ".txt", ".json")


def format_named(suffix: str | None) -> str | None:
    """Equal for the suffixes of one format, such as .tif and .tiff."""
    return format_of(suffix or "") or (suffix if suffix in (".raw", *RECOGNISED, *UNWRITTEN)
                                       else None)


def suffix_by_content(file: BinaryIO) -> str | None:
    """Of a picture, sound, array or video, from its first bytes."""
    file.seek(0)
    magic = file.read(12)
    if magic.startswith((NPY_MAGIC, y4m.MAGIC)):
        return ".npy" if magic.startswith(NPY_MAGIC) else ".y4m"
    if sound.is_sound(magic):
        return ".flac" if magic.startswith(b"fLaC") else ".wav"
    with suppress(ValueError, *PILLOW_ERRORS), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return suffix_of(Image.open(file))
        except Image.DecompressionBombError:
            return ".pgm" if magic.startswith(b"P") else ".png" if b"PNG" in magic else ".tiff"
    return None


def _would_be_recognised(suffix: str) -> bool:
    return suffix in RECOGNISED or format_of(suffix) in Image.OPEN.keys() & Image.SAVE.keys()


def asks_for_another_format(out: PurePath, sent_name: str, own: str | None) -> bool:
    """`own` is the suffix of the content's format, or None if it is in none that is known.

    Content may keep the format of the name that it was sent under, even if that name is wrong. And
    unknown content that came without one may be called anything.
    """
    asked, sent = out.suffix.lower(), PurePath(sent_name).suffix.lower()
    if format_named(asked) in (None, format_named(own), format_named(sent)):
        return False
    if own is None:
        return bool(sent) and _would_be_recognised(asked)
    return not (asked in RAW_SUFFIXES and sent in RAW_SUFFIXES)
