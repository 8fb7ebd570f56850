# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the installation."""

# This file also runs by itself, so it imports nothing of the package. It asks new processes, which
# see what a user's own programs would.

import glob
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

PACKAGE = Path(os.path.abspath(__file__)).parents[1]
REBUILD = "delete the build folder, and build and install gr-dsc again"
PATIENCE_SECONDS = 60
IN_CONDA = Path(sys.prefix, "conda-meta").is_dir()

# Later releases of Companion need to be told the prefix.
BLOCK_PATHS = """
import inspect, json
from gnuradio import gr
from gnuradio.grc.core.Config import Config
known = {"version": gr.version(), "prefs": gr.prefs(), "install_prefix": gr.prefix()}
wanted = inspect.signature(Config).parameters
print(json.dumps(Config(**{name: known[name] for name in known if name in wanted}).block_paths))
"""
# Prints the file that the loader takes for the library in `name`.
LOADED_LIBRARY = """
import ctypes
symbol, found = ctypes.CDLL(name).dsc_error_message, (ctypes.c_char_p * 4)()
ctypes.CDLL(None).dladdr(symbol, found)
print(found[0].decode())
"""


class Finding(NamedTuple):
    level: str  # "ok", "warning" if only some uses fail, or "fault"
    subject: str
    message: str
    fix: str | None = None


class Answer(NamedTuple):
    worked: bool
    text: str  # the last line that was printed


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--find-devices", action="store_true",
                        help="also look for USRPs, which may broadcast on the network")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _ask(python: str, code: str) -> Answer:
    try:
        finished = subprocess.run([python, "-c", code], capture_output=True, cwd="/", text=True,
                                  errors="replace", timeout=PATIENCE_SECONDS)
    except (OSError, subprocess.TimeoutExpired) as error:
        return Answer(False, str(error))
    lines = (finished.stderr if finished.returncode else finished.stdout).strip().splitlines()
    return Answer(finished.returncode == 0, lines[-1] if lines else f"status {finished.returncode}")


def _export(variable: str, folder: Path) -> str:
    return f'export {variable}={shlex.quote(str(folder))}"${{{variable}:+:${variable}}}"'


def _install(debian: str, conda: str) -> str:
    if IN_CONDA:
        return f"conda install -c conda-forge {conda}"
    return f"sudo apt install {debian}" if shutil.which("apt") else f"install {conda}"


def _gnuradio(built: dict[str, Any]) -> Finding:
    python = built["python"]
    found = _ask(python, "from gnuradio import gr; print(gr.version())")
    if not found.worked:
        return Finding("fault", "GNU Radio", f"{python} cannot import it: {found.text}",
                       "install GNU Radio, and unset any PYTHONHOME or PYTHONPATH that hides it")
    if re.findall(r"\d+", found.text)[:3] != built["gnuradio"].split(".")[:3]:
        return Finding("fault", "GNU Radio",
                       f"it is {found.text}, but gr-dsc was built for {built['gnuradio']}", REBUILD)
    return Finding("ok", "GNU Radio", f"{found.text}, with {python}")


def _pybind11_kind(library: Path | str) -> str:
    """Modules share their classes only if this name is the same in both."""
    found = re.search(rb"__pybind11_internals_(v\w+?)__", Path(library).read_bytes())
    return found[1].decode() if found else "unknown"


def _pybind11(python: str) -> Iterator[Finding]:
    theirs = _ask(python, "from gnuradio.gr import gr_python; print(gr_python.__file__)")
    for library in PACKAGE.glob("_native*.so") if theirs.worked else ():
        ours, wanted = _pybind11_kind(library), _pybind11_kind(theirs.text)
        if ours == wanted:
            yield Finding("ok", "pybind11", f"{ours}, as in GNU Radio")
        else:
            yield Finding("fault", "pybind11", f"gr-dsc has {ours}, but GNU Radio has {wanted}",
                          "remove any pybind11 that pip installed, use the compiler that built GNU "
                          f"Radio, then {REBUILD}")


def _module(python: str) -> Finding:
    found = _ask(python, "import importlib.util as u; s = u.find_spec('gnuradio.dsc'); "
                         "print(s.submodule_search_locations[0] if s else '-')")
    add_to_path = _export("PYTHONPATH", PACKAGE.parents[1])
    if not found.worked or found.text == "-":
        return Finding("fault", "Module", f"{PACKAGE.parents[1]} is not on Python's path",
                       add_to_path)
    if os.path.realpath(found.text) != os.path.realpath(PACKAGE):
        return Finding("fault", "Module", f"Python finds {found.text} in place of {PACKAGE}",
                       f"uninstall or delete that folder, and if need be {add_to_path}")
    imported = _ask(python, "from gnuradio import dsc; dsc.dsttcm_code()")
    if imported.worked:
        return Finding("ok", "Module", str(PACKAGE))
    missing = re.search(r"No module named '(?!gnuradio)(\w+)", imported.text)
    return Finding("fault", "Module", f"it cannot be imported: {imported.text}",
                   f"install {missing[1]} for {python}" if missing else REBUILD)


