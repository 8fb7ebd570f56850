# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Python tests share."""

import json
import os
import shutil
import stat
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, dsc, gr

ROOT = Path(__file__).parent.parent
BUILD = Path(dsc.__file__).parents[3]


def command(*words, **options):
    return subprocess.run([BUILD / "gr_dsc", *map(str, words)], capture_output=True, text=True,
                          **options)


def result_of(*words, status=0, **options):
    """A status of None may be any that comes with a result."""
    finished = command(*words, "--json", **options)
    assert finished.returncode in ((0, 1) if status is None else (status,)), finished.stderr
    return json.loads(finished.stdout)


def launch(*words):
    return subprocess.Popen([BUILD / "gr_dsc", *map(str, words)], text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def finish(process, status=0):
    try:
        printed = process.communicate(timeout=100)
    finally:
        process.kill()
    assert process.returncode == status, printed
    return printed


def arrived(folder):
    return (folder / "out").read_bytes() == (folder / "source").read_bytes()


def unshared(kind, preparation, *words):
    """The command line that runs `words` in a namespace of its own."""
    as_root = [] if os.geteuid() == 0 else ["--map-root-user"]
    return ["unshare", kind, *as_root, "sh", "-c", f'{preparation} && exec "$@"', "sh",
            *map(str, words)]


def isolated(*words):
    return unshared("-n", "ip link set lo up", *words)


def start_isolated(*words, **variables):
    """Python with the simulated radios, and no network: looking for a device may broadcast."""
    return subprocess.Popen(
        isolated(sys.executable, *words), text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
        env={**os.environ, **variables, "UHD_MODULE_PATH": str(BUILD / "tests/uhd_modules"),
             "SOAPY_SDR_PLUGIN_PATH": str(BUILD / "tests/soapy_modules")})


def start_command(options):
    return start_isolated(BUILD / "gr_dsc", *options.split())


def run_examples(sender, receiver, radio):
    listener = start_isolated(receiver, *radio, "--side", "side", "--out", "out")
    try:
        finish(start_isolated(sender, *radio, "--file", "source"))
    finally:
        finish(listener)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def wait_for_draft(process, size):
    """Until it has written so much of an output, which may have no name yet."""
    def has_draft():
        with suppress(FileNotFoundError):
            return any(os.readlink(each).startswith(os.getcwd()) and each.stat().st_size > size and
                       each.lstat().st_mode & stat.S_IWUSR
                       for each in Path(f"/proc/{process.pid}/fd").iterdir())

    wait_until(has_draft)


def correlated_bits(count, crossover, seed=0):
    random = np.random.default_rng(seed)
    bits = random.integers(0, 2, count, np.uint8)
    return bits, bits ^ (random.random(count) < crossover)


def noisy_copies(folder, count, size, flips):
    """Files of one random source, each with its own flips. With 0.5 they are unrelated."""
    random = np.random.default_rng(0)
    source = random.integers(0, 256, size, np.uint8)
    files = [folder / f"{number + 1}.bin" for number in range(count)]
    for path in files:
        (source ^ np.packbits(random.random(8 * size) < flips)).tofile(path)
    return files


def frame_tag(offset, value):
    return gr.tag_utils.python_to_tag((offset, pmt.intern("dsc_frame"), pmt.to_pmt(value)))


def source_of(items, tags=()):
    make = {"u": blocks.vector_source_b, "f": blocks.vector_source_f, "c": blocks.vector_source_c}
    return make[items.dtype.kind](items.tolist(), False, 1, list(tags))


def run_block(block, *inputs, tags=(), dtype=np.uint8):
    """The block's first output, and the values of its tags. `tags` go on the first input."""
    graph = gr.top_block()
    sink = {np.uint8: blocks.vector_sink_b, np.float32: blocks.vector_sink_f,
            np.complex64: blocks.vector_sink_c}[dtype]()
    for port, items in enumerate(inputs):
        graph.connect(source_of(items, () if port else tags), (block, port))
    graph.connect(block, sink)
    graph.run()
    return np.array(sink.data(), dtype), [pmt.to_python(tag.value) for tag in sink.tags()]


def transmit(code, bits):
    """Symbols, and their frame tags."""
    symbols, values = run_block(dsc.transmitter(code), bits, dtype=np.complex64)
    return symbols, [frame_tag(i * code.frame_symbols(), value) for i, value in enumerate(values)]


def python(*words, home, timeout=100):
    # Companion takes seconds to fill its cache of blocks, so each worker keeps one.
    cache = home.parent / "cache"
    cache.mkdir(exist_ok=True)
    if not (home / ".cache").exists():
        (home / ".cache").symlink_to(cache)
    finished = subprocess.run([sys.executable, *map(str, words)], capture_output=True, text=True,
                              env={**os.environ, "HOME": str(home)}, cwd=home, timeout=timeout)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


def compile_example(name, folder, examples=ROOT / "examples"):
    python(shutil.which("grcc"), "-o", folder, next(examples.rglob(f"{name}.grc")), home=folder)
    return folder / f"{name}.py"
