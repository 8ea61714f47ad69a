"""Whole commands, as a user waits for them: help, a DEL, the demo, a fleet, and the chain.

The last two take turns with the first release, which is taken from the repository's history.
"""

import itertools
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import report

CHECKOUT, FIRST_RELEASE, TURNS = Path(__file__).resolve().parents[1], "df67081", 3


def run(*arguments, code=CHECKOUT):
    """Seconds on the clock, and the peak memory in GB."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "uq", *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=code) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return time.perf_counter() - started, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def release(commit, folder):
    """The folder with the code of this commit, which is unpacked once."""
    if not (code := Path(folder, commit)).exists():
        code.mkdir()
        archive = subprocess.run(["git", "archive", commit], cwd=CHECKOUT, capture_output=True, check=True)
        subprocess.run(["tar", "x"], input=archive.stdout, cwd=code, check=True)
    return code


def against_first_release(folder, study):
    """Each run has a seed of its own, so only compiled code can be reused. A short run first compiles it."""
    first = release(FIRST_RELEASE, folder)

    def both(*changes):
        out = [tempfile.mkdtemp(dir=folder) for _ in range(2)]
        return [
            run("run", study, *changes, "--out", own, code=code)
            for code, own in zip((CHECKOUT, first), out, strict=True)
        ]

    both("--set", "draws=64")
    turns = [both("--set", f"seed={100 + turn}") for turn in range(TURNS)]
    ours, theirs = ([turn[side][0] for turn in turns] for side in (0, 1))
    share, peak = sum(ours) / sum(theirs), max(turn[0][1] for turn in turns)
    seconds = " against ".join(f"{min(side):.0f} to {max(side):.0f} s" for side in (ours, theirs))
    measured = f"{share:.2f} of the first release's time ({seconds}), {peak:.2f} GB"
    report(f"`uq run {study}` with another seed", measured, "half, under 2 GB", share <= 0.5 and peak < 2)


def write_run(path):
    """Ten minutes of one load at 50 Hz, as OpenFAST writes text."""
    walk = itertools.accumulate(random.Random(1).choices([-1, 1], k=30_000))
    rows = "".join(f"{step / 50:.2f}\t{load}\n" for step, load in enumerate(walk))
    Path(path).write_text(f"Time\tLoad\n(s)\t(kN)\n{rows}")


if __name__ == "__main__":
    seconds, _ = min(run("--help") for _ in range(5))
    report("`uq --help`", f"{seconds:.2f} s", "under 0.5 s", seconds < 0.5)
    with tempfile.TemporaryDirectory() as folder:
        out = ["--out", f"{folder}/out"]
        os.environ["UQ_CACHE_DIR"] = f"{folder}/cache"
        seconds, peak = min(run("run", "demo", "--no-cache", *out) for _ in range(3))
        report(
            "`uq run demo`, warm",
            f"{seconds:.1f} s, {peak:.2f} GB",
            "about 5 s, under 1 GB",
            seconds < 6 and peak < 1,
        )
        write_run(f"{folder}/run.out")
        seconds, _ = min(run("del", f"{folder}/run.out", "--channel", "Load", "--m", "4") for _ in range(5))
        report("`uq del` on one file", f"{seconds:.2f} s", "under 1 s", seconds < 1)
        for study in ("fleet-growth", "life-extension"):
            against_first_release(folder, study)
