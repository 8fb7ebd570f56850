# SPDX-License-Identifier: GPL-3.0-or-later
"""What an offer says of a file of samples, so that the receiver can write the same kind of file.

The notes are a JSON object. They come from the air, so nothing in them is trusted.
"""

import json
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import astuple, replace
from typing import Any

import numpy as np
from PIL import Image

from .samples import MOST_SAMPLES, Samples
from .words import (LATTICE_TYPES, LEVEL_TYPE, PICTURE_BITS, SIGNAL_BITS, TYPES, WORD_TYPES,
                    Lattice, WordFormat)

LONGEST_NOTES = 255
MOST_DIMENSIONS = 32  # NumPy's
WHOLE_MODES = {"L", "LA", "RGB", "RGBA", "CMYK"}
# The traits that decide whether a format can hold the samples. The others go in the preface.
NOTED_TRAITS = ("white", "depth")
WORD_FIELDS = ("sample_type", "least", "shift", "bits")


def _whole(low: int, end: int) -> Callable[[Any], bool]:
    return lambda value: type(value) is int and low <= value < end


def _real(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < 40_000


def _list_of(test: Callable[[Any], bool], *lengths: int) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, list) and len(value) in lengths and all(map(test, value))


_level = _whole(0, 1 << 16)
TRAITS: dict[str, Callable[[Any], bool]] = {
    "orientation": _whole(1, 9), "gamma": _real, "srgb": _whole(0, 4), "white": _whole(1, 1 << 16),
    "chromaticity": _list_of(_real, 8), "resolution": _list_of(_real, 2),
    "transparent_colour": lambda value: _level(value) or _list_of(_level, 3)(value),
    "colour_profile": lambda value: isinstance(value, str),
    "depth": _whole(24, 25), "channel_mask": _whole(0, 1 << 32),
}


def to_notes(fields: dict[str, Any]) -> bytes:
    return json.dumps({key: value for key, value in fields.items() if value not in (None, 0, {})},
                      separators=(",", ":")).encode()


def from_notes(notes: bytes) -> dict[str, Any]:
    try:
        parsed = json.loads(notes)
    except (ValueError, RecursionError):
        return {}
    return parsed if isinstance(parsed, dict) else {}


def describe(samples: Samples) -> dict[str, Any]:
    """Enough for a receiver to tell whether it can write them in the format that it is asked for.
    """
    return {"format": samples.suffix, "shape": samples.array.shape, "rate": samples.rate,
            "mode": samples.picture.mode if samples.picture else None,
            "traits": {name: samples.traits[name] for name in NOTED_TRAITS
                       if name in samples.traits}}


def pack_samples(samples: Samples, sent: Samples, lost: tuple[str, ...] = ()
                 ) -> tuple[WordFormat, bytes]:
    """The format of the words of `sent`, which are the samples without any pauses, and the notes,
    with as many of the names in `lost` as fit."""
    words = WordFormat.of(sent, SIGNAL_BITS if samples.is_signal else PICTURE_BITS)
    is_plain = words == WordFormat(words.grid, words.sample_type, widest=words.widest,
                                   lattice=words.lattice)
    fields = {**describe(samples), "lattice": words.lattice and astuple(words.lattice),
              "pauses": int(sent is not samples),
              "words": None if is_plain else [*words.grid, *map(vars(words).get, WORD_FIELDS)]}
    for count in range(len(lost), -1, -1):
        names = [*lost[:count], *[f"{len(lost) - count} more things"] * (count < len(lost))]
        if len(notes := to_notes({**fields, "lost": ", ".join(names) or None})) <= LONGEST_NOTES:
            break
    return words, notes


def check_quantisable(samples: Samples) -> None:
    if samples.array.dtype.name not in WORD_TYPES:
        raise ValueError("--max-error is for whole samples of 8 or 16 bits, and these are "
                         f"{samples.array.dtype.name}")
    if "transparent_colour" in samples.traits:
        raise ValueError("--max-error would change which pixels have the transparent colour")


