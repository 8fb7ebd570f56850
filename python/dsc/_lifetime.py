# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a block that is written in Python alive for as long as a flowgraph holds it.

GNU Radio holds only its C++ half, and would go on calling the Python half once that was freed.
"""

import gc
import weakref
from typing import Any

from . import _native

_KEPT: list[Any] = []
_RELEASED: list["weakref.ref[Any]"] = []


def _around_collection(phase: str, about: dict[str, int]) -> None:
    """A full collection may take those that no flowgraph holds. The ones that survive it still have
    a name, and may yet be connected."""
    if about["generation"] < 2:
        return
    if phase == "start":
        for block in list(_KEPT):
            if not _native.is_connected(block.to_basic_block()):
                _KEPT.remove(block)
                _RELEASED.append(weakref.ref(block))
    else:
        _KEPT.extend(filter(lambda block: block is not None, (each() for each in _RELEASED)))
        _RELEASED.clear()


def keep_while_connected(block: Any) -> None:
    """For a block that users make. It must hold its own inner blocks by name."""
    if _around_collection not in gc.callbacks:
        gc.callbacks.append(_around_collection)
    _KEPT.append(block)
