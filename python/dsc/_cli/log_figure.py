# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws logs of the two-way link: SNR, mode and throughput against time."""

from typing import Any

import numpy as np

from .._formats.figures import plain

MOST_STEPS = 25  # of the throughput, each of whole bursts
MOST_VECTOR_POINTS = 5000
MODE_SPREAD = 0.3  # over which the series are set apart, so that none hides another
FAILURE_OFFSET = 0.15  # a burst may hold frames that pass and frames that fail

Log = dict[str, Any]


def step_edges(log: Log) -> Any:
    """Times that part the log into stretches of whole bursts. Empty if it has only one burst."""
    starts, burst = np.unique(log["time"], return_inverse=True)
    if len(starts) < 2:
        return starts[:0]
    # The log does not say when the last burst ended, so it goes at the pace of the longest before.
    symbols = np.maximum(np.bincount(burst, log["symbols"]), 1)
    longest = np.argmax(symbols[:-1])
    end = starts[-1] + symbols[-1] * np.diff(starts)[longest] / symbols[longest]
    stretch = np.floor((starts - starts[0]) / (end - starts[0]) * MOST_STEPS)
    return np.append(starts[np.unique(stretch, return_index=True)[1]], end)


def throughput(log: Log, edges: Any) -> Any:
    """In bit/s, of one sender's frames that passed. Each transmission gets its share of a frame, or
    a short top-up would seem to carry it all."""
    frame = np.unique(log["transfer"] + 1j * log["frame"], return_inverse=True)[1]
    symbols = np.maximum(np.bincount(frame, log["symbols"]), 1)
    has_passed = np.bincount(frame, log["crc_ok"]) > 0
    bits = log["bits"] * has_passed[frame] * log["symbols"] / symbols[frame]
    return np.histogram(log["time"], edges, weights=bits)[0] / np.diff(edges)


def _series(logs: list[Log], labels: list[str]) -> list[tuple[str, Log, Any]]:
    found = []
    for log, label in zip(logs, labels):
        log = {**log, "time": log["time"] - log["time"].min()}
        senders, edges = np.unique(log["sender"]), step_edges(log)
        for sender in senders:
            parts = [label] * (len(logs) > 1 or len(senders) == 1) + [
                f"sender {sender:g}"] * (len(senders) > 1)
            own = {name: values[log["sender"] == sender] for name, values in log.items()}
            found.append((plain(", ".join(parts)), own, edges))
    return found


def draw_logs(figure: Any, logs: list[Log], labels: list[str]) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.ticker import MaxNLocator

    snr, mode, rate = panels = figure.subplots(3, sharex=True)
    series, handles = _series(logs, labels), []
    for number, (label, log, edges) in enumerate(series):
        style = {"color": f"C{number}", "rasterized": len(log["time"]) > MOST_VECTOR_POINTS}
        shown = log["mode"] + MODE_SPREAD * (number - (len(series) - 1) / 2) / len(series)
        passed = log["crc_ok"] > 0
        snr.plot(log["time"], log["snr_db"], ".", markersize=4, **style)
        mode.plot(log["time"][passed], shown[passed], ".", markersize=4, **style)
        mode.plot(log["time"][~passed], shown[~passed] + FAILURE_OFFSET, "x", markersize=6, **style)
        if len(edges):
            rate.stairs(throughput(log, edges) / 1e3, edges, baseline=None, color=style["color"],
                        linewidth=1.5)
        handles.append(Line2D([], [], color=style["color"], label=label))
    handles.append(Line2D([], [], color="grey", marker="x", linestyle="", label="failed its CRC"))
    snr.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=4, frameon=False)
    snr.set_ylabel("Es/N0 (dB)")
    modes = np.concatenate([log["mode"] for log in logs])
    mode.set(ylabel="Mode", ylim=(modes.min() - 0.6, modes.max() + 0.6))
    mode.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    rate.set(xlabel="Time from the first transmission (s)", ylabel="Throughput (kbit/s)")
    rate.set_ylim(bottom=0)
    for axes in panels:
        axes.grid(alpha=0.3)
