"""Send a picture with and without side information, and draw the results."""

import io
import tempfile
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO, cast

import numpy as np

from .. import _native as dsc
from . import NOT_RECOVERED, SUCCESS, options, output, scene
from .file_link import send_file


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, default=Path("dsc-demo.png"), metavar="FILE",
                        help="the figure (default: dsc-demo.png)")
    parser.add_argument("--snr", type=options.decibels, default=2.0, metavar="DB",
                        help="Es/N0 (default: 2)")
    options.add_channel(parser)


def _as_file(stack: ExitStack, data: bytes) -> BinaryIO:
    file = stack.enter_context(tempfile.TemporaryFile())
    file.write(data)
    file.flush()
    return cast(BinaryIO, file)


def _show(axes: Any, pixels: bytes, title: str) -> None:
    picture = np.frombuffer(pixels, np.uint8).reshape(scene.HEIGHT, scene.WIDTH)
    axes.imshow(picture, cmap="gray", vmin=0, vmax=255, interpolation="nearest")
    axes.set_title(title, fontsize=11)
    axes.set_axis_off()


def run(arguments: Namespace) -> int:
    before, now = scene.shot(0), scene.shot(1)
    code = dsc.dsttcm_code(punctured=False)
    channel = options.channel_from(arguments, arguments.snr)
    heading = f"{code.name()}; {arguments.channel} channel at {arguments.snr:g} dB, gains known"
    print(heading)

    with ExitStack() as stack:
        figure = stack.enter_context(output.figure_file(arguments.out, 8.4, 7.2))
        figure.suptitle(heading)
        inputs, results = figure.subplots(2, 2)
        _show(inputs[0], now, "Source: the sender has this")
        _show(inputs[1], before, "Side information: the receiver has this")

        source = _as_file(stack, now)
        lost = []
        for axes, side in zip(results, (_as_file(stack, before), None)):
            received = io.BytesIO()
            delivery = send_file(source, side, received, code, channel)
            lost.append(len(delivery.lost_frames))
            title = f"Received {'with' if side else 'without'} side information"
            outcome = f"{delivery.frames - lost[-1]} of {delivery.frames} frames right"
            print(f"{title}: {outcome}")
            _show(axes, received.getvalue(), f"{title}\n{outcome}")
    print(f"Wrote {arguments.out}")
    return NOT_RECOVERED if lost[0] else SUCCESS