def _known_traits(told: Any) -> dict[str, Any]:
    return {name: told[name] for name, is_valid in TRAITS.items()
            if isinstance(told, dict) and name in told and is_valid(told[name])}


def _word_format(told: Any, plain: WordFormat) -> WordFormat:
    if told is None:
        return plain
    count, bits = _whole(1, 1 << 32), _whole(0, 65)
    tests = (count, count, count, TYPES.__contains__, _whole(0, 1 << 64), _whole(0, 64), bits)
    if isinstance(told, list) and len(told) == len(tests) and all(
            test(value) for test, value in zip(tests, told)):
        words = WordFormat((told[0], told[1], told[2]), *told[3:])
        words = replace(words, widest=plain.widest)
        with suppress(ValueError):
            if words.layout() == plain.layout():
                return words
    raise ValueError("its notes do not describe its samples")


def _with_lattice(told: Any, words: WordFormat) -> WordFormat:
    if told is None:
        return words
    if not (isinstance(told, list) and len(told) == 3 and told[0] in LATTICE_TYPES and
            all(type(value) is float for value in told[1:]) and words.sample_type == LEVEL_TYPE):
        raise ValueError("its notes do not describe its samples")
    return replace(words, lattice=Lattice(*told))


def _is_shape(value: Any) -> bool:
    return (_list_of(_whole(1, 1 << 32), *range(MOST_DIMENSIONS + 1))(value) and
            math.prod(value) <= MOST_SAMPLES)


def _blank(told: dict[str, Any], sample_type: str, shape: Any) -> Samples:
    """Zeros that take no memory. Most of the notes that do not fit are ignored."""
    samples = Samples(np.broadcast_to(np.zeros((), sample_type), shape),
                      traits=_known_traits(told.get("traits")))
    if isinstance(told.get("format"), str):
        samples = replace(samples, suffix=told["format"])
    if _whole(1, 1 << 31)(told.get("rate")) and len(shape) in (1, 2):
        samples = replace(samples, rate=told["rate"])
    if isinstance(told.get("mode"), str):
        mode = told["mode"] if told["mode"] in WHOLE_MODES else "I"
        samples = replace(samples, picture=Image.new(mode, (1, 1)))
    return samples


def blank_of_file(told: dict[str, Any]) -> Samples | None:
    """Like the samples in a file that comes byte for byte, if its sender could read them."""
    is_told = told.get("type") in TYPES and _is_shape(told.get("shape"))
    return _blank(told, told["type"], told["shape"]) if is_told else None


def blank_samples(notes: bytes, grid: tuple[int, int, int], word_type: str,
                  is_signal: bool = False) -> tuple[WordFormat, Samples]:
    told = from_notes(notes)
    widest = SIGNAL_BITS if is_signal else PICTURE_BITS
    words = _word_format(told.get("words"), WordFormat(grid, word_type, widest=widest))
    words = _with_lattice(told.get("lattice"), words)
    shape: Any = told.get("shape")
    if is_signal and told.get("pauses") and _is_shape(shape):
        blank = _blank(told, words.own_type, shape)
        if not blank.is_signal or blank.grid()[2] != words.grid[2]:
            raise ValueError("its notes do not describe its samples")
        return words, blank
    if not (_is_shape(shape) and math.prod(shape) == math.prod(words.grid)):
        shape = words.grid[:2] if words.grid[2] == 1 else words.grid
    return words, _blank(told, words.own_type, shape)


def unpack_samples(array: Any, blank: Samples, more_traits: Any) -> Samples:
    traits = {**blank.traits, **_known_traits(more_traits)}
    if "white" in traits and array.dtype.kind == "u":  # a quantiser's last bin may reach past it
        array = np.minimum(array, min(traits["white"], np.iinfo(array.dtype).max))
    return replace(blank, array=array.reshape(blank.array.shape), traits=traits)
