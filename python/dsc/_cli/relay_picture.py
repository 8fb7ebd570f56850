# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a picture with and without a relay and source memory, and draw the four results."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from PIL import Image

from .. import _native as dsc
from .. import _scene as scene
from .._formats.figures import figure_file
from .._formats.files import open_input
from .._workbench.schemes import LOCATIONS
from . import SUCCESS, options, output
from .._link.flowgraph import run_to_end

FRAME_BITS = 10000
MOST_PIXELS = 1 << 20
EXPERIMENTS = {"Neither": (False, False), "Relay only": (True, False),
               "Memory only": (False, True), "Relay and memory": (True, True)}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("picture", type=Path, nargs="?", help="to send (default: a generated one)")
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="the figure")
    parser.add_argument("--snr", type=options.decibels, default=-9, metavar="DB",
                        help="of the direct link (default: -9)")
    parser.add_argument("--binary", action="store_true", help="black and white, not 8-bit grey")
    parser.add_argument("--location", choices=["A", "B", "C"], default="B",
                        help="of the relay, as in the paper (default: B)")
    options.add_seed(parser)
    options.add_json(parser)


def _grey_pixels(path: Path | None) -> Any:
    if path is None:
        return np.frombuffer(scene.street_scene(), np.uint8).reshape(scene.HEIGHT, scene.WIDTH)
    with open_input(path) as file:
        try:
            picture = Image.open(file)
            if picture.width * picture.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            if picture.mode.startswith("I"):
                return (np.clip(np.asarray(picture), 0, 65535) >> 8).astype(np.uint8)
            return np.asarray(picture.convert("L"))
        except Image.DecompressionBombError as error:
            raise ValueError(f"{path} has more than {MOST_PIXELS} pixels") from error
        except (OSError, SyntaxError) as error:
            raise ValueError(f"{path} is not a readable picture") from error


def _stays(bits: Any) -> tuple[float, float]:
    """With one made-up transition of each kind, so that neither is 0 or 1."""
    counts = np.bincount(2 * bits[:-1] + bits[1:], minlength=4) + 1
    return counts[0] / (counts[0] + counts[1]), counts[3] / (counts[2] + counts[3])


def _send(bits: Any, relayed: bool, stays: tuple[float, float], arguments: Namespace) -> Any:
    location = arguments.location if relayed else "none"
    to_relay, from_relay, doping, relay_doping = LOCATIONS[location]
    code = dsc.relay_code(FRAME_BITS, doping, False, *stays)
    graph, sink, transmitter = gr.top_block(), blocks.vector_sink_b(), dsc.transmitter(code)

    def channel(link: int, gain_db: float) -> Any:
        return dsc.fading_channel("awgn", arguments.snr + gain_db, seed=arguments.seed ^ link << 56)

    if relayed:
        second = dsc.relay_code(FRAME_BITS, relay_doping, at_relay=True)
        decoder = dsc.pair_decoder(code, second)
        graph.connect(transmitter, channel(1, to_relay), dsc.relay(code, second),
                      channel(2, from_relay), (decoder, 1))
    else:
        decoder = dsc.joint_decoder(code)
        decoder.set_log_level("error")
        graph.connect(blocks.vector_source_b([]), (decoder, 1))
    graph.connect(blocks.vector_source_b(bits.tolist()), transmitter, channel(0, 0), decoder, sink)
    run_to_end(graph)
    return np.array(sink.data(), np.uint8)


def run(arguments: Namespace) -> int:
    depth = 1 if arguments.binary else 8
    pixels = _grey_pixels(arguments.picture) & (0x80 if arguments.binary else 0xff)
    # As in the paper: plane by plane from the highest, and column by column.
    planes = np.unpackbits(pixels.T[np.newaxis], axis=0, count=depth)
    stays = _stays(planes.ravel())
    heading = (f"Location {arguments.location}, direct link {arguments.snr:g} dB; the decoder is "
               f"given the picture's stay probabilities, {stays[0]:.3f} and {stays[1]:.3f}")
    shown = {"Sent": pixels}
    wrong = {}
    with figure_file(arguments.out, 15, 3.4) as figure:
        for name, (relayed, remembers) in EXPERIMENTS.items():
            bits = _send(planes.ravel(), relayed, stays if remembers else (0.5, 0.5), arguments)
            received = np.packbits(bits.reshape(planes.shape), axis=0)[0].T
            wrong[name] = float(np.mean(received != pixels))
            shown[f"{name}: {wrong[name]:.1%} wrong"] = received
        figure.suptitle(heading)
        for axes, (title, picture) in zip(figure.subplots(1, len(shown)), shown.items()):
            output.show_picture(axes, picture, title, white=0x80 if arguments.binary else 0xff)
    if arguments.json:
        output.print_json("relay-picture", {"stay": stays, "wrong_pixels": wrong})
    else:
        print(heading, *list(shown)[1:], f"Wrote {arguments.out}", sep="\n")
    return SUCCESS
