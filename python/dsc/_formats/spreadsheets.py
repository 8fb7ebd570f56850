# SPDX-License-Identifier: GPL-3.0-or-later
"""CSV files that gr-dsc wrote, and that a spreadsheet may have saved again."""

import csv
import io
import re
from collections.abc import Iterator


def rows_of(text: str) -> Iterator[list[str]]:
    """From the heading on, which has the column `format`. Where commas do not part cells, they may
    be decimal points."""
    heading = re.search(r"^.*\bformat\b.*$", text, re.M | re.I)
    delimiter = max(",;\t|", key=(heading[0] if heading else "").count)
    reader = csv.reader(io.StringIO(text[heading.start() if heading else 0:], newline=""),
                        delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield cells if delimiter == "," else [
                    re.sub(r"^(-?\d+),(\d+([eE][-+]?\d+)?)$", r"\1.\2", cell) for cell in cells]
    except csv.Error as error:
        raise ValueError(f"it is not valid CSV: {error}") from error
