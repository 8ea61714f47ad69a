"""Stores the numbers of every bundled study: `python tests/released/pin.py RESULTS NAME.json`.

RESULTS holds a result folder for each bundled study, made by the release that is to be pinned.
"""

import json
import sys
from pathlib import Path

import uq

STATISTICS = ("mean", "p05", "p50", "p95")


def numbers_of(result):
    """Each number with its Monte Carlo error, and the names of everything else that the result holds."""
    numbers = {name: [value, result.value_errors[name]] for name, value in result.values.items()}
    for name, found in result.quantities.items():
        numbers |= {f"{name} {key}": [getattr(found, key), found.mc_error[key]] for key in STATISTICS}
    return {
        "numbers": {
            name: [float(f"{pair[0]:.10g}"), float(f"{pair[1]:.3g}")] for name, pair in numbers.items()
        },
        "unknown_errors": result.given.get("unknown_errors", []),
        "tables": {name: list(table.columns) for name, table in result.tables.items()},
        "facts": list(result.facts),
    }


if __name__ == "__main__":
    folders = sorted(Path(sys.argv[1]).iterdir())
    lines = [f'"{folder.name}": {json.dumps(numbers_of(uq.load_result(folder)))}' for folder in folders]
    Path(sys.argv[2]).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
