# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands know of each scheme that a link can use."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from .. import _native
from .._codes import MAKERS, CodeMaker
from .._workbench.schemes import dsttcm_code, incremental_code


@dataclass(frozen=True)
class LinkScheme:
    label: str
    own_options: tuple[str, ...]  # which imply it
    fixed_code: Callable[[Any], _native.code]  # of the parsed options
    for_any_side: dict[str, Any]  # the options with which it needs no side information
    other_options: tuple[str, ...] = ()  # another scheme's, which it takes if it is named


def _single_mode(maker: CodeMaker, given: Any) -> _native.code:
    return maker(given.frame_bits)


RATE_OPTIONS = ("modulation", "frame_symbols", "hint")
BURST_SCHEMES = ("dsttcm", "incremental")  # those that a header of air format 1 can name
LINK_SCHEMES = {
    "dsttcm": LinkScheme(
        "adaptive DSTTCM",
        ("unpunctured", "generators", "paper_modes", "thresholds", "save_thresholds"),
        lambda given: dsttcm_code(given.mode, given.unpunctured, given.generators, given.frame_bits,
                                  given.frame_symbols, given.modulation, given.hint),
        {"unpunctured": True}, RATE_OPTIONS),
    "incremental": LinkScheme(
        "incremental", RATE_OPTIONS,
        lambda given: incremental_code(given.mode, given.frame_bits, given.frame_symbols,
                                       given.modulation, given.hint),
        {"hint": 0.5}),
    **{name: LinkScheme(f"{name}, with Chase combining", (), partial(_single_mode, maker), {})
       for name, maker in MAKERS.items()},
}
# In the order of the incremental link's modes, from 1.
UNIFORM_MODULATIONS = ("bpsk", "qpsk", "8psk", "16qam", "32qam", "64qam", "256qam", "1024qam")
MODULATIONS = (*UNIFORM_MODULATIONS, "shaped-16qam", "shaped-64qam", "shaped-256qam",
               "shaped-1024qam")
LONGEST_PAYLOAD = 65535 * 16


def check_frame_symbols(code: _native.code) -> None:
    """A burst's header, and a receiver that combines transmissions, have room for no more."""
    most = min(8 * code.frame_bits(), LONGEST_PAYLOAD)
    if code.frame_symbols() > most:
        raise ValueError(f"--frame-symbols may be at most {most} here: 8 symbols a bit, and "
                         f"{LONGEST_PAYLOAD} in all")
