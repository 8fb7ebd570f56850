# SPDX-License-Identifier: GPL-3.0-or-later
"""The ordinary ways to send a file: as it is, or compressed, with no side information."""

import lzma
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass, replace
from typing import Any, BinaryIO

from .._formats.files import size_of
from .._formats.sample_files import encode_samples_as
from .._formats.samples import Samples

# Makes a progress bar for a `total` of bytes, as tqdm does.
Watcher = Callable[..., Any]

BLOCK = 1 << 20
# A fallback costs about 3% to offer, so it must save more than that.
WORTH_COMPRESSING = 0.95
# Eight times what xz's presets need to unpack.
MOST_XZ_MEMORY = 1 << 29
# xz takes half a second for this much. Of a longer file it is given evenly spaced stretches.
MOST_COMPRESSED = 1 << 20
STRETCHES = 4
WORDS = {"as_is": "as it is", "xz": "with xz", "png": "as PNG", "flac": "as FLAC"}
ANY_RATE = 8000  # for an array: it changes only FLAC's header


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


def _plain_forms(file: BinaryIO, size: int) -> dict[str, Form]:
    if size > MOST_COMPRESSED:
        shrunk = len(lzma.compress(_stretches(file, size))) * size // MOST_COMPRESSED
        return {"as_is": Form(size, None), "xz": Form(shrunk, None)}
    file.seek(0)
    data = file.read(size)
    return {key: Form(len(each), each)
            for key, each in (("as_is", data), ("xz", lzma.compress(data)))}


def compressed_copy(file: BinaryIO, size: int, stack: ExitStack, watch: Watcher | None) -> Any:
    """A temporary file of its first bytes with xz, or None if that saves too little."""
    form = _plain_forms(file, size)["xz"]
    if form.size > WORTH_COMPRESSING * size:
        return None
    copy = stack.enter_context(tempfile.TemporaryFile())
    if form.data:
        copy.write(form.data)
    else:
        file.seek(0)
        with lzma.open(copy, "wb") as packer, \
                watch(total=size) if watch else nullcontext() as bar:
            while block := file.read(min(BLOCK, size - file.tell())):
                packer.write(block)
                if bar is not None:
                    bar.update(len(block))
    copy.flush()
    return copy


def decompress(packed: BinaryIO, file: BinaryIO, size: int) -> None:
    """Stops at the size that was announced, whatever the stream holds."""
    unpacker = lzma.LZMADecompressor(lzma.FORMAT_XZ, MOST_XZ_MEMORY)
    packed.seek(0)
    with suppress(lzma.LZMAError):
        while not unpacker.eof and file.tell() <= size:
            block = packed.read(BLOCK) if unpacker.needs_input else b""
            if unpacker.needs_input and not block:
                break
            file.write(unpacker.decompress(block, BLOCK))
    if not unpacker.eof or file.tell() != size:
        raise ValueError("it does not unpack to the size that was offered")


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
