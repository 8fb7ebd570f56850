# SPDX-License-Identifier: GPL-3.0-or-later
"""Installing under any prefix, gr_dsc doctor, and uninstalling."""

import json
import os
import shlex
import shutil
import subprocess
import sys

import pytest
from support import BUILD, ROOT, isolated, unshared

BARE = {"PATH": "/usr/bin:/bin:/usr/sbin:/sbin", "LANG": "C.UTF-8"}


def shell(script, folder):
    finished = subprocess.run(["bash", "-ec", script], cwd=folder, capture_output=True, text=True,
                              env={**BARE, "HOME": str(folder)})
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


@pytest.fixture
def prefix(tmp_path):
    """Naming the component keeps the manifest of a real installation."""
    prefix = tmp_path / "mon préfixe"
    printed = subprocess.check_output(
        ["cmake", "--install", BUILD, "--prefix", prefix, "--component", "Unspecified"], text=True)
    paths = [line.partition("Installing: ")[2] for line in printed.splitlines()]
    (tmp_path / "install_manifest.txt").write_text(
        "\n".join(path for path in paths if path and not os.path.isdir(path)))
    return prefix


def uninstall(prefix):
    subprocess.run(["cmake", f"-DPREFIX={prefix}", "-P", ROOT / "cmake/uninstall.cmake"],
                   cwd=prefix.parent, check=True)


def complaints(words, **environment):
    finished = subprocess.run([*words, "doctor", "--json"], capture_output=True,
                              env={**BARE, **environment})
    found = json.loads(finished.stdout)["findings"]
    assert finished.returncode == any(each["level"] == "fault" for each in found)
    return {each["subject"]: each for each in found
            if each["level"] != "ok" and "GTK" not in each["message"]}


@pytest.mark.slow
def test_the_doctors_fixes_make_any_prefix_work_and_uninstalling_leaves_nothing(prefix, tmp_path):
    found = complaints([prefix / "bin/gr_dsc"])
    assert set(found) == {"Module", "Command", "Libraries", "Companion"}
    exports = "".join("export" + each["fix"].partition("export")[2] + "\n"
                      for each in found.values())
    printed = shell(f"""{exports}
        gr_dsc doctor
        gr_dsc limit --bits 1 --channel awgn
        grcc -o . {shlex.quote(str(prefix))}/share/gnuradio/examples/dsc/codes/loopback.grc
        {sys.executable} loopback.py""", tmp_path)
    assert "0.00 dB" in printed and "0 errors in" in printed and "Fix:       export" not in printed

    uninstall(prefix)
    assert not list(prefix.iterdir())


def test_uninstalling_keeps_what_is_not_ours(tmp_path):
    prefix = tmp_path / "[v1]"
    (prefix / "bin").mkdir(parents=True)
    for name in ("gr_dsc", "mine"):
        (prefix / "bin" / name).touch()
    (tmp_path / "install_manifest.txt").write_text(str(prefix / "bin/gr_dsc"))
    uninstall(prefix)
    assert os.listdir(prefix / "bin") == ["mine"] and os.listdir(tmp_path) == ["[v1]"]


def test_the_doctor_finds_other_faults(prefix, tmp_path):
    (library,) = prefix.rglob("_native*.so")
    library.write_bytes(library.read_bytes().replace(b"11_internals_v", b"11_internals_w"))
    (tmp_path / "python3").symlink_to("/bin/false")
    (tmp_path / "ours.conf").write_text(str(tmp_path / "plain/lib"))
    prefix = prefix.rename(tmp_path / "plain")
    as_configured = f"mount --bind {shlex.quote(str(tmp_path))} /etc/ld.so.conf.d"
    found = complaints(unshared("-m", as_configured, prefix / "bin/gr_dsc"),
                       PATH=f"{tmp_path}:{BARE['PATH']}",
                       PYTHONPATH=str(next(prefix.glob("lib/python*/*-packages"))))
    assert "but GNU Radio has" in found["pybind11"]["message"]
    assert "cannot be imported" in found["Module"]["message"]
    assert found["Libraries"]["fix"] == "sudo ldconfig"
    assert "cannot import GNU Radio" in found["Python"]["message"]

    broken = subprocess.run([prefix / "bin/gr_dsc", "demo"], capture_output=True, text=True)
    assert broken.returncode == 2 and "gr_dsc doctor" in broken.stderr


@pytest.mark.parametrize("options, kernel", [([], "abacus"), (["--find-devices"], "portable")])
def test_the_doctor_names_the_kernel_and_looks_for_devices_only_if_asked(options, kernel):
    printed = subprocess.run(isolated(BUILD / "gr_dsc", "doctor", *options), capture_output=True,
                             text=True, env={**os.environ, "DSC_KERNEL": kernel}).stdout
    assert kernel in printed and ("USRPs" in printed) == bool(options)


def test_c_and_cpp_programs_link_the_installed_libraries(prefix, tmp_path):
    prefix = prefix.rename(tmp_path / "plain")
    (tmp_path / "CMakeLists.txt").write_text("""
        cmake_minimum_required(VERSION 3.19)
        project(user C CXX)
        find_package(gnuradio-dsc 1.0 REQUIRED)
        add_executable(user user.cc)
        target_link_libraries(user gnuradio::gnuradio-dsc)""")
    (tmp_path / "user.cc").write_text("""
        #include <gnuradio/dsc/dsttcm_code.h>
        int main() { return gr::dsc::dsttcm_code(1, 640, true, {})->frame_bits() != 640; }""")
    printed = shell(f"""
        export PKG_CONFIG_PATH={prefix}/lib/pkgconfig LD_LIBRARY_PATH={prefix}/lib
        for header in {prefix}/include/gnuradio/dsc/core/*.h; do
            cc -std=c11 -pedantic -Werror -fsyntax-only $(pkg-config --cflags dsc) $header
        done
        cc {prefix}/share/gnuradio/examples/dsc/c/round_trip.c $(pkg-config --cflags --libs dsc)
        cmake -B build -DCMAKE_PREFIX_PATH={prefix} && cmake --build build && build/user
        ./a.out""", tmp_path)
    assert printed.endswith("the CRC passed\n")


def test_without_apt_what_is_missing_is_named(tmp_path):
    for name in ("dirname", "readlink", "awk", "c++", "pkg-config", "cmake"):
        (tmp_path / name).symlink_to(shutil.which(name))
    finished = subprocess.run([ROOT / "run", "demo"], env={"PATH": tmp_path}, capture_output=True,
                              text=True)
    assert finished.returncode == 2
    missing = finished.stderr.partition("calls:")[2].split()
    assert "ninja-build" in missing and "cmake" not in missing
