# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints what a program that was compiled against the headers relies on, one thing to a line: each
struct's members, each enumerator's number, each constant, and each class's virtual functions."""

import re
from pathlib import Path

HEADERS = Path(__file__).parents[2] / "include/gnuradio/dsc"


def tidy(text):
    return " ".join(re.findall(r"\w+|\S", text))


def layouts(text):
    text = re.sub(r"/\*.*?\*/|//[^\n]*", " ", text, flags=re.S)
    for name, value in re.findall(r"^#define (DSC_\w+) +(.*\d.*)", text, re.M):
        yield f"{name} = {tidy(value)}"
    for body in re.findall(r"\benum\s*\{(.*?)\}", text, re.S):
        number = -1
        for name, value in re.findall(r"(\w+)(?:\s*=\s*(\d+))?", body):
            number = int(value or number + 1)
            yield f"{name} = {number}"
    for body, name in re.findall(r"^typedef struct \w* ?\{(.*?)^\} (\w+);", text, re.S | re.M):
        yield f"{name}: {tidy(body)}"
    for name, bases, body in re.findall(
            r"^(?:class|struct) (?:DSC_EXPORT )?(\w+)([^;{]*)\{(.*?)^\};",
            text.replace("= {}", ""), re.S | re.M):
        members = re.sub(r"\{[^{}]*\}", ";", re.sub(r"\b(public|protected|private):", "", body))
        kept = [each for each in members.split(";") if "virtual" in each or
                (each.strip() and not re.search(r"[()]|\busing\b", each))]
        yield f"{name}: {tidy(bases)} {tidy(';'.join(kept))}"


if __name__ == "__main__":
    print(*sorted(line for path in HEADERS.rglob("*.h") for line in layouts(path.read_text())),
          sep="\n")
