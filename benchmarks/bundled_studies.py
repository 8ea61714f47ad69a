"""Every bundled study against the last release, which is taken from the repository's history.

The two take turns, and each run has a seed of its own, so only compiled code and parsed files are reused.
Name studies on the command line to time only those.
"""

import os
import sys
import tempfile
from pathlib import Path

from commands import CHECKOUT, release, run
from timing import report

RELEASE, TURNS = "7c2b90c", 2
# Repeated runs of the same code differ by about this much.
NOISE = 0.1


def best_seconds(study, codes, folder):
    def once(code, seed):
        return run("run", study, "--set", f"seed={seed}", "--out", tempfile.mkdtemp(dir=folder), code=code)[0]

    turns = [[once(code, 100 + turn) for code in codes] for turn in range(TURNS)]
    return [min(side) for side in zip(*turns, strict=True)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["UQ_CACHE_DIR"] = f"{folder}/cache"
        released = release(RELEASE, folder)
        bundled = sorted(path.name for path in Path(released, "studies").iterdir() if path.is_dir())
        for study in sys.argv[1:] or bundled:
            ours, theirs = best_seconds(study, (CHECKOUT, released), folder)
            measured = f"{ours / theirs:.2f} of the release's time ({ours:.1f} s against {theirs:.1f} s)"
            report(f"`uq run {study}`", measured, "no slower", ours <= theirs * (1 + NOISE))
