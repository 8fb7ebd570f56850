# SPDX-License-Identifier: GPL-3.0-or-later
"""The rules of docs/reference/architecture.md, and that the docs keep up with the code."""

import ast
import re
from graphlib import TopologicalSorter

import yaml
from gnuradio import dsc
from gnuradio.dsc._cli.main import COMMANDS
from support import ROOT

LAYERS = ["base", "trellis", "mapping", "channel", "codes", "sources", "harq", "phy", "mac",
          "broadcast", "sim"]


def includes(folder):
    return [(path, name) for path in (ROOT / folder).rglob("*.[ch]")
            for name in re.findall(r'#include ["<](.*)[">]', path.read_text())]


def test_includes_run_one_way():
    core = ROOT / "lib/core"
    assert sorted(path.name for path in core.iterdir() if path.is_dir()) == sorted(LAYERS)
    for path, name in includes("lib/core"):
        if (core / name).exists():
            own = path.relative_to(core).parts[0]
            assert LAYERS.index(name.split("/")[0]) <= LAYERS.index(own), (path, name)
    assert not [(path, name) for path, name in includes("include") if (core / name).exists()]


def test_every_public_name_and_command_is_in_the_manual():
    manual = "".join(path.read_text() for path in (ROOT / "docs").rglob("*.md"))
    assert not [name for name in dsc.__all__ if not re.search(rf"[`.]{name}[`(]", manual)]
    man_page = (ROOT / "apps/gr_dsc.1").read_text().replace("\\-", "-")
    assert re.findall(r"\.TP\n\.BI? ([a-z-]+)", man_page) == list(COMMANDS)


def test_links_in_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for name, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists(), (page, name)
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M) if anchor else [""]
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_the_version_is_the_same_everywhere():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == dsc.__version__
    assert (ROOT / "debian/changelog").read_text().startswith(f"gr-dsc ({dsc.__version__})")
    assert f'"gr-dsc {dsc.__version__}"' in (ROOT / "apps/gr_dsc.1").read_text()
    assert f"version: {dsc.__version__}\n" in (ROOT / ".conda/recipe/recipe.yaml").read_text()


def test_every_source_file_names_its_licence():
    sources = [path for folder in ("grc", "include", "lib", "python", "tests", "examples",
                                   "tools", "benchmarks")
               for path in (ROOT / folder).rglob("*")
               if path.suffix in (".c", ".cc", ".h", ".py", ".yml", ".cmake")]
    assert not [path for path in sources
                if "SPDX-License-Identifier: GPL-3.0-or-later" not in path.read_text()[:100]]


def test_no_python_modules_import_each_other():
    package = ROOT / "python/dsc"
    imports = {}
    for path in package.rglob("*.py"):
        nodes = [node for node in ast.walk(ast.parse(path.read_text()))
                 if isinstance(node, ast.ImportFrom) and node.level]
        places = [(path.parents[node.level - 1].joinpath(*(node.module or "").split(".")), name)
                  for node in nodes for name in node.names]
        imports[path] = {each for place, name in places
                         for each in (place.with_suffix(".py"), place / f"{name.name}.py")}
    assert len(list(TopologicalSorter(imports).static_order())) > 100
