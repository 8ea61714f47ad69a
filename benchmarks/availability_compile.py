"""The simulator's first compile, its speed, and the study `life-extension`, against the last release.

The two take turns. All is CPU time, which other work on the machine disturbs less than the clock.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from commands import CHECKOUT, release
from timing import report

RELEASE, TURNS, STUDY_TURNS = "7c2b90c", 5, 2
COMPILE = """
import time
from uq.availability.lives import compile_engine
started = time.process_time()
compile_engine()
print(time.process_time() - started)
"""
RUN = """
import time, uq
def once(draws):
    started = time.process_time()
    uq.run("reference-farm", overrides={"draws": draws, "scenarios": []}, workers=1, cache=False)
    return time.process_time() - started
once(2)
print(min(once(100), once(100)))
"""
# The whole command, with its imports and its report. It reuses only compiled code.
STUDY = """
import tempfile, time
from uq.cli import main
with tempfile.TemporaryDirectory() as out:
    try:
        main(["run", "life-extension", "--set", "draws={draws}", "--no-cache", "--out", out])
    except SystemExit as end:
        assert not end.code
print(time.process_time())
"""


def seconds(script, code):
    environment = os.environ | {"PYTHONPATH": str(code), "UQ_CACHE_DIR": f"{code}/cache"}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=code, env=environment, capture_output=True, check=True
    )
    return float(done.stdout.split()[-1])


def best(script, codes, turns):
    times = [[seconds(script, code) for code in codes] for _ in range(turns)]
    return [min(side) for side in zip(*times, strict=True)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as fresh:
        for part in ("uq", "models", "studies"):
            shutil.copytree(
                Path(CHECKOUT, part), Path(fresh, part), ignore=shutil.ignore_patterns("__pycache__")
            )
        codes = fresh, release(RELEASE, folder)
        ours, theirs = (seconds(COMPILE, code) for code in codes)
        measured = f"{ours / theirs:.2f} of the release's time ({ours:.0f} s against {theirs:.0f} s)"
        report("The simulator's first compile", measured, "half", ours <= theirs / 2)
        ours, theirs = best(RUN, codes, TURNS)
        measured = f"{ours / theirs:.2f} of the release's time ({ours:.2f} s against {theirs:.2f} s)"
        report("100 lives of the reference farm", measured, "no slower", ours <= theirs * 1.05)
        best(STUDY.format(draws=64), codes, 1)  # compiles the other kernels
        ours, theirs = best(STUDY.format(draws=1000), codes, STUDY_TURNS)
        measured = f"{ours / theirs:.2f} of the release's time ({ours:.0f} s against {theirs:.0f} s)"
        report("`uq run life-extension`", measured, "two thirds", ours <= theirs * 2 / 3)
