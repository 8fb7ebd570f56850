# SPDX-License-Identifier: GPL-3.0-or-later
"""Why frames that were sent once did not decode."""

import math
import statistics
from typing import Any

from .. import _native

AWGN, UNRELATED = 0, -1  # places in the threshold table
# Above Shannon's limit for its rate, where the incremental code needs no side information.
INCREMENTAL_GAP_DB = 3


def _snr_without_side(frame: dict[str, Any], frame_bits: int) -> float:
    """That which the frame's rate needs, if it is not punctured."""
    if frame["scheme"] == "dsttcm":
        return float(_native.thresholds()._entries()[1][AWGN][3 + frame["mode"]][UNRELATED])
    rate = frame_bits / frame["symbols"]
    return INCREMENTAL_GAP_DB + 10 * math.log10(2 ** rate - 1) if rate < frame["mode"] else math.inf


def explain(lost: list[dict[str, Any]], frame_bits: int, has_side: bool) -> str:
    """Of the tags of frames that were lost."""
    heard = [frame for frame in lost if frame["attempts"] and not frame["erased_symbols"]]
    if 2 * len(heard) <= len(lost):
        return ("The channel lost them: their bursts were missed or cut short. Raise the gain, or "
                "lower the rate if the radio overflowed.")
    snr_db = statistics.median(frame["snr_db"] for frame in heard)
    needed = _snr_without_side(heard[0], frame_bits)
    if snr_db < needed < math.inf:
        return (f"The channel was too poor: {snr_db:.1f} dB, where this rate needs {needed:.1f} dB "
                "unless the side information is close. Raise the gain, or send in a lower --mode.")
    if heard[0]["scheme"] == "dsttcm" and not heard[0]["punctured"]:
        return (f"The channel was too poor, although it averaged {snr_db:.1f} dB: it faded, or "
                "something interfered. Send in a lower --mode, or use send and receive.")
    side = "The side information was too poor" if has_side else "Side information was missing"
    cure = "--unpunctured" if heard[0]["punctured"] else "--hint 0.5 or a lower --mode"
    return (f"{side} for this mode; the channel was good enough, at {snr_db:.1f} dB. Give a closer "
            f"--side, or have tx use {cure}.")
