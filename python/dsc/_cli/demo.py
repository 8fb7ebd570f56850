# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a picture through the modem with side information, and its PNG without, and draw both."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np

from .._formats.figures import figure_file
from .._formats.sample_files import encode_samples_as
from .._formats.samples import Samples
from .._link.content import Content
from .._link.simulated import simulate
from .._link.store import MemoryStore
from .._scene import street_shot
from . import NOT_RECOVERED, SUCCESS, air_options, options, output

BLANK = 230
OURS, PNG = "With side information", "Its PNG, without"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, default=Path("dsc-demo.png"), metavar="FILE",
                        help="the figure (default: dsc-demo.png)")
    parser.add_argument("--snr", type=options.decibels, default=10.0, metavar="DB",
                        help="Es/N0 (default: 10)")
    options.add_channel(parser, "awgn", air_options.USUAL_DOPPLER)


def _first_rows(picture: Any, share: float) -> Any:
    shown = picture.copy()
    shown[round(share * len(picture)):] = BLANK
    return shown


def _draw_airtime(axes: Any, runs: dict[str, dict[str, Any]]) -> None:
    forward, back = (np.array([run[key] / 1e3 for run in runs.values()])
                     for key in ("forward_symbols", "return_symbols"))
    rows = range(len(runs))
    axes.barh(rows, forward, label="Sender")
    bars = axes.barh(rows, back, left=forward, label="Receiver's requests")
    for row, label in enumerate(runs):
        axes.text(0, row, f"  {label}", va="center", color="white")
    axes.bar_label(bars, [f"{run['air_symbols']:,}" + ("" if run["succeeded"] else ", failed")
                          for run in runs.values()], padding=4)
    axes.set(xlabel="Thousands of symbols on the air, with preambles and pilots",
             xlim=(0, 1.15 * max(forward + back)), yticks=[])
    axes.invert_yaxis()
    axes.legend(ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)


def run(arguments: Namespace) -> int:
    before, now = street_shot(0), street_shot(1)
    air = air_options.air_from(arguments, arguments.snr)
    heading = f"Through the modem: {air_options.describe(air, arguments)}"
    with figure_file(arguments.out, 8.4, 9) as figure:
        print(heading)
        store = MemoryStore(before.tobytes())
        sent = {OURS: (Content.of_samples("street.png", Samples(now)), store),
                PNG: (Content.of_bytes("street.png", encode_samples_as(".png", Samples(now))),
                      MemoryStore())}
        runs = {}
        for label, (content, kept) in sent.items():
            runs[label] = result = simulate(content, content.offer(), kept, air)
            print(f"{label}: " + (f"exact in {result['air_symbols']:,} symbols, both ways"
                                  if result["succeeded"] else f"not recovered: {result['cause']}"))
        airtime, has_arrived = runs[OURS]["air_symbols"], runs[OURS]["succeeded"]
        share = airtime / runs[PNG]["air_symbols"] if runs[PNG]["succeeded"] else 0
        if has_arrived and share:
            print(f"That is {share:.0%} of the PNG's airtime.")

        figure.suptitle(heading, fontsize=10)
        panels = figure.subplot_mosaic("ab;cd;ee", height_ratios=(3, 3, 1))
        received = (np.frombuffer(store.data, np.uint8).reshape(now.shape) if has_arrived else
                    _first_rows(now, 0))
        for panel, picture, title in (
                ("a", now, "Source: the sender has this"),
                ("b", before, "Side information: the receiver has this"),
                ("c", received, f"Received with side information\nafter {airtime:,} symbols"),
                ("d", _first_rows(now, share), "The share of its PNG\nthat as many would carry")):
            output.show_picture(panels[panel], picture, title)
        _draw_airtime(panels["e"], runs)
    print(f"Wrote {arguments.out}")
    return SUCCESS if has_arrived else NOT_RECOVERED
