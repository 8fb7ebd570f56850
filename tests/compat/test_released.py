# SPDX-License-Identifier: GPL-3.0-or-later
"""What each release offered keeps working.

data/released-VERSION.tar.xz holds its examples, block definitions and C headers, the output of
tools/public_names.py and its commands' JSON keys.
"""

import json
import re
import subprocess
import tarfile
from pathlib import Path

import pytest
import yaml
from support import BUILD, ROOT, arrived, compile_example, python, result_of, run_examples


RELEASES = ("1.0.0", "1.1.0")
each_release = pytest.mark.parametrize("release", RELEASES)
# Each has its upgrade step in the changelog.
REMOVED = r"--usrp|_fractional"


def released(release, folder):
    with tarfile.open(ROOT / f"tests/compat/data/released-{release}.tar.xz") as archive:
        return {member.name: archive.extractfile(member).read().decode() for member in archive
                if member.isreg() and member.name.startswith(folder)}


def test_what_was_removed_has_an_upgrade_step():
    assert all(name in (ROOT / "CHANGELOG.md").read_text() for name in REMOVED.split("|"))


@each_release
def test_python_names_arguments_and_flags(release, tmp_path):
    today = python(ROOT / "tests/tools/public_names.py", home=tmp_path).splitlines()
    lost = [line for line in released(release, "names")["names.txt"].splitlines()
            if not any(f"{other} ".startswith(f"{line} ") for other in today)]
    assert not [line for line in lost if not re.search(REMOVED, line)]


@each_release
def test_json_keys(release, pair):
    for words, keys in json.loads(released(release, "json_keys")["json_keys.json"]).items():
        result = result_of(*words.split())
        assert result["version"] == 1
        assert {*keys} <= {*result, *result.get("points", [[]])[0]}


@each_release
def test_block_parameters_and_ports(release):
    for name, text in released(release, "grc/").items():
        if not name.endswith(".block.yml"):
            continue
        then, now = yaml.safe_load(text), yaml.safe_load((ROOT / name).read_text())
        assert then["id"] == now["id"]
        for part in ("inputs", "outputs"):
            assert len(now.get(part, [])) >= len(then.get(part, []))
            for old, new in zip(then.get(part, []), now.get(part, [])):
                assert new in (old, {**old, "optional": True})
        options = {each["id"]: each.get("options", []) for each in now.get("parameters", [])}
        for parameter in then.get("parameters", []):
            assert {*parameter.get("options", [])} <= {*options[parameter["id"]]}


@each_release
def test_c_functions_keep_their_types_and_are_exported(release, tmp_path):
    headers = released(release, "include/")
    # A call that gave an int for `sps` compiles as it did.
    declarations = [text.replace("(int sps", "(double sps") for text in
                    re.findall(r"^DSC_FUNCTION ([^;]*;)", "".join(headers.values()), re.M)
                    if not re.search(REMOVED, text)]
    names = [re.search(r"(\w+)\(", text)[1] for text in declarations]
    assert len(names) > 50
    (tmp_path / "old.c").write_text("\n".join([
        *(f"#include <{name.removeprefix('include/')}>" for name in headers), *declarations,
        f"void *all[] = {{{', '.join(names)}}};", "int main(void) { return !all[0]; }"]))
    subprocess.run(["cc", "-I", ROOT / "include", "old.c", "-L", BUILD / "lib/core", "-ldsc"],
                   cwd=tmp_path, check=True)


EXAMPLES = {(release, Path(name).stem): text for release in RELEASES
            for name, text in released(release, "examples/").items() if name.endswith(".grc")}


def is_todays(name, text):
    return any(path.read_text() == text for path in (ROOT / "examples").rglob(f"{name}.grc"))


def flow_of(canvas):
    return sorted(yaml.safe_load(canvas)["connections"])


def todays_radio_example(name: str) -> str:
    name = re.sub(r"^(usrp|soapy)_(?!adaptive)", r"\1_broadcast_", name)
    name = name.replace("adaptive", "paper_adaptation")
    return (ROOT / f"examples/radios/{name}.grc").read_text()


# Today's examples of these names have other blocks.
FILE_LINK = ("usrp_send", "usrp_receive")


@pytest.mark.slow
def test_the_file_blocks_examples_still_run_on_usrps(pair: Path) -> None:
    for name in FILE_LINK:
        (pair / f"{name}.grc").write_text(EXAMPLES["1.1.0", name])
    run_examples(*(compile_example(name, pair, pair) for name in FILE_LINK),
                 ["--address", "type=dsc_loopback,air=.", "--freq", "915M"])
    assert arrived(pair)


# One that is unchanged is run by the tests of today's examples.
@pytest.mark.parametrize("release, name", sorted(
    key for key, text in EXAMPLES.items()
    if not is_todays(key[1], text) and key[1] not in FILE_LINK))
@pytest.mark.slow
def test_examples_still_compile_and_run(release, name, tmp_path):
    canvas = EXAMPLES[release, name]
    (tmp_path / f"{name}.grc").write_text(canvas)
    program = compile_example(name, tmp_path, tmp_path)
    if name.startswith(("usrp", "soapy")):  # today's are run on mock devices, and are wired alike
        assert flow_of(canvas) == flow_of(todays_radio_example(name))
    elif "qt_gui" in canvas:
        assert python(ROOT / "tests/tools/run_qt_example.py", program, 2, "window.png", "",
                      "'ran'", home=tmp_path).endswith("ran\n")
    else:
        assert re.search(r"^(0 errors in|exact: True)", python(program, home=tmp_path), re.M)
