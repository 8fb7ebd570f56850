# SPDX-License-Identifier: GPL-3.0-or-later
"""Options that several commands share."""

import math
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from .. import _native
from .._formats.words import TYPES
from .._link.content import MODELS, Content, open_content
from .._link.link_schemes import LINK_SCHEMES, MODULATIONS
from .._workbench.api import MOST_SNR_POINTS, SNR_LIMIT_DB
from .._workbench.workers import cores
from .progress import progress_bar

CHANNELS = ["awgn", "rayleigh", "block-rayleigh", "rician", "doppler"]
USUAL_FRAME_BITS = 12000
LONGEST_FRAME, LONGEST_TWO_WAY_FRAME = 1_000_000, 100_000
USUAL_DOPPLER = 1e-3
PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}

Number = TypeVar("Number", int, float)


def _within(convert: Callable[[str], Number], low: float, high: float, wanted: str
            ) -> Callable[[str], Number]:
    def parse(text: str) -> Number:
        try:
            if low <= (value := convert(text)) <= high:
                return value
        except ValueError:
            pass
        raise ArgumentTypeError(f"must be {wanted}, not {text!r}")

    return parse


def integer(low: int, high: int) -> Callable[[str], int]:
    return _within(int, low, high, f"a whole number from {low} to {high}")


def number(low: float, high: float) -> Callable[[str], float]:
    return _within(float, low, high, f"a number from {low:g} to {high:g}")


def _with_prefix(text: str) -> float:
    """Nothing here is measured in millihertz, so m is mega too."""
    parts = re.fullmatch(r"(.*?)\s*([kmg]?)(hz|s/s|sps)?", text.strip().lower())
    return float(parts[1]) * PREFIXES[parts[2]] if parts else math.nan


def hertz(low: float, high: float) -> Callable[[str], float]:
    return _within(_with_prefix, low, high,
                   f"from {low:g} to {high:g}, as in 915e6, 915M or 2.4GHz")


decibels = number(-SNR_LIMIT_DB, SNR_LIMIT_DB)


def _snr_range(text: str) -> list[float]:
    parts = [decibels(part) for part in text.split(":")]
    if len(parts) == 1:
        return parts
    if len(parts) != 3:
        raise ArgumentTypeError(f"a range is FIRST:LAST:STEP, not {text!r}")
    first, last, step = parts
    if step <= 0 or last < first:
        raise ArgumentTypeError(f"the range {text!r} must rise, by a step above 0")
    if (last - first) / step >= MOST_SNR_POINTS:
        raise ArgumentTypeError(f"the range {text!r} has more than {MOST_SNR_POINTS} points")
    count = math.floor((last - first) / step + 1e-9) + 1
    return [round(first + index * step, 9) for index in range(count)]


def snr_list(text: str) -> list[float]:
    if not text.strip():
        raise ArgumentTypeError("the list of SNRs is empty")
    return [snr for item in text.split(",") for snr in _snr_range(item)]


def _generators(text: str) -> list[int]:
    try:
        checks = [int(word, 8) for word in text.replace(",", " ").split()]
        if checks and all(0 <= check < 1 << 16 for check in checks):
            return checks
    except ValueError:
        pass
    raise ArgumentTypeError(f"must be octal numbers such as 13,6, not {text!r}")


def add_generators(group: Any) -> None:
    group.add_argument("--generators", type=_generators, metavar="H0,H1,...", help="in octal")


def _shape(text: str) -> tuple[int, ...]:
    return tuple(map(integer(1, 1 << 26), text.replace("x", ",").split(",")))


def add_model(parser: ArgumentParser) -> None:
    parser.add_argument("--model", choices=MODELS,
                        help="compare the files bit by bit, or as pictures, sound, arrays or "
                             "tables (default: whichever of those, or xz, should cost least)")
    parser.add_argument("--sample-type", choices=TYPES, metavar="TYPE",
                        help="of raw files, such as int16 or float32 (default: uint8)")
    parser.add_argument("--shape", type=_shape, metavar="ROWS,COLUMNS[,CHANNELS]",
                        help="of raw files (default: one row)")


