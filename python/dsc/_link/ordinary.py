# SPDX-License-Identifier: GPL-3.0-or-later
"""The ordinary ways to send a file: as it is, or compressed, with no side information."""

import lzma
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, BinaryIO

from .. import _native
from .._formats.files import size_of
from .._formats.sample_files import encode_samples_as
from .._formats.samples import Samples
from .readers import file_reader

# A longer file's ordinary forms are only estimated, and are not really sent.
LONGEST_COMPARED = 1 << 20
WORDS = {"as_is": "as it is", "xz": "with xz", "png": "as PNG", "flac": "as FLAC"}
ANY_RATE = 8000  # for an array: it changes only FLAC's header


@dataclass(frozen=True)
class Form:
    size: int
    data: bytes | None  # unless the file is too long


def _plain_forms(file: BinaryIO, size: int) -> dict[str, Form]:
    file.flush()
    if size > LONGEST_COMPARED:
        return {"as_is": Form(size, None),
                "xz": Form(_native.pack_xz(file_reader(file), size), None)}
    data = file_reader(file)(0, size)
    packed = lzma.compress(data, filters=[{"id": lzma.FILTER_LZMA2, "dict_size": size + 4096}])
    return {"as_is": Form(size, data), "xz": Form(len(packed), packed)}


def ordinary_forms(file: BinaryIO, samples: Samples | None) -> dict[str, Form]:
    forms = _plain_forms(file, size_of(file))
    if not samples:
        return forms
    key = "png" if samples.picture else "flac" if samples.is_signal and samples.array.ndim else None
    if key and samples.suffix != f".{key}":
        with suppress(ValueError):
            data = encode_samples_as(f".{key}", samples if samples.picture else
                                     replace(samples, rate=samples.rate or ANY_RATE))
            forms[key] = Form(len(data), data)
    return forms


def estimate_symbols(forms: dict[str, Form], progress: dict[str, Any]) -> dict[str, int]:
    """Over the link of a transfer that has succeeded."""
    rate = progress["plain_rate"]
    return {key: progress["connecting_symbols"] + round(8 * form.size / rate)
            for key, form in forms.items()} if rate else {}
