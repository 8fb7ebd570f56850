# SPDX-License-Identifier: GPL-3.0-or-later
"""Fuzzes the readers of files: TARGET SECONDS. A reader may only succeed, or name a cause."""

import hashlib
import gzip
import io
import json
import lzma
import sys
import tarfile
import tempfile
import time
import zipfile
import zlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from gnuradio import dsc
from gnuradio.dsc._formats.recording import open_recording
from gnuradio.dsc._formats.sample_files import check_holds, encode_samples_as, read_samples
from gnuradio.dsc._formats.sample_notes import blank_samples, unpack_samples
from gnuradio.dsc._formats.samples import Samples
from gnuradio.dsc._formats.unwrapping import unwrap
from gnuradio.dsc._formats.wrappers import unpack_preface
from gnuradio.dsc._link.content import Content
from gnuradio.dsc._native import table
from hypothesis import HealthCheck, given, seed, settings, strategies
from PIL import Image
from scipy.io import wavfile

DATA = Path(__file__).parents[1] / "compat/data"
FINDINGS = Path(__file__).parent / "findings"

ANY_JSON = strategies.recursive(
    strategies.none() | strategies.booleans() | strategies.integers() | strategies.floats()
    | strategies.text(max_size=8)
    | strategies.sampled_from([10**400, "", "\ud800", "ci8", "relay"]),
    lambda inner: strategies.lists(inner, max_size=3)
    | strategies.dictionaries(strategies.text(max_size=3), inner, max_size=2), max_leaves=4)


def read_table(path):
    dsc.mode_selector(64, thresholds=dsc.load_thresholds(path))


def read_metadata(path):
    path.with_suffix(".sigmf-data").write_bytes(bytes(1001))
    list(open_recording(path).chunks())


def metadata_seeds():
    metadata = json.loads((DATA / "1.0.0/dsttcm.sigmf-meta").read_bytes())
    metadata["global"].update({"core:dataset": "input.sigmf-data", "core:num_channels": 1,
                               "core:trailing_bytes": 1, "dsc:sps": 2, "dsc:frame_bits": 64})
    metadata["captures"] = [{"core:header_bytes": 8}, {}]
    text, packed = json.dumps(metadata).encode(), io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in (("a.sigmf-meta", text), ("é.sigmf-data", bytes(80))):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    zipped, sound = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        for name, content in (("a.sigmf-meta", text), ("a.sigmf-data", bytes(80))):
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    wavfile.write(sound, 1_000_000, np.ones((20, 2), np.int16))
    return {".sigmf-meta": text, ".sigmf": packed.getvalue()[:4096], ".wav": sound.getvalue(),
            ".sigmf.gz": gzip.compress(packed.getvalue(), mtime=0), ".sigmf.zip": zipped.getvalue()}


def sample_seeds():
    samples = np.arange(48, dtype=np.uint8).reshape(6, 8)
    files = {suffix: io.BytesIO() for suffix in (".png", ".ppm", ".tiff", ".bmp", ".npy", ".wav")}
    for suffix in (".png", ".ppm", ".tiff", ".bmp"):
        Image.fromarray(samples).save(files[suffix], suffix[1:])
    np.save(files[".npy"], samples)
    wavfile.write(files[".wav"], 8000, samples.ravel())
    deep = Samples(np.arange(48, dtype=np.uint16).reshape(4, 4, 3), traits={"gamma": 0.5})
    return {**{suffix: file.getvalue() for suffix, file in files.items()},
            ".apng": encode_samples_as(".png", deep), ".pnm": encode_samples_as(".ppm", deep),
            ".flac": encode_samples_as(".flac", Samples(samples.ravel(), 8000))}


def read_notes(path):
    words, blank = blank_samples(path.read_bytes(), (4, 6, 1), "uint8")
    samples = unpack_samples(words.decode(bytes(24))[0], blank, {})
    check_holds(samples.suffix, samples)


def read_sample_file(path):
    """Whatever is said to be whole must come back."""
    data, samples = path.read_bytes(), read_samples(path)
    rest = unwrap(data, samples, False)
    assert not (rest.is_whole and rest.wrapper) or rest.wrapper.around(samples) == data


def read_wrapper(path):
    if wrapper := unpack_preface(zlib.compress(path.read_bytes()))[0]:
        wrapper.around(Samples(np.zeros((4, 6), np.uint8), 8000))


READINGS = "A title\nday;level;kind\n" + "".join(
    f"2020-01-{day:02};{day * 7919 % 100},{day % 7}0;\"a;{'bc'[day % 2]}\"\r\n"
    for day in range(24))
