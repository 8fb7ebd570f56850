"""How far a station has come."""

import math
from typing import Any

from .._formats.files import cause_of

# Of a station whose radio never came up.
NO_PROGRESS: dict[str, Any] = {
    "succeeded": False, "has_bad_input": False, "fell_back": False, "snr_db": None,
    **dict.fromkeys(("source_bits", "frames", "frames_done", "forward_symbols", "return_symbols",
                     "air_symbols", "bursts", "seconds", "backoff_db", "model_bits", "pictures",
                     "dropped", "delay"), 0)}


def progress_of(station: Any) -> dict[str, Any]:
    """With None for what is not known yet, and with the host's reason for a failure."""
    progress: dict[str, Any] = {
        key: None if isinstance(value, float) and math.isnan(value) else value
        for key, value in station.progress().items()}
    if station.error and progress["cause"]:
        progress["cause"] += f": {cause_of(station.error)}"
    progress["has_bad_input"] = bool(station.error) and station.is_sender
    progress["air_symbols"] = progress["forward_symbols"] + progress["return_symbols"]
    return progress
