"""What the commands know of each scheme that a link can use."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .. import _native
from .._workbench.schemes import incremental_code


@dataclass(frozen=True)
class LinkScheme:
    label: str
    own_options: tuple[str, ...]
    slowness: int  # of its decoder, against DSTTCM's
    fixed_code: Callable[[Any], _native.code]  # of the parsed options


LINK_SCHEMES = {
    "dsttcm": LinkScheme(
        "adaptive DSTTCM",
        ("unpunctured", "generators", "paper_modes", "thresholds", "save_thresholds"), 1,
        lambda given: _native.dsttcm_code(given.mode or 1, given.frame_bits, not given.unpunctured,
                                          given.generators)),
    "incremental": LinkScheme(
        "incremental", ("modulation", "frame_symbols", "hint"), 4,
        lambda given: incremental_code(given.mode, given.frame_bits, given.frame_symbols,
                                       given.modulation, given.hint)),
}
MODULATIONS = ("bpsk", "qpsk", "8psk", "16qam", "32qam", "64qam")
