# SPDX-License-Identifier: GPL-3.0-or-later
"""`transfer` with several files: a sender for each, one receiver, and the emulator."""

import tempfile
import time
from argparse import Namespace
from collections import Counter
from contextlib import ExitStack, closing
from typing import Any

from .._formats.figures import check_figure, figure_file
from .._formats.files import printable
from .._formats.transmission_log import TransmissionLog
from .._link.simulated import simulate, simulate_access_point
from .._link.store import MOST_SENDERS, AccessPoint, FileStore
from . import access_point_figure, options
from .access_point_report import Share, conclude_access_point, shares_of
from .simulation import Simulation


class Network:
    def __init__(self, arguments: Namespace, simulation: Simulation, stack: ExitStack) -> None:
        self.arguments, self.simulation, self.line = arguments, simulation, simulation.line
        self.files = [arguments.file, *arguments.more]
        if len(self.files) > MOST_SENDERS:
            raise ValueError(f"there may be up to {MOST_SENDERS} senders, not {len(self.files)}")
        (name, count), = Counter(path.name for path in self.files).most_common(1)
        if count > 1:
            raise ValueError(f"two senders have a file named {printable(name)}; rename one")
        self.snrs_db: list[float] = arguments.snrs * (len(self.files) // len(arguments.snrs))
        self.air, self._running = simulation.air, simulation.running
        contents = [options.content_from(arguments, stack, path) for path in self.files]
        self.senders = [(each, options.offer_from(arguments, each)) for each in contents]

    def receive_at(self, access_point: AccessPoint, first: int = 0, **more: Any) -> dict[str, Any]:
        return simulate_access_point(self.senders[first:], self.snrs_db[first:], access_point,
                                     self.air, **self._running, **more)

    def send_alone(self, share: Share) -> None:
        place = share.address - 1
        (content, offer), air = self.senders[place], self.air.at(self.snrs_db[place])
        self.line.label = f"For comparison, sender {share.address} alone: "
        with tempfile.TemporaryDirectory() as folder, \
                closing(FileStore(folder, self.arguments.side, len)) as store:
            share.alone = simulate(content, offer, store, air, **self._running)
        self.simulation.compare(share.report, self.files[place], content, air)

    def entropy_of_the_rest(self) -> float:
        self.line.label = "For the region, all but sender 1: "
        with tempfile.TemporaryDirectory() as folder, closing(AccessPoint(
                folder, self.arguments.side, len, len(self.files) - 1, False)) as access_point:
            return float(self.receive_at(access_point, 1)["model_bits"])


def run(arguments: Namespace, simulation: Simulation, log: TransmissionLog, stack: ExitStack
        ) -> int:
    if arguments.video:
        raise ValueError("video needs a receiver of its own")
    network, line = Network(arguments, simulation, stack), simulation.line
    access_point = stack.enter_context(closing(AccessPoint(
        arguments.out, arguments.side, line.say, len(network.files), arguments.even_airtime)))
    if arguments.plot:
        check_figure(arguments.plot)
    for store, (_, offer) in zip(access_point.stores, network.senders):
        store.check(offer)
    start = time.monotonic()
    progress = network.receive_at(access_point, on_start=log.observe)
    wall_seconds = time.monotonic() - start
    shares = shares_of(progress, access_point)
    if progress["succeeded"] and (arguments.plot or not arguments.no_compare):
        for share in shares:
            network.send_alone(share)
    if arguments.plot and all(share.alone_symbols for share in shares):
        with figure_file(arguments.plot, 10, 4.4) as figure:
            access_point_figure.draw(figure, shares, network.snrs_db, network.entropy_of_the_rest())
    elif arguments.plot:
        line.say("Nothing is drawn, since a transfer failed.")
    line.clear()
    return conclude_access_point("transfer", progress, shares, arguments.json, simulation.heading(),
                                 **simulation.settings(wall_seconds))