def _first_python(python: str) -> Finding:
    first = shutil.which("python3")
    if not first or _ask(first, "from gnuradio import gr").worked:
        return Finding("ok", "Python", first or python)
    return Finding("warning", "Python", f"python3 is {first}, which cannot import GNU Radio",
                   f"run your scripts with {python}, or {_export('PATH', Path(python).parent)}")


def _command(folder: Path) -> Finding:
    found = shutil.which("gr_dsc")
    if found and os.path.realpath(found) == os.path.realpath(folder / "gr_dsc"):
        return Finding("ok", "Command", found)
    return Finding("warning", "Command", f"gr_dsc on PATH is {found}" if found else
                   f"{folder} is not on PATH", _export("PATH", folder))


def _libraries(folder: Path, python: str) -> Finding:
    name, variable = (("libdsc.2.dylib", "DYLD_LIBRARY_PATH") if sys.platform == "darwin" else
                      ("libdsc.so.2", "LD_LIBRARY_PATH"))
    loaded = _ask(python, f"name = {name!r}{LOADED_LIBRARY}")
    if loaded.worked and Path(loaded.text).resolve().parent == folder.resolve():
        return Finding("ok", "Libraries", str(folder))
    listed = [word for path in glob.glob("/etc/ld.so.conf.d/*.conf")
              for word in Path(path).read_text(errors="replace").split()]
    if str(folder) in listed:
        return Finding("fault", "Libraries", f"ldconfig has not run since libdsc came to {folder}",
                       "sudo ldconfig")
    return Finding("warning", "Libraries", f"C and C++ programs will not find libdsc in {folder}",
                   _export(variable, folder))


def _companion(folder: Path, python: str) -> Iterator[Finding]:
    if not (folder / "dsc_joint_decoder.block.yml").exists():
        yield Finding("fault", "Companion", f"the blocks are missing from {folder}", REBUILD)
        return
    paths = _ask(python, BLOCK_PATHS)
    searched = [Path(path).resolve() for path in json.loads(paths.text if paths.worked else "[]")]
    if any(folder.resolve().is_relative_to(path) for path in searched):
        yield Finding("ok", "Companion", f"it finds the blocks in {folder}")
    else:
        yield Finding("fault", "Companion", f"it does not look for blocks in {folder}",
                      _export("GRC_BLOCKS_PATH", folder))
    if not _ask(python, "import gi; gi.require_version('Gtk', '3.0')").worked:
        yield Finding("warning", "Companion", "its window needs GTK 3 for Python",
                      _install("gir1.2-gtk-3.0", "gnuradio-grc"))


def _kernel(python: str) -> Iterator[Finding]:
    found = _ask(python, f"import sys; sys.path.insert(0, {str(PACKAGE.parents[1])!r}); "
                         "from gnuradio.dsc import _native; print(_native.kernel_name())")
    if found.worked:
        yield Finding("ok", "Kernel", found.text)
    elif "DSC_KERNEL" in found.text:
        yield Finding("fault", "Kernel", found.text.partition(": ")[2], "unset DSC_KERNEL")


def _devices(python: str) -> Finding:
    found = _ask(python, "from gnuradio import uhd; "
                         "print('; '.join(each.to_string() for each in uhd.find('')) or '-')")
    if found.worked and found.text != "-":
        return Finding("ok", "USRPs", found.text)
    return Finding("warning", "USRPs", "none was found" if found.worked else found.text,
                   "check the cable, and that no other process has it; "
                   f"{_install('uhd-host', 'uhd')}, and run uhd_images_downloader")


def _examine(built: dict[str, Any], find_devices: bool) -> Iterator[Finding]:
    def place(name: str) -> Path:
        return Path(os.path.normpath(PACKAGE / built[name]))

    python = built["python"]
    yield _gnuradio(built)
    yield _first_python(python)
    yield from _pybind11(python)
    yield _module(python)
    if built["installed"]:
        yield _command(place("programs"))
        yield _libraries(place("libraries"), python)
    yield from _companion(place("blocks"), python)
    yield from _kernel(python)
    if find_devices:
        yield _devices(python)


def report(findings: list[Finding], as_json: bool, **more: object) -> int:
    if as_json:
        print(json.dumps({"format": "gr-dsc doctor", "version": 1,
                          "findings": [finding._asdict() for finding in findings], **more}))
    else:
        for level, subject, message, fix in findings:
            print(f"{level:8}{subject + ':':11}{message}")
            if fix:
                print(f"{'':8}{'Fix:':11}{fix}")
    return int(any(finding.level == "fault" for finding in findings))


def run(arguments: Namespace) -> int:
    built = json.loads((PACKAGE / "_installation.json").read_bytes())
    if not arguments.json:
        print(f"gr-dsc {built['version']}")
    return report(list(_examine(built, arguments.find_devices)), arguments.json)


if __name__ == "__main__":
    own_parser = ArgumentParser(prog="gr_dsc doctor", description=__doc__)
    add_arguments(own_parser)
    try:
        sys.exit(run(own_parser.parse_args(sys.argv[2:])))
    except KeyboardInterrupt:
        sys.exit(130)
