# SPDX-License-Identifier: GPL-3.0-or-later
"""What `throughput` and `compare` share: runs of the link over seeds, simulated or on radios."""

import statistics
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product
from pathlib import Path
from typing import Any, NamedTuple

from .._link.link_schemes import BURST_SCHEMES
from .._link.own_policy import OwnPolicy
from .._link.radios.radio import Gain, RadioLost
from .._link.simulated import simulate
from .._link.trial import Trial
from . import adaptation, air_options, both_ends, options, radio_options, simulation
from .parallel import in_parallel

POLICIES = ("goodput", "airtime", "first-try", "paper")
USUAL_POLICY = "airtime"
# A point at which the ends cannot connect costs this much time.
TIMEOUT_SECONDS = 3
LONGEST_FILE = 1 << 24

Run = dict[str, Any]


class Point(NamedTuple):
    crossover: float
    snr_db: float | None = None  # on radios it is measured
    gain: Gain | None = None

    def as_json(self) -> dict[str, Any]:
        return {"snr_db": self.snr_db, "tx_gain": self.gain and str(self.gain)}


class _NamesOrFile(list[str]):
    def __contains__(self, text: object) -> bool:
        return text in POLICIES or str(text).endswith(".py")


def add_arguments(parser: ArgumentParser, usual_scheme: str, modem_help: str) -> None:
    parser.add_argument("--seeds", type=options.integer(1, 10**4), default=1, metavar="N",
                        help="runs at each point, from --seed on; two or more give a 95%% "
                             "interval (default: 1)")
    parser.add_argument("--scheme", choices=BURST_SCHEMES,
                        help=f"the code (default: {usual_scheme})")
    route = parser.add_mutually_exclusive_group()
    route.add_argument("--modem", action="store_true", help=modem_help)
    route.add_argument("--radio", metavar="RADIO",
                       help="run both ends in real time, and measure the SNR: "
                            f"{radio_options.RADIO_HELP}")
    parser.add_argument("--timeout", type=options.number(1e-3, 1e7), default=TIMEOUT_SECONDS,
                        metavar="S", help="that an end of the two-way link waits before the run "
                                          f"counts as 0 (default: {TIMEOUT_SECONDS})")
    options.add_key(parser, "this user's on radios, and otherwise a fixed, public one")
    group = parser.add_argument_group("adaptation")
    group.add_argument("--policy", choices=_NamesOrFile(POLICIES), default=USUAL_POLICY,
                       metavar="NAME|FILE.py",
                       help=f"{', '.join(POLICIES)}, or a file that defines choose(report) "
                            f"(default: {USUAL_POLICY})")
    adaptation.add_feedback(adaptation.add_selection(group),
                            f"{adaptation.USUAL_PATIENCE}, or on the two-way link --timeout")
    air_options.add_arguments(parser, "radios through the modem")
    group = parser.add_argument_group("real radios")
    group.add_argument("--tx-radio", metavar="RADIO",
                       help="the sender's, if the ends do not share --radio")
    radio_options.add_gain_sweep(group)
    radio_options.add_tuning(group, "to listen on, such as RX2", rate_flags=())
    radio_options.add_amplitude(group)
    parser.set_defaults(mode=None, unpunctured=False)


def policy_file(arguments: Namespace) -> Path | None:
    return None if arguments.policy in POLICIES else Path(arguments.policy)


def prepare(arguments: Namespace, usual_channel: str) -> None:
    """Refuses what cannot work, before anything is measured."""
    arguments.channel = arguments.channel or ("awgn" if arguments.radio else usual_channel)
    emulated = air_options.flags_given(arguments)
    if arguments.radio:
        emulated = [flag for flag in emulated if flag not in ("--rate", "--sps", "--symbol-rate")]
        emulated += ["--feedback-loss"] * bool(arguments.feedback_loss)
        emulated += ["--feedback-delay"] * bool(arguments.feedback_delay)
        if emulated:
            raise ValueError(f"{emulated[0]} is simulated, so it does not go with --radio")
    elif flag := options.first_given(arguments, ("tx_radio", "gain_sweep")):
        raise ValueError(f"{flag} needs --radio")
    elif not arguments.modem and emulated:
        raise ValueError(f"{emulated[0]} needs --modem")
    elif not arguments.modem and policy_file(arguments):
        raise ValueError("a policy of your own steers the two-way link: add --modem or --radio")
    if path := policy_file(arguments):
        OwnPolicy(path)


