"""Tests at several stress ratios: each ratio is fitted apart, or all are corrected to one."""

from contextlib import suppress

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.errors import InputError
from uq.reliability.sn_tests.straight import fit_sn_curve
from uq.sections.sn_tests.schema import SnTests

_SAME_RATIO = 0.03  # ratios from measured loads scatter about the one that was set
_AT = "sn_tests.stress_ratio"
_POOL = 'To fit them as one, set mean_stress = "goodman" with ultimate_mpa, or "ignored" for welds.'


def at_one_ratio(run: Run, tests: SnTests, frame: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Return the specimens of the curve, and the fit at each ratio if they are fitted apart."""
    if "ratio" not in frame:
        if tests.mean_stress == "goodman":
            raise InputError(
                "Goodman's correction needs each test's ratio", "Name it.", at="sn_tests.columns.ratio"
            )
        return frame, None
    ratios, frame = frame["ratio"].to_numpy(), frame.drop(columns="ratio")
    if tests.mean_stress == "goodman":
        return frame.assign(range_mpa=_goodman(run, tests, frame["range_mpa"].to_numpy(), ratios)), None
    groups = _nominal(ratios)
    levels = np.unique(groups)
    listed = ", ".join(f"{level:g}" for level in levels[:12]) + ", ..." * (len(levels) > 12)
    if tests.mean_stress == "ignored":
        run.out.assume(
            f"The tests' stress ratios ({listed}) are taken to have no effect, and share one curve."
        )
        return frame, None
    chosen = None if tests.stress_ratio is None else levels[np.abs(levels - tests.stress_ratio).argmin()]
    if chosen is not None and not np.isclose(chosen, tests.stress_ratio or 0, _SAME_RATIO, _SAME_RATIO):
        raise InputError(f"the tests have only the ratios {listed}", f"Choose one of them. {_POOL}", at=_AT)
    if len(levels) == 1:
        run.out.assume(f"The S-N curve is that of the tests' stress ratio, R = {listed}.")
        return frame, None
    if chosen is None and (held := _held_constant(frame["range_mpa"].to_numpy(), ratios)):
        run.out.assume(f"The S-N curve is that of the tests' constant {held}, at which the ratio varies.")
        return frame, None
    fits = _fits(frame, groups, tests.m)
    if chosen is None and fits["m"].isna().all():
        cause = f"none of the stress ratios ({listed}) has enough tests for a curve of its own"
        raise InputError(cause, _POOL, at="sn_tests.mean_stress")
    why = "as sn_tests.stress_ratio says"
    if chosen is None:
        chosen, why = fits["ratio"][fits["range_mpa"].idxmin()], "which bears the smallest range"
    run.out.warn(
        "sn-ratios-apart",
        f"The tests have the stress ratios {listed}, which are fitted apart. The S-N curve is that of "
        f"R = {chosen:g}, {why}; sn_tests.stress_ratio chooses another. {_POOL}",
        size=fits["m"].isna().sum() * (tests.stress_ratio is None),
    )
    return frame[groups == chosen], fits.assign(chosen=fits["ratio"] == chosen)


def _held_constant(ranges: np.ndarray, ratios: np.ndarray) -> str:
    """Some laboratories hold the mean, the minimum or the maximum stress in place of the ratio."""
    highest = ranges / (1 - ratios)
    for name, below in (("mean", 0.5), ("minimum", 1.0), ("maximum", 0.0)):
        if np.ptp(stress := highest - below * ranges) < 0.02 * ranges.max():
            return f"{name} stress of {np.median(stress):.3g} MPa"
    return ""


def _nominal(ratios: np.ndarray) -> np.ndarray:
    """Return each test's ratio as the median of those that lie close to it."""
    nominal, left = ratios.copy(), np.ones(len(ratios), bool)
    while left.any():
        near = left & np.isclose(ratios, ratios[left].min(), 2 * _SAME_RATIO, _SAME_RATIO)
        nominal[near], left = round(float(np.median(ratios[near])), 3), left & ~near
    return nominal


def _fits(frame: pd.DataFrame, groups: np.ndarray, m: float | None) -> pd.DataFrame:
    """`range_mpa` is the range that each curve bears for the middle life of all the tests."""
    rows, life = [], float(f"{frame['cycles'].median():.1g}")
    for ratio, own in frame.groupby(groups):
        row = {"ratio": ratio, "specimens": len(own), "run_outs": int(own["run_out"].sum()), "cycles": life}
        row |= dict.fromkeys(("m", "log_a", "std", "range_mpa"), np.nan)
        with suppress(InputError):
            fit = fit_sn_curve(
                own["range_mpa"].to_numpy(), own["cycles"].to_numpy(), own["run_out"].to_numpy(), m
            )
            borne = 10 ** ((fit.log_a - np.log10(life)) / fit.m)
            row |= {"m": fit.m, "log_a": fit.log_a, "std": fit.std, "range_mpa": borne}
        rows.append(row)
    return pd.DataFrame(rows)


def _goodman(run: Run, tests: SnTests, ranges: np.ndarray, ratios: np.ndarray) -> np.ndarray:
    """A compressive mean gets no credit."""
    assert tests.ultimate_mpa is not None
    target = -1.0 if tests.stress_ratio is None else tests.stress_ratio
    used = ranges * _mean_over_range(ratios) / tests.ultimate_mpa
    if used.max() >= 1:
        cause = f"a test has a mean stress of {used.max() * tests.ultimate_mpa:,.0f} MPa, which is above this"
        raise InputError(cause, "Give the tensile strength in MPa.", at="sn_tests.ultimate_mpa")
    run.out.assume(
        f"Each test's range is carried to R = {target:g} along Goodman's line, with an ultimate strength of "
        f"{tests.ultimate_mpa:g} MPa and no credit for a compressive mean."
    )
    reversed_range = ranges / (1 - used)
    return reversed_range / (1 + reversed_range * _mean_over_range(np.array(target)) / tests.ultimate_mpa)


def _mean_over_range(ratios: np.ndarray) -> np.ndarray:
    tensile = np.where(np.abs(ratios) < 1, ratios, -1.0)
    return (1 + tensile) / (1 - tensile) / 2
