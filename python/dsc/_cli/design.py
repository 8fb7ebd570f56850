"""Search for the incremental code's degrees and graphs, and write their table."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .. import _native
from .._formats.files import atomic_output
from . import SUCCESS, options
from .parallel import in_parallel
from .progress import progress_bar

HEADING = """\
/* Made by gr_dsc design --candidates {candidates} --seed {seed}. Part of the air format.
 * Each line ends with the design's number, and the efficiency that density evolution gives it. */
"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="C initialisers")
    parser.add_argument("--candidates", type=options.integer(1, 10**6), default=4000, metavar="N",
                        help="tried for each of the 16 designs (default: 4000)")
    options.add_seed(parser)
    options.add_jobs(parser)


def run(arguments: Namespace) -> int:
    def search(number: int) -> str:
        nodes, systematic, even_length, seed, efficiency = _native.search_design(
            number, arguments.candidates, arguments.seed)
        return (f"{{{{{', '.join(map(str, nodes))}}}, {systematic}, {even_length}, {seed}}}, "
                f"/* {number}: {efficiency:.3f} */\n")

    with atomic_output(arguments.out) as file:
        lines = progress_bar(in_parallel(search, range(_native.DESIGNS), arguments.jobs),
                             total=_native.DESIGNS)
        file.write((HEADING.format(**vars(arguments)) + "".join(lines)).encode())
    print(f"Wrote {arguments.out}")
    return SUCCESS
