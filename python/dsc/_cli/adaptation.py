# SPDX-License-Identifier: GPL-3.0-or-later
"""The options for how a receiver chooses what to ask for, and for its way back to the sender."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from .. import _native
from .._formats.thresholds import load_thresholds
from .._workbench.schemes import LEAST_HINT
from . import options

MODE_HELP = "source bits per symbol, 1 to 4, for every frame (default: adapt)"
USUAL_PATIENCE = 1000


def add_policy(parser: ArgumentParser, usual: str = "airtime") -> Any:
    group = parser.add_argument_group("adaptation")
    group.add_argument("--policy", choices=["goodput", "airtime", "first-try", "paper"],
                       default=usual, help="least time, least airtime, fewest retransmissions, or "
                                           f"the paper's (default: {usual})")
    return add_selection(group)


def add_selection(group: Any) -> Any:
    group.add_argument("--margin", type=options.number(-20, 20), metavar="DB",
                       help="above the thresholds (default: 1 for the paper's policy, else 0)")
    group.add_argument("--paper-modes", action="store_true",
                       help="use only the paper's four punctured modes")
    group.add_argument("--thresholds", type=Path, metavar="FILE", help="a threshold table to use")
    return group


def add_feedback(group: Any, usual_patience: str = str(USUAL_PATIENCE)) -> None:
    group.add_argument("--feedback-loss", type=options.number(0, 1), default=0, metavar="P",
                       help="the chance that a message to the sender is lost (default: 0)")
    group.add_argument("--feedback-delay", type=options.integer(0, 64), default=0,
                       metavar="FRAMES", help="by which each is late (default: 0)")
    group.add_argument("--patience", type=options.integer(1, 10**9), metavar="N",
                       help="give up after N fruitless transmissions in a row "
                            f"(default: {usual_patience})")


def is_fixed(arguments: Namespace) -> bool:
    return bool(options.first_given(arguments, ("mode", "frame_symbols")))


def _selection(arguments: Namespace) -> dict[str, Any]:
    # A table calls for the paper's modes, which alone have thresholds to save, and an oracle.
    needs_modes = options.first_given(arguments, ("save_thresholds", "oracle"))
    usual = _native.thresholds() if needs_modes else None
    return {"policy": arguments.policy, "margin_db": arguments.margin,
            "thresholds": load_thresholds(arguments.thresholds) if arguments.thresholds else usual}


def for_station(arguments: Namespace) -> Any:
    """For a receiver of the two-way link. It asks for the scheme that the options imply."""
    given: dict[str, Any] = {**dict.fromkeys(("modulation", "frame_symbols", "hint", "patience")),
                             **vars(arguments)}
    if not is_fixed(arguments):
        if flag := options.first_given(arguments, ("unpunctured", "hint")):
            raise ValueError(f"{flag} needs --mode")
    elif arguments.policy not in ("goodput", "airtime") or options.first_given(
            arguments, ("margin", "paper_modes", "thresholds", "save_thresholds")):
        raise ValueError("the options for adaptation do not go with --mode")
    return _native.adaptation(
        options.implied_scheme(arguments), given["modulation"], **_selection(arguments),
        paper_modes=arguments.paper_modes, mode=arguments.mode or 0,
        unpunctured=arguments.unpunctured, frame_symbols=given["frame_symbols"] or 0,
        hint=0 if given["hint"] is None else max(given["hint"], LEAST_HINT),
        patience=given["patience"] or 0)


def for_simulation(arguments: Namespace) -> dict[str, Any]:
    """Keywords for simulate_link(), in which the sender leads."""
    return {**_selection(arguments), "frame_bits": arguments.frame_bits,
            "unpunctured": not arguments.paper_modes, "feedback_loss": arguments.feedback_loss,
            "feedback_delay": arguments.feedback_delay,
            "patience": arguments.patience or USUAL_PATIENCE}
