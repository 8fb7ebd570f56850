"""What every kind of radio is asked for, and gives."""

import sys
from dataclasses import dataclass
from typing import Any

# How long a block waits for samples before it lets the scheduler look for a stop.
POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Tuning:
    """Of one direction. A radio that is not tuned takes no notice of most of it."""

    rate: float
    sps: int
    timeout: float  # for a radio that may not be there yet
    is_two_way: bool  # so that a burst which is lost will be repeated
    freq: float | None = None
    gain: float = 0
    antenna: str | None = None
    lo_offset: float | None = None
    clock_source: str | None = None


@dataclass
class Radio:
    """Blocks for a flowgraph. The sink takes bursts between tx_sob and tx_eob tags."""

    sink: Any
    source: Any
    rate: float


class RadioLost(OSError):
    """It was not the user's mistake, so the exit status is that of data not recovered."""


def tell_if_changed(what: str, asked: float, got: float, tolerance: float, unit: str) -> None:
    if abs(got - asked) > tolerance:
        print(f"The device changed the {what} from {asked:.10g} to {got:.10g} {unit}.",
              file=sys.stderr)