PACKED = Content.of_table("", READINGS.encode())
LZMA2 = [{"id": lzma.FILTER_LZMA2, "dict_size": 1 << 20}]


def read_csv(path):
    """Whatever reads as a table must come back."""
    data = path.read_bytes()
    table(data)
    try:
        Content.of_table("", data)
    except ValueError as error:
        raise AssertionError(data) from error


def read_preface(path):
    packed = lzma.compress(path.read_bytes(), lzma.FORMAT_RAW, filters=LZMA2)
    size = PACKED.size - PACKED.preface
    forged = table(replace(PACKED, preface=len(packed), size=len(packed) + size).offer(), packed)
    with suppress(ValueError):
        forged.fit(table(READINGS.encode()))
    forged.text(bytes(range(256))[:size])


# Each reader, and good files for it by their suffix.
TARGETS = {
    "table_file": (read_table, {".json": (DATA / "1.0.0/thresholds.json").read_bytes()}),
    "metadata_file": (read_metadata, metadata_seeds()),
    "result_file": (dsc.load_result, {suffix: (DATA / f"1.0.0/result{suffix}").read_bytes()
                                      for suffix in (".json", ".csv")}),
    "sample_file": (read_sample_file, sample_seeds()),
    "wrapper_file": (read_wrapper, {".a": b' {"wrapper": [2, "|u1", "BGR", -8]}\nBM...',
                                    ".b": b' {"wrapper": [33, "png", "C", 0]}\n' +
                                    sample_seeds()[".png"]}),
    "notes_file": (read_notes, {".a": b'{"format":".png","shape":[4,6],"mode":"L","traits":'
                                      b'{"orientation":6,"transparent_colour":3,"gamma":0.5}}',
                                ".c": b'{"format":".npy","words":[3,6,1,"int64",5,1,7]}',
                                ".b": b'{"format":".wav","shape":[12,2],"rate":8000}'}),
    "csv_file": (read_csv, {".a": READINGS.encode(), ".b": READINGS.encode("cp1252")[8:]}),
    "preface_file": (read_preface, {".a": lzma.decompress(
        PACKED.read(0, PACKED.preface), lzma.FORMAT_RAW, filters=LZMA2)}),
}


def places_in(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], (dict, list)):
            yield from places_in(value[key])


def with_a_value_changed(draw, content):
    document = json.loads(content)
    places = list(places_in(document))
    holder, key = places[draw(strategies.integers(0, len(places) - 1))]
    if draw(strategies.integers(0, 4)):
        holder[key] = draw(ANY_JSON)
    else:
        del holder[key]
    return json.dumps(document).encode()


@strategies.composite
def damaged(draw, seeds):
    suffix = draw(strategies.sampled_from(sorted(seeds)))
    content = seeds[suffix]
    if content.startswith(b"{") and draw(strategies.integers(0, 3)):
        return suffix, with_a_value_changed(draw, content)
    for _ in range(draw(strategies.integers(1, 4))):
        first, new = draw(strategies.integers(0, len(content))), draw(strategies.binary(max_size=4))
        removed = draw(strategies.sampled_from([len(new), len(new), 0, 1, 50, len(content)]))
        content = content[:first] + new + content[first + removed:]
    return suffix, content


def try_to_read(target, suffix, content):
    with tempfile.TemporaryDirectory() as folder, suppress(ValueError, OSError):
        path = Path(folder, "input" + suffix)
        path.write_bytes(content)
        TARGETS[target][0](path)


def fuzz(target, trials, number=0):
    """Raises what a reader should not have, with the least input that does so as its `finding`."""
    @seed(number)
    @settings(max_examples=trials, deadline=None, database=None, report_multiple_bugs=False,
              suppress_health_check=list(HealthCheck))
    @given(damaged(TARGETS[target][1]))
    def trial(file):
        try:
            try_to_read(target, *file)
        except Exception as error:
            error.finding = file
            raise

    trial()


def main(target, seconds):
    end, rounds = time.monotonic() + float(seconds), 0
    try:
        while time.monotonic() < end:
            fuzz(target, 1000, rounds := rounds + 1)
    except Exception as error:
        suffix, content = error.finding
        name = f"{target}-{hashlib.sha1(content).hexdigest()[:8]}{suffix}"
        (FINDINGS / name).write_bytes(content)
        raise
    print(f"Done {1000 * rounds} runs in {seconds} seconds")


if __name__ == "__main__":
    main(*sys.argv[1:])
