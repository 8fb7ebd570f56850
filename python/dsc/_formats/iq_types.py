# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF's types of complex samples, as bytes and as complex floats whose full scale is 1."""

from typing import Any

import numpy as np

SIZES = {"f64": "f8", "f32": "f4", "i32": "i4", "i16": "i2", "u32": "u4", "u16": "u2"}
PARTS = {**{f"c{name}_{order}": sign + code for name, code in SIZES.items()
            for order, sign in (("le", "<"), ("be", ">"))}, "ci8": "i1", "cu8": "u1"}
OTHER_NAMES = {**{f"c{name}": f"c{name}_le" for name in SIZES}, "fc32": "cf32_le",
               "fc64": "cf64_le", "cfile": "cf32_le", "cs16": "ci16_le", "sc16": "ci16_le",
               "cs8": "ci8", "sc8": "ci8", "ci8_le": "ci8", "cu8_le": "cu8"}


def datatype_named(name: object) -> str | None:
    found = OTHER_NAMES.get(name, name) if isinstance(name, str) else None
    return found if found in PARTS else None


def sample_size(datatype: str) -> int:
    return 2 * int(np.dtype(PARTS[datatype]).itemsize)


def is_integer(datatype: str) -> bool:
    return datatype[1] != "f"


def _middle_and_reach(dtype: Any) -> tuple[int, int]:
    limits = np.iinfo(dtype)
    middle = (int(limits.min) + int(limits.max) + 1) // 2
    return middle, int(limits.max) - middle


def from_bytes(data: bytes, datatype: str) -> Any:
    """Leaves out a last sample that is not whole."""
    parts: Any = np.frombuffer(data, PARTS[datatype], 2 * (len(data) // sample_size(datatype)))
    if is_integer(datatype):
        middle, reach = _middle_and_reach(parts.dtype)
        parts = (parts.astype(np.float64 if parts.itemsize > 2 else np.float32) - middle) / reach
    with np.errstate(all="ignore"):  # what is too large becomes infinite, and is counted as bad
        return parts.astype(np.float32, copy=False).view(np.complex64)


def to_bytes(samples: Any, datatype: str) -> bytes:
    parts = samples.view(np.float32)
    if is_integer(datatype):
        middle, reach = _middle_and_reach(PARTS[datatype])
        parts = np.rint(parts.astype(np.float64) * reach) + middle
    return bytes(parts.astype(PARTS[datatype]).tobytes())
