# SPDX-License-Identifier: GPL-3.0-or-later
"""The codes of lib/core/codes/table.inc, each as a function like dsttcm_code()."""

from dataclasses import dataclass
from typing import Any

from . import _native


@dataclass(frozen=True)
class CodeMaker:
    number: int
    usual_crossover: float
    defaults: dict[str, Any]

    def __call__(self, frame_bits: int = 12000, **options: Any) -> _native.code:
        if unknown := options.keys() - self.defaults.keys():
            raise TypeError(f"this code has no option {min(unknown)!r}, only "
                            f"{', '.join(['frame_bits', *self.defaults])}")
        return _native.code_from_table(self.number, frame_bits, {**self.defaults, **options})


MAKERS = {name: CodeMaker(*entry) for name, entry in _native.CODES.items()}
