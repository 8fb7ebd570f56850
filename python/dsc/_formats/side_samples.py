# SPDX-License-Identifier: GPL-3.0-or-later
"""Side information that is nearly of the source's kind, made exactly so."""

from typing import Any

import numpy as np

from .samples import Samples

# Beyond this, a picture or an array is more likely the wrong file than a crop of the right one.
LARGEST_MISFIT = 1.25
LUMA = (0.299, 0.587, 0.114)  # ITU-R BT.601


def _with_channels(side: Any, count: int) -> Any:
    """Between grey and colour, with alpha or without. Both have three axes."""
    held = side.shape[2]
    colour = side[..., :1 if held < 3 else 3]
    if count < 3 <= held:
        colour = np.rint(colour @ LUMA).astype(side.dtype)[..., None]
    colour = np.broadcast_to(colour, (*side.shape[:2], 1 if count < 3 else 3))
    if count % 2:
        return colour
    opaque = np.full_like(side[..., :1], np.iinfo(side.dtype).max)
    return np.concatenate([colour, opaque if held % 2 else side[..., -1:]], 2)


def _fit_picture(side: Any, like: Any) -> Any:
    if side.dtype != like.dtype or side.dtype.kind not in "iu" or like.ndim not in (2, 3):
        return side
    held, count = np.atleast_3d(side), np.atleast_3d(like).shape[2]
    if held.shape[2] == count or count > 4:
        return side
    return _with_channels(held, count).reshape(*side.shape[:2], *like.shape[2:])


def _full_scale(dtype: Any) -> tuple[float, float]:
    """Of sound: the value of silence, and the step from there to the loudest."""
    half = 2.0 ** (8 * dtype.itemsize - 1)
    return (half if dtype.kind == "u" else 0), (1 if dtype.kind == "f" else half)


def _fit_sound(side: Any, like: Any) -> Any:
    if side.dtype != like.dtype:
        (zero, scale), (new_zero, new_scale) = _full_scale(side.dtype), _full_scale(like.dtype)
        side = (side - zero) * (new_scale / scale) + new_zero
    if side.shape[1:] != like.shape[1:] and like.ndim in (1, 2):
        mono = side.reshape(len(side), -1).mean(1)
        side = mono if like.ndim == 1 else np.repeat(mono[:, None], like.shape[1], 1)
    return side


def _as_type(side: Any, dtype: Any) -> Any:
    with np.errstate(all="ignore"):
        if dtype.kind in "iu" and side.dtype != dtype:
            limits = np.iinfo(dtype)
            side = np.clip(np.rint(np.nan_to_num(side.astype(float))), limits.min, limits.max)
        return side.astype(dtype, copy=False)


def fit_side(side: Samples, like: Samples) -> Any:
    """An array of the shape and type of `like`. Both start at the same sample."""
    array, wanted = side.array, like.array
    is_sound, are_pictures = side.rate and like.rate, side.picture and like.picture
    if is_sound or are_pictures:
        array = (_fit_sound if is_sound else _fit_picture)(array, wanted)
    # Sound, or a row, of any length still lines up from its start.
    sizes = list(zip(array.shape, wanted.shape))[1 if is_sound or wanted.ndim == 1 else 0:]
    if (array.ndim != wanted.ndim or (are_pictures and array.dtype != wanted.dtype) or
            any(max(pair) > LARGEST_MISFIT * min(pair) for pair in sizes)):
        raise ValueError(f"is {side.describe()}, but the source is {like.describe()}")
    array = _as_type(array[tuple(map(slice, wanted.shape))], wanted.dtype)
    missing = [(0, length - held) for length, held in zip(wanted.shape, array.shape)]
    return np.pad(array, missing, "edge") if missing else array
