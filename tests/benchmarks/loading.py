"""Importing the 4x16 sample against numpy.loadtxt. Needs PGUI_SAMPLES."""

import os
import shutil
import sys
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np

import pgui
from pgui.common import finish
from pgui.formats.patterns.loading import read_patterns
from tests.benchmarks.common import medians, report


def main(folder):
    files = sorted(folder.glob("*.ffd"))
    array = pgui.import_patterns(folder)
    ours, theirs = medians(
        lambda: pgui.import_patterns(folder), lambda: [np.loadtxt(f, skiprows=4) for f in files]
    )
    detail = f"{ours:.2f} s against {theirs:.2f} s"
    report("whole import, checks included / loadtxt", ours / theirs, 1, detail=detail)

    loaded = sum(data.nbytes for data in array.patterns.components.values()) / 2**20
    tracemalloc.start()
    pgui.import_patterns(folder)
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    report(
        "peak memory / loaded arrays", peak / loaded, 2, detail=f"{peak:.0f} MB, {loaded:.0f} MB"
    )

    with tempfile.TemporaryDirectory() as scratch:
        copies = [Path(scratch, f"port_{n}.ffd") for n in range(5 * len(files))]
        for number, copy in enumerate(copies):
            shutil.copyfile(files[number % len(files)], copy)
        few, many = medians(
            lambda: finish(read_patterns(copies[: len(copies) // 10])),
            lambda: finish(read_patterns(copies)),
            repeats=3,
        )
    report("ten times the files / time", many / few, 12)


if __name__ == "__main__":
    if "PGUI_SAMPLES" not in os.environ:
        sys.exit("Set PGUI_SAMPLES to the folder that holds hfss-ffd-4x16.")
    main(Path(os.environ["PGUI_SAMPLES"], "hfss-ffd-4x16"))
