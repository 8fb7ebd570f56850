# SPDX-License-Identifier: GPL-3.0-or-later
"""Print this user's key, or set it. Both ends of a link need the same one."""

import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from .. import _native
from .._formats.files import printable
from . import SUCCESS, options, output


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("groups", nargs="*", metavar="KEY",
                        help="as the other end printed it; case, dashes and spaces do not matter")
    options.add_json(parser)


def _set(key: str) -> bool:
    """Whether it took the place of another, which is then told so that it is not lost."""
    if key == "none":
        raise ValueError("none is no key to keep; for an open link, give --key none at both ends")
    old = None
    if os.path.exists(_native.key_file()):  # or reading would make one
        with suppress(ValueError):  # a damaged file has nothing to lose
            old = _native.user_key()
    _native.set_user_key(key)
    if old in (None, _native.user_key()):
        return False
    print(f"It replaces the key {old}", file=sys.stderr)
    return True


def run(arguments: Namespace) -> int:
    has_replaced = bool(arguments.groups) and _set(" ".join(arguments.groups))
    key, file = _native.user_key(), os.fsdecode(_native.key_file())
    if arguments.json:  # which tends to end up in logs, and so never holds a key
        output.print_json("key", {"file": file, "replaced": has_replaced})
    else:
        print(f"Kept the key in {printable(file)}" if arguments.groups else key)
    return SUCCESS
