# SPDX-License-Identifier: GPL-3.0-or-later
"""What release 1.0.0 offered keeps working.

tests/compat/data/released-1.0.0.tar.xz holds its examples, block definitions and C headers, the output of
tools/public_names.py and its commands' JSON keys. Its files are the others in tests/compat/data.
"""

import json
import re
import subprocess
import tarfile
from pathlib import Path

import pytest
import yaml
from support import BUILD, ROOT, compile_example, python, result_of


def released(folder):
    with tarfile.open(ROOT / "tests/compat/data/released-1.0.0.tar.xz") as archive:
        return {member.name: archive.extractfile(member).read().decode() for member in archive
                if member.isreg() and member.name.startswith(folder)}


def test_python_names_arguments_and_flags(tmp_path):
    today = python(ROOT / "tests/tools/public_names.py", home=tmp_path).splitlines()
    lost = [line for line in released("names")["names.txt"].splitlines()
            if not any(f"{other} ".startswith(f"{line} ") for other in today)]
    assert not lost


def test_json_keys(pair):
    for words, keys in json.loads(released("json_keys")["json_keys.json"]).items():
        result = result_of(*words.split())
        assert result["version"] == 1
        assert {*keys} <= {*result, *result.get("points", [[]])[0]}


def test_block_parameters_and_ports():
    for name, text in released("grc/").items():
        then, now = yaml.safe_load(text), yaml.safe_load((ROOT / name).read_text())
        assert then["id"] == now["id"]
        for part in ("inputs", "outputs"):
            assert now.get(part, [])[:len(then.get(part, []))] == then.get(part, [])
        options = {each["id"]: each.get("options", []) for each in now.get("parameters", [])}
        for parameter in then.get("parameters", []):
            assert {*parameter.get("options", [])} <= {*options[parameter["id"]]}


def test_c_functions_keep_their_types_and_are_exported(tmp_path):
    headers = released("include/")
    declarations = re.findall(r"^DSC_FUNCTION ([^;]*;)", "".join(headers.values()), re.M)
    names = [re.search(r"(\w+)\(", text)[1] for text in declarations]
    assert len(names) > 50
    (tmp_path / "old.c").write_text("\n".join([
        *(f"#include <{name.removeprefix('include/')}>" for name in headers), *declarations,
        f"void *all[] = {{{', '.join(names)}}};", "int main(void) { return !all[0]; }"]))
    subprocess.run(["cc", "-I", ROOT / "include", "old.c", "-L", BUILD / "lib/core", "-ldsc"],
                   cwd=tmp_path, check=True)


def flow_of(canvas):
    return sorted(yaml.safe_load(canvas)["connections"])


EXAMPLES = {Path(name).stem: text for name, text in released("examples/").items()
            if name.endswith(".grc")}


@pytest.mark.parametrize("name", sorted(EXAMPLES))
@pytest.mark.slow
def test_examples_still_compile_and_run(name, tmp_path):
    (tmp_path / f"{name}.grc").write_text(EXAMPLES[name])
    program = compile_example(name, tmp_path, tmp_path)
    if name.startswith("usrp"):  # test_usrp.py runs today's, which are wired alike
        todays = (ROOT / f"examples/radios/{name}.grc").read_text()
        assert flow_of(EXAMPLES[name]) == flow_of(todays)
    elif "qt_gui" in EXAMPLES[name]:
        assert python(ROOT / "tests/tools/run_qt_example.py", program, 2, "window.png", "",
                      "'ran'", home=tmp_path).endswith("ran\n")
    else:
        assert re.search(r"^(0 errors in|exact: True)", python(program, home=tmp_path), re.M)
