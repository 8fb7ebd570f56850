# SPDX-License-Identifier: GPL-3.0-or-later
"""An experiment and its counts, and the document that stores them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any

from .counts import Counts
from .experiment import Experiment
from .limits import limit_of, outage_limit_of

FORMAT = "gr-dsc ber"
VERSION = 1
# Settings that release 1.0.0 did not have. Its files go on without them.
LATER_SETTINGS = ("fixed_point", "rescue", "heavy")

Document = dict[str, Any]
Point = dict[str, Any]


def _is_count(value: Any) -> bool:
    return type(value) is int and 0 <= value < 10**30


def _is_snr(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= 1000 and math.isfinite(value)


def _counts_of(point: Point) -> Counts:
    point = {"fixed_point_frames": 0, **point}  # release 1.0.0 had only the exact decoder
    stored = {part.name: point[part.name] for part in fields(Counts)}
    failed = tuple(stored.pop("failed_frames"))
    for name, value in (*stored.items(), *(("failed_frames", frame) for frame in failed)):
        if not _is_count(value):
            raise ValueError(f"{name} must be a whole number from 0, not {value!r:.40}")
    if not _is_snr(point["snr_db"]):
        raise ValueError(f"snr_db must be from -1000 to 1000, not {point['snr_db']!r:.40}")
    counts = Counts(**stored, failed_frames=failed)
    if not (0 < counts.frames <= counts.symbols <= counts.bits
            and all(counts.rate(rate) <= 1 for rate in ("ber", "ser", "fer"))):
        raise ValueError("its counts contradict each other")
    return counts


@dataclass
class Result:
    experiment: Experiment
    code: str
    receiver_is_given: list[str]
    limit_db: float | None
    outage_db: float | None
    kernels: set[str] = field(default_factory=set)
    stop: dict[str, Any] = field(default_factory=dict)
    target: dict[str, Any] | None = None
    points: dict[float, Counts] = field(default_factory=dict)

    @classmethod
    def of(cls, experiment: Experiment) -> "Result":
        return cls(experiment, experiment.setup.code.name(), experiment.receiver_is_given(),
                   limit_of(experiment), outage_limit_of(experiment))

    @classmethod
    def from_document(cls, document: Any) -> "Result":
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise ValueError(f"it is not a result: its format is not {FORMAT!r}")
        if document.get("version") != VERSION:
            raise ValueError(f"it has version {document.get('version')!r}, and this gr-dsc reads "
                             f"only {VERSION}")
        try:
            limits = document["limit_db"], document["outage_db"]
            points = {point["snr_db"]: _counts_of(point) for point in document["points"]}
            if len(points) < len(document["points"]):
                raise ValueError("it has an SNR twice")
            if not all(limit is None or _is_snr(limit) for limit in limits):
                raise ValueError("its limit is not a number in range")
            experiment = Experiment(**document["settings"])
            experiment.change({name: False for name in LATER_SETTINGS
                               if name in experiment.settings
                               and name not in document["settings"]})
            return cls(experiment, str(document["code"]),
                       document["receiver_is_given"], *limits, set(map(str, document["kernels"])),
                       document["stop"], document["target"], points)
        except KeyError as error:
            raise ValueError(f"it has no {error}") from error
        except TypeError as error:
            raise ValueError("a part of it is of the wrong type") from error

    def point(self, snr_db: float) -> Point:
        settings = self.experiment.settings
        fades = (settings["doppler"] * self.experiment.setup.code.frame_symbols()
                 if settings["channel"] == "doppler" else None)
        return self.points[snr_db].as_point(snr_db, fades)

    def document(self, snrs: Iterable[float] | None = None) -> Document:
        """With all the points, or only those of a sweep over `snrs`."""
        chosen = sorted(self.points if snrs is None else snrs)
        return {"format": FORMAT, "version": VERSION, "code": self.code,
                "settings": self.experiment.settings, "receiver_is_given": self.receiver_is_given,
                "limit_db": self.limit_db, "outage_db": self.outage_db,
                "kernels": sorted(self.kernels), "stop": self.stop,
                "target": self.target if snrs is None else None,
                "points": [self.point(snr_db) for snr_db in chosen]}