def changed(arguments: Namespace, **changes: Any) -> Namespace:
    return Namespace(**{**vars(arguments), **changes})


def for_selector(arguments: Namespace) -> Namespace:
    """Wherever a policy of one's own leaves the choice open, the usual one makes it."""
    return changed(arguments, policy=USUAL_POLICY) if policy_file(arguments) else arguments


def through_link(point: Point, arguments: Namespace, has_side: bool = True) -> Run:
    """One transfer, with the scheme, policy and seed of `arguments`."""
    path = policy_file(arguments)
    trial = Trial(min(arguments.frames * arguments.frame_bits // 8, LONGEST_FILE),
                  point.crossover if has_side else None, arguments.seed,
                  OwnPolicy(path) if path else None)
    offer = trial.content.offer(arguments.scheme,
                                min(arguments.frame_bits, options.LONGEST_TWO_WAY_FRAME))
    # The offer names the scheme, and a receiver that asks for one spends airtime on that.
    selecting = changed(for_selector(arguments), scheme=None)
    receiving = {"adaptation": adaptation.for_station(selecting),
                 "fixed_point": arguments.fixed_point}
    if point.snr_db is None:
        return trial.result(both_ends.run_trial(trial, offer, point.gain, arguments, threads=0,
                                                **receiving))
    air = simulation.with_feedback(air_options.air_from(arguments, point.snr_db), arguments)
    # The runs are side by side already.
    return trial.result(simulate(trial.content, offer, trial, air, arguments.timeout, trial.check,
                                 threads=1, key=arguments.key, **receiving))


def mean_snr(runs: Sequence[Run]) -> float | None:
    heard = [run["snr_db"] for run in runs if run["snr_db"] is not None]
    return round(statistics.fmean(heard), 2) if heard else None


def sweep(measure: Callable[[Point, Namespace], Run], crossovers: Sequence[float],
          arguments: Namespace) -> Iterator[tuple[Point, list[Run]]]:
    """Each point with a run for each seed. On radios, one at which nothing is heard is left out."""
    points = ([Point(crossover, gain=gain) for crossover in crossovers
               for gain in arguments.gain_sweep or [None]] if arguments.radio else
              [Point(*each) for each in product(crossovers, arguments.snr)])
    tasks = product(points, range(arguments.seed, arguments.seed + arguments.seeds))

    def run(task: tuple[Point, int]) -> Run:
        return measure(task[0], changed(arguments, seed=task[1] % 2**63))

    results = map(run, tasks) if arguments.radio else in_parallel(run, tasks, arguments.jobs)
    is_any_heard = False
    for point in points:
        runs = list(islice(results, arguments.seeds))
        if (snr_db := mean_snr(runs) if arguments.radio else point.snr_db) is not None:
            is_any_heard = True
            yield point._replace(snr_db=snr_db), runs
        elif point.gain:
            print(f"Nothing is heard at a gain of {point.gain}.", file=sys.stderr)
    if not is_any_heard:
        raise RadioLost("the receiver never heard the sender")


def describe_route(arguments: Namespace) -> str:
    """Of the two-way link."""
    if arguments.radio:
        name = " to ".join(filter(None, [arguments.tx_radio, arguments.radio]))
        return f"through {radio_options.describe(arguments, name)}"
    return "through the modem"


def describe_seeds(arguments: Namespace) -> str:
    return f"; means of {arguments.seeds} seeds, with 95% intervals" if arguments.seeds > 1 else ""


def settings(arguments: Namespace) -> dict[str, Any]:
    """Keys for the JSON."""
    return {**{key: getattr(arguments, key) for key in (
        "policy", "scheme", "channel", "seed", "seeds", "radio", "tx_radio")},
        "route": "radio" if arguments.radio else "modem" if arguments.modem else "symbols"}
