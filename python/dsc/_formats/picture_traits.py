# SPDX-License-Identifier: GPL-3.0-or-later
"""What decides how a picture looks besides its samples, to and from Pillow."""

import base64
import struct
from collections.abc import Mapping
from typing import Any

from PIL import Image, PngImagePlugin, TiffTags

ORIENTATION, SAMPLE_FORMAT, COLOUR_PROFILE = 274, 339, 34675  # tags of TIFF and EXIF
# A TIFF's tags that say where its samples lie and how they are compressed, and what they are.
STORAGE_TAGS = {259, 266, 273, 278, 279, 284, 317, 322, 323, 324, 325, 347}
SAMPLE_TAGS = {256, 257, 258, 262, 277, 320, 338, SAMPLE_FORMAT}
PNG_UNIT = 100_000
CARRIED_CHUNKS = {b"IHDR", b"PLTE", b"IDAT", b"IEND", b"tRNS", b"iCCP", b"gAMA", b"cHRM", b"sRGB",
                  b"pHYs", b"eXIf"}
# Pillow widens these samples to 8 bits, but not the one that is transparent.
KEY_SCALES = {"1": 255, "L;2": 85, "L;4": 17}


def _has_own_exif(picture: Any) -> bool:
    """Pillow turns a TIFF upright as it loads, and shows its plain fields as EXIF."""
    return bool(picture.format != "TIFF")


def is_signed_tiff(picture: Any) -> bool:
    return 2 in picture.tag_v2.get(SAMPLE_FORMAT, ())


def name_tags(tags: set[int]) -> list[str]:
    return [f"the tag {TiffTags.TAGS.get(tag, tag)}" for tag in sorted(tags)]


def traits_of(picture: Any, raw_mode: str) -> dict[str, Any]:
    info = picture.info
    traits = {name: info[name] for name in ("gamma", "srgb") if name in info}
    if "chromaticity" in info:
        traits["chromaticity"] = list(info["chromaticity"])
    if info.get("icc_profile"):
        traits["colour_profile"] = base64.b64encode(info["icc_profile"]).decode()
    if "transparency" in info and picture.mode not in ("P", "PA"):
        key = info["transparency"]
        if raw_mode in KEY_SCALES:
            key = min(key * KEY_SCALES[raw_mode], 255)
        traits["transparent_colour"] = list(key) if isinstance(key, tuple) else key
    if picture.format != "TIFF" and all(info.get("dpi", [0])):
        traits["resolution"] = [round(float(each), 2) for each in info["dpi"]]
    if _has_own_exif(picture) and picture.getexif().get(ORIENTATION) in range(2, 9):
        traits["orientation"] = int(picture.getexif()[ORIENTATION])
    return traits


def extras_of(picture: Any, chunk_names: set[bytes], tiff_tags: set[int]) -> tuple[str, ...]:
    has_exif = _has_own_exif(picture) and picture.getexif().keys() - {ORIENTATION}
    return (*["EXIF data"] * bool(has_exif),
            *(f"its {name}" for name in ("comment", "xmp", "photoshop") if name in picture.info),
            *["its other pictures"] * (picture.format == "MPO"),
            *name_tags(tiff_tags - STORAGE_TAGS - SAMPLE_TAGS - {COLOUR_PROFILE}),
            *(f"the chunk {name.decode()!r}" for name in sorted(chunk_names - CARRIED_CHUNKS)))


def saving_options(traits: Mapping[str, Any], format_name: str) -> dict[str, Any]:
    """A format takes no notice of those that it cannot hold."""
    chunks = PngImagePlugin.PngInfo()
    options: dict[str, Any] = {"pnginfo": chunks}
    if "gamma" in traits:
        chunks.add(b"gAMA", struct.pack(">I", round(PNG_UNIT * traits["gamma"])))
    if "chromaticity" in traits:
        chunks.add(b"cHRM", struct.pack(">8I", *(round(PNG_UNIT * each)
                                                 for each in traits["chromaticity"])))
    if "srgb" in traits:
        chunks.add(b"sRGB", bytes([traits["srgb"]]))
    if "colour_profile" in traits:
        options["icc_profile"] = base64.b64decode(traits["colour_profile"])
    if "resolution" in traits:
        options["dpi"] = tuple(traits["resolution"])
    if "transparent_colour" in traits and format_name == "PNG":
        key = traits["transparent_colour"]
        options["transparency"] = tuple(key) if isinstance(key, list) else key
    if "orientation" in traits and format_name != "TIFF":
        exif = Image.Exif()
        exif[ORIENTATION] = traits["orientation"]
        options["exif"] = exif.tobytes()
    return options
