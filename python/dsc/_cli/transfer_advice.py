# SPDX-License-Identifier: GPL-3.0-or-later
"""What else a user of plain `transfer` could have done, and what it would have taken."""

import math
from argparse import Namespace

from .. import _native
from .._formats.files import open_input
from .._formats.sample_files import samples_in
from .._formats.samples import Samples
from .._link.ideal import Delivery
from .._link.ordinary import ordinary_forms
from .._link.side_report import SideReport
from . import options

TRIAL_FRAMES = 6
MUCH_BETTER = 0.7


def _incremental_rate(arguments: Namespace, crossover: float) -> float:
    """Source bits for each symbol, from a few simulated frames on the same channel."""
    channel = _native.channel_settings(**options.channel_from(arguments, arguments.snr))
    tally = _native.simulate_link(channel, crossover, TRIAL_FRAMES, False, scheme="incremental",
                                  modulation=None, **options.usual_adaptation())
    return float(tally.frames_delivered * options.USUAL_FRAME_BITS / sum(tally.symbols))


def ordinary_symbols(arguments: Namespace, samples: Samples | None) -> dict[str, int]:
    rate = _incremental_rate(arguments, 0.5)
    with open_input(arguments.file) as file:
        forms = ordinary_forms(file, samples)
    return {key: math.ceil(8 * form.size / rate) for key, form in forms.items() if rate}


def advice(arguments: Namespace, delivery: Delivery, ordinary: dict[str, int]) -> list[str]:
    """After an adaptive transfer that succeeded."""
    notes, enough = [], MUCH_BETTER * delivery.channel_symbols
    if arguments.side and arguments.model == "bits":
        with open_input(arguments.file) as file:
            side = SideReport.of(file, arguments.side)
        notes += side.notes(has_helped=True)
        if side.crossover is not None and not arguments.scheme:
            rate = _incremental_rate(arguments, side.crossover)
            if delivery.source_bits < enough * rate:
                notes.append("--scheme incremental would take much less airtime.")
        if samples_in(arguments.file) and samples_in(arguments.side):
            notes.append("--model samples compares such files by value, and may take much less "
                         "airtime.")
    if min(ordinary.values(), default=math.inf) < enough:
        notes.append("The file alone, compressed, would take much less airtime. With --modem, and "
                     "no --model, the link finds that out by itself.")
    return notes
