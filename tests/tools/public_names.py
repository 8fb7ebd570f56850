# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints every name that a program, a flowgraph or a script can depend on, one to a line."""

import inspect
import re

from gnuradio import dsc
from gnuradio.dsc._cli.main import _parser


def parameters(function):
    """In order, from the signature or from pybind11's first line of documentation."""
    if inspect.isfunction(function):
        return list(inspect.signature(function).parameters)
    return re.findall(r"[(, ](\w+): ", (function.__doc__ or "").partition("\n")[0])


def python_names():
    for name in dsc.__all__:
        value = getattr(dsc, name)
        members = ({f"{name}.{key}": member for key, member in vars(value).items()
                    if key == "__init__" or not key.startswith("_")}
                   if inspect.isclass(value) else {name: value})
        for label, member in members.items():
            yield " ".join(["python", label, *(parameters(member) if callable(member) else [])])


def flags():
    commands = next(action.choices for action in _parser()._actions if action.dest == "command")
    for name, parser in commands.items():
        for flag, action in parser._option_string_actions.items():
            for choice in action.choices or [""]:
                yield f"flag {name} {flag} {choice}".strip()


if __name__ == "__main__":
    print(*python_names(), *flags(), sep="\n")
