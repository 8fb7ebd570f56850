# SPDX-License-Identifier: GPL-3.0-or-later
"""Encoding and decoding arrays, without a flowgraph."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

REPORT = np.dtype([("crc_ok", bool), ("iterations", int), ("crossover", float),
                   ("noise_power", float)])


def _stream(name: str, values: ArrayLike, kinds: str, kind_name: str) -> NDArray[Any]:
    array = np.asarray(values)
    if array.ndim != 1 or array.dtype.kind not in kinds:
        raise ValueError(f"{name} must be one row of {kind_name}, not {array.dtype} of shape "
                         f"{array.shape}")
    return array


def _bits(name: str, values: ArrayLike) -> NDArray[np.uint8]:
    array = _stream(name, values, "biuf", "bits")
    if ((array != 0) & (array != 1)).any():
        raise ValueError(f"{name} must hold only 0 and 1: use numpy.unpackbits on bytes")
    return array.astype(np.uint8)


def _frames(code: _native.code, name: str, values: ArrayLike) -> NDArray[np.complex64]:
    array = _stream(name, values, "iufc", "numbers")
    if len(array) % code.frame_symbols():
        raise ValueError(f"{name} must be whole frames of {code.frame_symbols()}, not {len(array)}")
    return array.astype(np.complex64).reshape(-1, code.frame_symbols())


def _side(values: ArrayLike) -> NDArray[Any]:
    array = _stream("side", values, "biuf", "bits or log-likelihood ratios")
    if array.dtype.kind == "f" and array.any() and ((array == 0) | (array == 1)).all():
        warnings.warn("side holds only 0.0 and 1.0, but floats are taken as log-likelihood ratios: "
                      "give bits as integers", stacklevel=3)
    return array.astype(np.float32) if array.dtype.kind == "f" else _bits("side", array)


def make_code(maker: str, arguments: tuple[Any, ...]) -> _native.code:
    """Unpickles one."""
    code: _native.code = getattr(_native, maker)(*arguments)
    return code


def encode(code: _native.code, bits: ArrayLike) -> NDArray[np.complex64]:
    """The channel symbols for `bits`. The last frame is padded."""
    encoder = _native.frame_encoder(code)
    source, size = _bits("bits", bits), code.frame_bits()
    symbols = np.empty((-(-len(source) // size), code.frame_symbols()), np.complex64)
    for frame in range(len(symbols)):
        symbols[frame] = encoder.encode(source[frame * size:(frame + 1) * size])
    return symbols.ravel()


def decode(code: _native.code, symbols: ArrayLike, side: ArrayLike = (),
           gains: ArrayLike | None = None, *, length: int | None = None,
           crossover: float | None = None, noise_power: float | None = None,
           iterations: int | None = None, fixed_point: bool | None = None
           ) -> tuple[NDArray[np.uint8], NDArray[Any]]:
    """The source bits, and a report for each frame: crc_ok, iterations, crossover, noise_power.

    `side` holds bits, or if it is of floats, log-likelihood ratios that are positive for 1.
    `length` is the number of bits that were encoded, if the last frame was padded.
    Frames are tried in `fixed_point` first unless that is False. If it is given, the reports say
    under that name whether the result is that pass's.
    """
    decoder = _native.frame_decoder(code, crossover, noise_power, iterations,
                                    fixed_point is None or fixed_point)
    heard, known, size = _frames(code, "symbols", symbols), _side(side), code.frame_bits()
    fading = None if gains is None else _frames(code, "gains", gains)
    if fading is not None and fading.size != heard.size:
        raise ValueError(f"there are {heard.size} symbols but {fading.size} gains")
    length = len(heard) * size if length is None else length
    if length < 0 or -(-length // size) != len(heard):
        raise ValueError(f"a length of {length} does not end in the last of {len(heard)} frames")
    bits = np.empty((len(heard), size), np.uint8)
    reports = np.empty(len(heard), [*REPORT.descr, ("fixed_point", bool)])
    for frame in range(len(heard)):
        end = (frame + 1) * size
        bits[frame], reports[frame] = decoder.decode(
            heard[frame], None if fading is None else fading[frame], known[end - size:end],
            max(end - length, 0))
    return (bits.ravel()[:length],
            reports[list(REPORT.names or ())].astype(REPORT) if fixed_point is None else reports)
