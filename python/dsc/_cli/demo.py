"""Send a picture over the adaptive link with and without side information, and draw both."""

import io
import tempfile
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO, cast

import numpy as np

from .. import _scene as scene
from .._formats.figures import figure_file
from . import NOT_RECOVERED, SUCCESS, options, output
from .file_link import AdaptiveLink, send_file


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, default=Path("dsc-demo.png"), metavar="FILE",
                        help="the figure (default: dsc-demo.png)")
    parser.add_argument("--snr", type=options.decibels, default=5.0, metavar="DB",
                        help="Es/N0 (default: 5)")
    options.add_channel(parser)


def _as_file(stack: ExitStack, data: bytes) -> BinaryIO:
    file = stack.enter_context(tempfile.TemporaryFile())
    file.write(data)
    file.flush()
    return cast(BinaryIO, file)


def _show(axes: Any, pixels: bytes, title: str) -> None:
    picture = np.frombuffer(pixels, np.uint8).reshape(scene.HEIGHT, scene.WIDTH)
    output.show_picture(axes, picture, title)


def _arrived_within(airtime: int, pixels: bytes, frames: list[dict[str, Any]]) -> bytes:
    """The frames that `airtime` symbols pay for, and blank grey for the rest."""
    spent = np.cumsum([frame["symbols"] for frame in frames])
    size = sum(frame["bits"] for frame, total in zip(frames, spent) if total <= airtime) // 8
    return pixels[:size].ljust(scene.WIDTH * scene.HEIGHT, b"\xe6")


def _draw_airtime(axes: Any, runs: dict[str, list[dict[str, Any]]]) -> None:
    for label, frames in runs.items():
        symbols = [frame["symbols"] / frame["bits"] for frame in frames]
        axes.step(range(len(symbols)), symbols, where="mid", label=label.capitalize())
    axes.set(xlabel="Frame, from the top of the picture", ylabel="Symbols per bit")
    axes.set_ylim(0, 1.45 * axes.get_ylim()[1])
    axes.legend(ncols=2, loc="upper center")


def run(arguments: Namespace) -> int:
    before, now = scene.street_scene(0), scene.street_scene(1)
    channel = options.channel_from(arguments, arguments.snr)
    heading = (f"Adaptive DSTTCM; {options.describe_channel(arguments)} at {arguments.snr:g} dB, "
               "true gains given")
    print(heading)

    with ExitStack() as stack:
        figure = stack.enter_context(figure_file(arguments.out, 8.4, 9))
        figure.suptitle(heading)
        panels = figure.subplot_mosaic("ab;cd;ee", height_ratios=(3, 3, 1.3))
        _show(panels["a"], now, "Source: the sender has this")
        _show(panels["b"], before, "Side information: the receiver has this")

        source = _as_file(stack, now)
        deliveries = []
        runs: dict[str, list[dict[str, Any]]] = {}
        for panel, side in (("c", _as_file(stack, before)), ("d", None)):
            label = f"{'with' if side else 'without'} side information"
            received = io.BytesIO()
            frames = runs[label] = []
            delivery = send_file(source, side, received, AdaptiveLink(), channel, frames.append)
            deliveries.append(delivery)
            outcome = "not recovered after" if delivery.lost_frames else "exact in"
            print(f"Received {label}: {outcome} {delivery.airtime()}")
            airtime = deliveries[0].channel_symbols
            _show(panels[panel], _arrived_within(airtime, received.getvalue(), frames),
                  f"Received {label}\nafter {airtime:,} symbols")
        _draw_airtime(panels["e"], runs)
    print(f"Wrote {arguments.out}")
    return NOT_RECOVERED if deliveries[0].lost_frames else SUCCESS
