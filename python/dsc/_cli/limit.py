# SPDX-License-Identifier: GPL-3.0-or-later
"""Work out capacities, Slepian-Wolf regions, and the least SNR that a source needs."""

import math
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from .._formats.figures import figure_file
from .._link.link_schemes import MODULATIONS, UNIFORM_MODULATIONS
from .._workbench.limit_drawing import draw_capacities, draw_region
from .._workbench.limits import capacity, limit_snr, slepian_wolf
from . import SUCCESS, options, output

USUAL_INPUTS = (*UNIFORM_MODULATIONS, "gaussian")
USUAL_SNRS = "-10:25:5"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--modulation", choices=(*MODULATIONS, "gaussian"),
                        help="of the input (default: gaussian; for capacities, all but the shaped)")
    parser.add_argument("--channel", choices=["awgn", "rayleigh", "rician"], default="rayleigh",
                        help="how the gain fades (default: rayleigh)")
    parser.add_argument("--k-factor", type=options.number(0, 1e9), default=4.0, metavar="K",
                        help="rician: line of sight over scatter, as a ratio (default: 4)")
    parser.add_argument("--snr", type=options.snr_list, metavar="LIST",
                        help=f"give capacities at these Es/N0 (with no source: {USUAL_SNRS})")
    source = parser.add_argument_group("what is to be carried")
    kind = source.add_mutually_exclusive_group()
    kind.add_argument("--bits", type=options.number(0, 64), metavar="H",
                      help="so many bits on each channel symbol")
    kind.add_argument("--pe", "--crossover", type=options.number(0, 0.5), metavar="P",
                      help="a source whose side information has this crossover")
    kind.add_argument("--rho-space", type=options.number(0, 1), metavar="R",
                      help="the same as a correlation, 1 - 2 P")
    source.add_argument("--rho-time", type=options.number(0, 1), metavar="R",
                        help="correlation with the symbol before (default: 0)")
    source.add_argument("--source-bits", type=options.integer(1, 4), metavar="N",
                        help="in a source symbol (default: 1)")
    source.add_argument("--rate", type=options.number(1e-3, 1e3), metavar="R",
                        help="source symbols for each channel symbol (default: 1)")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a .png, .svg or .pdf")
    options.add_json(parser)


def _limits(arguments: Namespace) -> dict[str, Any]:
    def least_snr(bits: float) -> float:
        return limit_snr(bits, arguments.modulation or "gaussian", arguments.channel,
                         arguments.k_factor)

    if arguments.pe is None and arguments.rho_space is None:
        if (arguments.rho_time, arguments.source_bits, arguments.rate) != (None,) * 3:
            raise ValueError("--rho-time, --source-bits and --rate need --pe or --rho-space")
        return {} if arguments.bits is None else {"bits": arguments.bits,
                                                  "snr_db": least_snr(arguments.bits)}
    crossover = (1 - arguments.rho_space) / 2 if arguments.pe is None else arguments.pe
    source_bits, rate = arguments.source_bits or 1, arguments.rate or 1
    rates = slepian_wolf(crossover, source_bits, arguments.rho_time or 0)
    if rates["source_given_side"] < 1e-9:
        raise ValueError("the receiver already knows such a source, so any SNR is enough")
    found: dict[str, Any] = {"slepian_wolf": rates}
    for prefix, entropy in (("", "source_given_side"), ("paper_", "paper_bound")):
        found[f"{prefix}bits"] = rate * rates[entropy]
        found[f"{prefix}snr_db"] = snr_db = least_snr(rate * rates[entropy])
        found[f"{prefix}eso_db"] = snr_db - 10 * math.log10(rate * source_bits)
    return found


def _print(found: dict[str, Any], arguments: Namespace) -> None:
    if "slepian_wolf" in found:
        print("Slepian-Wolf region, in bits for each source symbol: source at least "
              "{source_given_side:.3f}, side at least {side_given_source:.3f}, together at least "
              "{joint:.3f}".format(**found["slepian_wolf"]))
    names = {"": "The entropy rate", "paper_": "The paper's bound"} if arguments.rho_time else {}
    for prefix, name in (names or {"": "The limit"}).items() if "bits" in found else ():
        eso = f" (Eso/N0 {found[f'{prefix}eso_db']:.2f} dB)" if "eso_db" in found else ""
        print(f"{name}: {found[f'{prefix}bits']:.3f} bits on each {found['modulation']} symbol "
              f"need Es/N0 {found[f'{prefix}snr_db']:.2f} dB{eso} on {arguments.channel}")
    if points := found.get("capacities"):
        print(f"Bits for each symbol on {arguments.channel}")
        print("".join(f" {name:>8}" for name in ["Es/N0", *list(points[0])[1:]]))
        for point in points:
            print("".join(f"{value:9.3f}" for value in point.values()))


def _draw(figure: Any, found: dict[str, Any], modulations: tuple[str, ...], arguments: Namespace
          ) -> None:
    panels = figure.subplots(1, 1 + ("slepian_wolf" in found), squeeze=False)[0]
    figure.set_size_inches(5.5 * len(panels), 4.6)
    shown = [-10, 25, *(arguments.snr or ()), found.get("snr_db", 0)]
    draw_capacities(panels[0], modulations, arguments.channel, arguments.k_factor,
                    (min(shown), max(shown)))
    panels[0].set_title(f"Channel: {arguments.channel}", fontsize=10)
    if "bits" in found:
        panels[0].plot(found["snr_db"], found["bits"], "ko")
    if "slepian_wolf" in found:
        draw_region(panels[1], found["slepian_wolf"], 1.2 * (arguments.source_bits or 1),
                    "Slepian-Wolf bound", "C0")


def run(arguments: Namespace) -> int:
    modulations = (arguments.modulation,) if arguments.modulation else USUAL_INPUTS
    found = {"modulation": arguments.modulation or "gaussian", "channel": arguments.channel,
             **_limits(arguments)}
    if arguments.snr or "bits" not in found:
        found["capacities"] = [
            {"snr_db": snr_db,
             **{name: float(capacity(snr_db, name, arguments.channel, arguments.k_factor))
                for name in modulations}}
            for snr_db in arguments.snr or options.snr_list(USUAL_SNRS)]
    if arguments.plot:
        with figure_file(arguments.plot, 1, 1) as figure:
            _draw(figure, found, modulations, arguments)
    if arguments.json:
        output.print_json("limit", found)
    else:
        _print(found, arguments)
    return SUCCESS