def add_even_airtime(parser: ArgumentParser) -> None:
    parser.add_argument("--even-airtime", action="store_true",
                        help="of several senders, in place of the least in all")


def add_max_error(parser: ArgumentParser, default: int = 0) -> None:
    parser.add_argument("--max-error", type=integer(0, 32767), default=default, metavar="E",
                        help="the most by which any sample of a picture, a sound or a video may be "
                             f"off (default: {default or '0, lossless'})")


def add_mode(group: Any, mode_help: str) -> None:
    group.add_argument("--mode", type=integer(1, 4), metavar="N", help=mode_help)
    group.add_argument("--unpunctured", action="store_true",
                       help="dsttcm: send every systematic bit")


def add_code(parser: ArgumentParser, mode_help: str, schemes: Iterable[str] = LINK_SCHEMES,
             usual_frame: str = "12000", usual_scheme: str = "dsttcm",
             usual_modulation: str = "qpsk up to mode 2, then 16qam",
             longest_frame: int = LONGEST_FRAME) -> None:
    group = parser.add_argument_group("code")
    group.add_argument("--scheme", choices=list(schemes),
                       help=f"the code (default: {usual_scheme})")
    add_mode(group, mode_help)
    add_generators(group)
    group.add_argument("--modulation", choices=MODULATIONS, metavar="NAME",
                       help=f"of the rate-compatible codes: {', '.join(MODULATIONS)} "
                            f"(default: {usual_modulation})")
    group.add_argument("--frame-symbols", type=integer(1, 4_000_000), metavar="N",
                       help="any length, in place of a mode")
    add_frame_bits(parser, usual_frame, longest_frame)


def add_frame_bits(parser: ArgumentParser, usual: str = "12000", longest: int = LONGEST_FRAME
                   ) -> None:
    parser.add_argument("--frame-bits", type=integer(64, longest), default=USUAL_FRAME_BITS,
                        metavar="N", help=f"source bits in a frame (default: {usual})")


def add_hint(parser: ArgumentParser) -> None:
    parser.add_argument("--hint", type=number(0, 0.5), metavar="P",
                        help="at a fixed rate, the crossover to design for")


def first_given(arguments: Namespace, names: Iterable[str]) -> str | None:
    """The flag of the first of these options that is in use."""
    for name in names:
        if (value := getattr(arguments, name, None)) is not None and value is not False:
            return f"--{name.replace('_', '-')}"
    return None


def implied_scheme(arguments: Namespace) -> str | None:
    """The one that is named, or else the one that the other options are for, if any."""
    named = [name for name, each in LINK_SCHEMES.items()
             if first_given(arguments, each.own_options)]
    is_the_papers = getattr(arguments, "policy", None) == "paper"
    scheme: str | None = getattr(arguments, "scheme", None) or next(iter(named), None) or (
        "dsttcm" if is_the_papers or getattr(arguments, "mode", None) else None)
    if is_the_papers and scheme != "dsttcm":
        raise ValueError(f"--policy paper does not go with --scheme {scheme}")
    return scheme and check_scheme(arguments, scheme)


def check_scheme(arguments: Namespace, usual: str = "dsttcm") -> str:
    scheme: str = getattr(arguments, "scheme", None) or usual
    for name, other in LINK_SCHEMES.items():
        foreign = [each for each in other.own_options
                   if name != scheme and each not in LINK_SCHEMES[scheme].other_options]
        if flag := first_given(arguments, foreign):
            raise ValueError(f"{flag} does not go with --scheme {scheme}")
    return scheme


def code_from(arguments: Namespace) -> _native.code:
    return LINK_SCHEMES[check_scheme(arguments)].fixed_code(arguments)


