"""Reads measured crack paths, fits Paris's law to them, and checks it on specimens left out."""

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.findings import Derived
from uq.engine.run import Run
from uq.engine.specimens import cycles_of, require_positive
from uq.engine.tables import in_table, load_table
from uq.errors import InputError
from uq.io.table import Column, Table
from uq.reliability.cracks.paris_fit import FEWEST_SPECIMENS, Intensity, ParisFit, Path, fit_paris, left_out
from uq.sections.crack.schema import Crack, GrowthTests

_KEY = "crack.growth_tests"
_MOST_SPECIMENS = 500


def _paths(run: Run, tests: GrowthTests) -> tuple[Table, dict[str, Path]]:
    names = tests.columns
    columns = {
        "specimen": Column(names.specimen, "text", required=False),
        "cycles": Column(names.cycles, required=False),
        "depth": Column(names.depth, unit="mm", required=False),
    }
    table = load_table(run, tests, columns, _KEY, series=False)
    require_positive(table, ["depth"], or_zero=["cycles"], labels=["specimen"])
    frame = table.frame.assign(cycles=cycles_of(run, table, names.cycles, tests.cycles_unit, _KEY))
    paths = {}
    for name, rows in frame.sort_values("cycles", kind="stable").groupby("specimen", sort=False):
        stalls = (rows[["cycles", "depth"]].diff() <= 0).any(axis=1)
        if stalls.any() or len(rows) < 2:
            cause = (
                f"specimen {name} has no two readings"
                if len(rows) < 2
                else f"the crack of specimen {name} does not grow"
            )
            remedy = (
                "Give each specimen rising cycles and depths; leave out readings too close to tell apart."
            )
            raise InputError(cause, remedy, table.label, table.row_numbers.in_files(f"row {stalls.idxmax()}"))
        paths[str(name)] = rows["cycles"].to_numpy(), rows["depth"].to_numpy()
    if not FEWEST_SPECIMENS < len(paths) <= _MOST_SPECIMENS:
        remedy = f"Give {FEWEST_SPECIMENS + 1} to {_MOST_SPECIMENS}, or give paris_c."
        raise InputError(f"there are {len(paths):,} specimens", remedy, table.label)
    if tests.width_mm and frame["depth"].max() >= tests.width_mm / 2:
        cause = "a crack reaches the edge of the panel"
        raise InputError(cause, "Give half the crack's length, and the whole width.", at=f"{_KEY}.width_mm")
    return table, paths


def _intensity(tests: GrowthTests) -> Intensity:
    def at(depth: Floats) -> Floats:
        finite = np.cos(np.pi * depth / (tests.width_mm or np.inf))
        return tests.geometry_factor * tests.stress_range_mpa * np.sqrt(np.pi * depth / finite)

    return at


def _fixed_slope(crack: Crack) -> float | None:
    return crack.paris_m if isinstance(crack.paris_m, float) else None


def tested_law(run: Run, crack: Crack) -> ParisFit:
    assert crack.growth_tests is not None
    table, paths = _paths(run, crack.growth_tests)
    with in_table(table):
        return fit_paris(list(paths.values()), _intensity(crack.growth_tests), _fixed_slope(crack))


def record_tests(run: Run, crack: Crack, tests: GrowthTests) -> None:
    fit, (table, paths), intensity = tested_law(run, crack), _paths(run, tests), _intensity(tests)
    with in_table(table):
        rows = left_out(list(paths.values()), intensity, _fixed_slope(crack))
    frame = pd.DataFrame(rows, columns=["cycles", "predicted_p05", "predicted_p50", "predicted_p95"])
    run.out.table("crack_growth_tests", frame.assign(specimen=list(paths), paris_c=np.exp(fit.log_constants)))
    constants = np.exp(fit.log_constants)
    source = f"The {len(paths)} specimens of crack.growth_tests; the mean and the CoV are theirs"
    run.out.derived["crack.paris_c"] = Derived("log-Student", constants.mean(), constants.std(ddof=1), source)
    run.out.value("paris_m", fit.m)
    run.out.value("paris_c_median", np.exp(fit.log_constants.mean()))
    run.out.value("paris_log_c_std", fit.log_constants.std(ddof=1))
    run.out.value(
        "paris_coverage", frame["cycles"].between(frame["predicted_p05"], frame["predicted_p95"]).mean()
    )
    low, high = intensity(table.frame["depth"].agg(["min", "max"]).to_numpy())
    run.out.warn(
        "paris-law-extrapolated",
        f"The growth tests cover K from {low:.0f} to {high:.0f} MPa sqrt(mm). "
        "Paris's law is extrapolated beyond "
        "that, with a slope that is taken as certain, and the scatter of one batch of specimens.",
    )
