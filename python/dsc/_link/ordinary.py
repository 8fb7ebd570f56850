"""The ordinary ways to send a file: as it is, or compressed, with no side information."""

import lzma
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from .._formats.files import open_input, size_of
from .._formats.sample_files import Samples, encode_samples_as

# xz takes a second or two for this much. Of a longer file it is given evenly spaced stretches.
MOST_COMPRESSED = 1 << 22
STRETCHES = 4
WORDS = {"as_is": "as it is", "xz": "with xz", "png": "as PNG"}


@dataclass(frozen=True)
class Form:
    size: int
    data: bytes | None  # unless the file is too long


def _stretches(file: BinaryIO, size: int) -> bytes:
    length = MOST_COMPRESSED // STRETCHES
    parts = []
    for index in range(STRETCHES):
        file.seek(index * (size - length) // (STRETCHES - 1))
        parts.append(file.read(length))
    return b"".join(parts)


def _plain_forms(file: BinaryIO) -> dict[str, Form]:
    size = size_of(file)
    if size > MOST_COMPRESSED:
        shrunk = len(lzma.compress(_stretches(file, size))) * size // MOST_COMPRESSED
        return {"as_is": Form(size, None), "xz": Form(shrunk, None)}
    data = file.read()
    return {key: Form(len(each), each)
            for key, each in (("as_is", data), ("xz", lzma.compress(data)))}


def ordinary_forms(path: Path, samples: Samples | None) -> dict[str, Form]:
    """There are none of a file that has gone since it was sent."""
    try:
        with open_input(path) as file:
            forms = _plain_forms(file)
    except (OSError, ValueError):
        return {}
    if samples and samples.picture and samples.suffix != ".png":
        with suppress(ValueError):
            png = encode_samples_as(".png", samples)
            forms["png"] = Form(len(png), png)
    return forms


def estimate_symbols(forms: dict[str, Form], progress: dict[str, Any]) -> dict[str, int]:
    """Over the link of a transfer that has succeeded."""
    rate = progress["plain_rate"]
    return {key: progress["connecting_symbols"] + round(8 * form.size / rate)
            for key, form in forms.items()} if rate else {}
