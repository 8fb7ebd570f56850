# SPDX-License-Identifier: GPL-3.0-or-later
"""What `transfer` sets up from its options, for one sender or several."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import _native
from .._formats.files import open_input
from .._formats.thresholds import load_thresholds
from .._link.content import Content
from .._link.link_schemes import LINK_SCHEMES, RATE_OPTIONS, check_frame_symbols
from .._link.ordinary import estimate_symbols, ordinary_forms
from .._link.simulated import Air, IdealAir, simulate
from .._link.store import MemoryStore
from . import adaptation, air_options, options
from .link_report import ProgressLine, Report


def _air_from(arguments: Namespace) -> Air:
    snr_db = max(arguments.snrs)
    if arguments.ideal and (flags := air_options.flags_given(arguments)):
        raise ValueError(f"{flags[0]} does not go with --ideal, which has no radios")
    air = (IdealAir(options.channel_from(arguments, snr_db)) if arguments.ideal else
           air_options.air_from(arguments, snr_db))
    return with_feedback(air, arguments)


def with_feedback(air: Air, arguments: Namespace) -> Air:
    # A frame's time is that of the usual one at a source bit on each symbol.
    return replace(air, feedback=(arguments.feedback_loss,
                                  arguments.feedback_delay * options.USUAL_FRAME_BITS))


class Simulation:
    def __init__(self, arguments: Namespace) -> None:
        self._arguments, self.line = arguments, ProgressLine(None)
        self.air = _air_from(arguments)
        self._plainly = {"timeout": arguments.timeout, "watch": self.line.show,
                         "key": arguments.key, **options.decoder_from(arguments)}
        # Keywords for simulate() and simulate_access_point().
        self.running = {**self._plainly, "adaptation": adaptation.for_station(arguments)}
        self.fixed_code: str | None = None
        if adaptation.is_fixed(arguments):
            arguments.frame_bits = arguments.frame_bits or options.USUAL_FRAME_BITS
            scheme = options.implied_scheme(arguments) or ""
            code = LINK_SCHEMES[scheme].fixed_code(arguments)
            check_frame_symbols(code)
            is_topped_up = scheme == "incremental" or options.first_given(arguments, RATE_OPTIONS)
            self.fixed_code = (f"{scheme}, {code.frame_symbols()} symbols at first"
                               if is_topped_up else code.name())

    def first_table(self) -> Any:
        given = self._arguments.thresholds
        return load_thresholds(given) if given else _native.thresholds()

    def compare(self, report: Report, path: Path, content: Content, air: Air) -> None:
        """Sends the smallest ordinary form, unless the file is long, and scales the others to it.
        """
        with open_input(path) as file:
            forms = ordinary_forms(file, content.samples)
        report.ordinary = estimate_symbols(forms, report.progress)
        key = min(forms, key=lambda key: forms[key].size)
        if self._arguments.no_compare or (data := forms[key].data) is None:
            return
        plain = Content.of_bytes(content.name, data)
        self.line.label = "For comparison, the ordinary way: "
        sent = simulate(plain, plain.offer(), MemoryStore(), air, **self._plainly)
        if sent["succeeded"]:
            carrying = sent["air_symbols"] - sent["connecting_symbols"]
            rate = sent["source_bits"] / max(carrying, 1)
            report.ordinary = {**estimate_symbols(forms, {**sent, "plain_rate": rate}),
                               key: sent["air_symbols"]}
            report.measured = key

    def heading(self) -> tuple[str, ...]:
        given = self._arguments
        return (f"Channel:   {air_options.describe(self.air, given, given.snrs)}",)

    def settings(self, wall_seconds: float) -> dict[str, Any]:
        """Keys for the JSON."""
        given = self._arguments
        return {**{key: value for key, value in self.air.channel.items() if key != "snr_db"},
                "ideal": given.ideal, "receiver_is_given": ["gains"] * given.ideal,
                "side_bits": 8 * given.side.stat().st_size if given.side else 0,
                "wall_seconds": wall_seconds, "fixed_point": given.fixed_point,
                "kernel": _native.kernel_name()}