def is_batch(arguments: Namespace) -> bool:
    return arguments.command == "send" and bool(arguments.more or arguments.file.is_dir())


def content_from(arguments: Namespace, stack: ExitStack, path: Path) -> Content:
    content = open_content(path, stack, arguments.model, arguments.sample_type, arguments.shape,
                           partial(progress_bar, desc="Compressing", unit="B", unit_scale=True,
                                   delay=1), arguments.max_error)
    if content.remark:
        print(content.remark, file=sys.stderr)
    return content


def offer_from(arguments: Namespace, content: Any) -> Any:
    """Of a Content or a Camera."""
    return content.offer(implied_scheme(arguments), arguments.frame_bits,
                         [arguments.generators] if arguments.generators else None,
                         arguments.max_error)


def add_channel(parser: ArgumentParser, default: str = "rayleigh", doppler: float = USUAL_DOPPLER,
                usual: str | None = None) -> None:
    group = parser.add_argument_group("simulated channel")
    group.add_argument("--channel", choices=CHANNELS, default=default,
                       help=f"how the gain fades (default: {usual or default})")
    group.add_argument("--k-factor", type=number(0, 1e9), default=4.0, metavar="K",
                       help="rician: line of sight over scatter, as a ratio (default: 4)")
    group.add_argument("--doppler", type=number(0, 0.5), default=doppler, metavar="F",
                       help="the largest shift over the symbol rate, of doppler and of fading "
                            f"through the modem (default: {doppler:g})")
    add_seed(parser)


def add_seed(parser: ArgumentParser) -> None:
    parser.add_argument("--seed", type=integer(0, 2**63 - 1), default=0, metavar="N",
                        help="of the random numbers (default: 0)")


def describe_channel(arguments: Namespace) -> str:
    detail = {"doppler": f" {arguments.doppler:g}", "rician": f" K {arguments.k_factor:g}"}
    return f"{arguments.channel}{detail.get(arguments.channel, '')} channel"


def channel_from(arguments: Namespace, snr_db: float) -> dict[str, object]:
    """Keywords for fading_channel() and channel_settings()."""
    return {
        "channel": arguments.channel,
        "snr_db": snr_db,
        "k_factor": arguments.k_factor,
        "doppler": arguments.doppler,
        "seed": arguments.seed,
    }


def add_decoder(parser: ArgumentParser, threads_are_for: str | None = None) -> None:
    parser.add_argument("--exact-decoder", dest="fixed_point", action="store_false",
                        help="do not try frames in fixed point, which is faster, first")
    if threads_are_for:
        parser.add_argument("--threads", type=integer(1, 64), metavar="N",
                            help=f"for {threads_are_for} (default: one for each core, up to 8)")


def decoder_from(arguments: Namespace) -> dict[str, Any]:
    """Keywords for station_settings() and joint_decoder()."""
    return {"threads": arguments.threads or 0, "fixed_point": arguments.fixed_point}


def _key(text: str) -> str:
    try:
        _native.check_key(text)
    except ValueError as error:  # for which argparse would quote the text
        raise ArgumentTypeError(str(error)) from None
    return text


def add_key(parser: Any, usual: str = "this user's, which `gr_dsc key` prints") -> None:
    parser.add_argument("--key", type=_key, metavar="KEY|none",
                        help=f"the same at both ends; none is an open link (default: {usual})")


def add_log(parser: Any) -> None:
    parser.add_argument("--log", type=Path, metavar="FILE.csv",
                        help="write a row for each transmission of a frame, for gr_dsc plot")


def add_jobs(parser: ArgumentParser) -> None:
    parser.add_argument("--jobs", type=integer(1, 1024), default=cores(),
                        metavar="N", help="threads (default: one for each core)")


def add_workers(parser: ArgumentParser) -> None:
    add_jobs(parser)
    parser.add_argument("--no-mpi", action="store_true",
                        help="under mpirun or srun, work alone and not as one of the ranks")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")
