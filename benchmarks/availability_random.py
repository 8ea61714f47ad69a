"""Many random farms and scenarios through the simulator, with every index checked.

    python benchmarks/availability_random.py [--farms N] [--first SEED]

The checked simulator is compiled apart from the usual one. A failure prints the seed of its farm.
"""

import argparse
import os
import sys
from pathlib import Path

from timing import report

os.environ["NUMBA_BOUNDSCHECK"] = "1"
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "availability"))


def catches_a_short_table():
    """The engine's own tables of records are checked too, which Numba alone would not do."""
    import numpy as np
    from random_farms import random_farm

    from uq.availability.engine.loop import live
    from uq.availability.packing import lay_out

    state = lay_out(random_farm(0), [0]).life(0)
    try:
        live(state._replace(queues=state.queues[:1]), np.empty((13, len(state.meters))))
    except IndexError:
        return True
    return False


def main():
    from random_farms import check

    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--farms", type=int, default=3000)
    parser.add_argument("--first", type=int, default=0)
    options, failed = parser.parse_args(), 0
    caught = catches_a_short_table()
    report("A table that is too short", "caught" if caught else "missed", "caught", caught)
    for seed in range(options.first, options.first + options.farms):
        try:
            check(seed)
        except Exception as error:
            failed += 1
            print(
                f"farm {seed}: {type(error).__name__}: {' '.join(str(error).split())[:200]}", file=sys.stderr
            )
    report(f"{options.farms:,} random farms, each with a scenario", f"{failed} fail", "none", failed == 0)


if __name__ == "__main__":
    main()
