"""What an offer says of a file of samples, so that the receiver can write the same kind of file.

The notes are a JSON object. They come from the air, so nothing in them is trusted.
"""

import json
import math
from dataclasses import replace
from typing import Any

import numpy as np
from PIL import Image

from .pictures import WHOLE_MODES
from .sample_files import Samples

MOST_DIMENSIONS = 32  # NumPy's
WAV_RATE_LIMIT = 1 << 32  # in bytes per second


def notes_of(samples: Samples) -> bytes:
    notes = {"format": samples.suffix, "shape": samples.array.shape, "rate": samples.rate,
             "mode": samples.picture.mode if samples.picture else None}
    return json.dumps({key: value for key, value in notes.items() if value is not None},
                      separators=(",", ":")).encode()


def _is_shape_of(shape: Any, size: int) -> bool:
    return (isinstance(shape, list) and len(shape) <= MOST_DIMENSIONS and
            all(type(length) is int and length > 0 for length in shape) and
            math.prod(shape) == size)


def _parse(notes: bytes) -> dict[str, Any]:
    try:
        parsed = json.loads(notes)
    except (ValueError, RecursionError):
        return {}
    return parsed if isinstance(parsed, dict) else {}


def blank_samples(notes: bytes, shape: tuple[int, ...], sample_type: str) -> Samples:
    """Zeros that take no memory, as the notes describe them. Notes that do not fit are ignored."""
    told = _parse(notes)
    if _is_shape_of(told.get("shape"), math.prod(shape)):
        shape = tuple(told["shape"])
    elif shape[-1] == 1:
        shape = shape[:-1]
    samples = Samples(np.broadcast_to(np.zeros((), sample_type), shape))
    if isinstance(told.get("format"), str):
        samples = replace(samples, suffix=told["format"])
    if (type(told.get("rate")) is int and len(shape) in (1, 2) and
            0 < told["rate"] * samples.array[:1].nbytes < WAV_RATE_LIMIT):
        samples = replace(samples, rate=told["rate"])
    if isinstance(told.get("mode"), str) and told["mode"] in WHOLE_MODES:
        samples = replace(samples, picture=Image.new(told["mode"], (1, 1)))
    return samples
