# SPDX-License-Identifier: GPL-3.0-or-later
"""How a radio talks to the emulator, over TCP or a socket file.

The radio sends a CALL and gets a GREETING. Then it sends bursts, each a LENGTH and that many cf32
samples, and if it listens it gets a stream of cf32 samples in real time.
"""

import socket
import struct
from typing import Any

from .. import _native

MAGIC = b"gr-dsc emulator 2\n"
CALL = struct.Struct(f"<{len(MAGIC)}s?")  # whether it listens
GREETING = struct.Struct(f"<{len(MAGIC)}sdd")  # the sample rate, and samples per symbol
LENGTH = struct.Struct("<I")
# The rest of the medium's horizon is for its latency.
LONGEST_BURST: int = _native.medium.HORIZON * 5 // 8

USUAL_HOST, USUAL_PORT = "127.0.0.1", 52400


def parse_address(text: str) -> tuple[socket.AddressFamily, Any]:
    """[HOST:]PORT, or a path with a slash."""
    text = text.removeprefix("tcp://")
    if "/" in text:
        return socket.AF_UNIX, text
    host, _, port = text.rpartition(":")
    if text and not (port.isdecimal() and int(port) < 1 << 16):
        raise ValueError(f"the emulator's address is [HOST:]PORT or a path, not {text!r}")
    return (socket.AF_INET6 if ":" in host else socket.AF_INET,
            (host.strip("[]") or USUAL_HOST, int(port or USUAL_PORT)))


def describe(place: Any) -> str:
    if isinstance(place, str):
        return place
    return f"[{place[0]}]:{place[1]}" if ":" in place[0] else f"{place[0]}:{place[1]}"


def send_at_once(connection: socket.socket) -> None:
    """Nagle's algorithm would hold a short burst back for 40 ms."""
    if connection.family != socket.AF_UNIX:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
