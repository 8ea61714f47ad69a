"""The reliability of the welds over time, their remaining life, and what the evidence has changed."""

from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.special import ndtr

from uq.engine.run import Run
from uq.reliability.calibration import Target
from uq.reliability.cracks.outlook import Chances, Outlook
from uq.reliability.cracks.planning import years_within
from uq.reliability.cracks.updating import update
from uq.reliability.cracks.weld import LONGEST_YEARS, Weld
from uq.sections.crack.welds import CrackModel, Place, name_of
from uq.sections.design import design_of

_FEWEST_LIVES = 8192
_POINTS_OF_A_CURVE, _POINTS_OF_A_STRETCH, _MOST_STRETCHES = 2**15, 2**14, 12


def risk(outlook: Outlook, age: float) -> float:
    return float(outlook.chances(np.array([max(age, outlook.age + 1)])).probability[0])


def columns(chances: Chances, prefix: str = "") -> dict[str, np.ndarray]:
    """A probability that rests on a few weights is left empty."""
    found = {
        "probability": np.where(chances.resolved, chances.probability, np.nan),
        "probability_mc_error": np.where(chances.resolved, chances.error, np.nan),
        "beta": chances.beta,
        "beta_mc_error": chances.beta_error,
    }
    return {prefix + name: column for name, column in found.items()}


def _curve(outlook: Outlook) -> pd.DataFrame:
    annual, cumulative = (
        columns(outlook.by_year("annual"), "annual_"),
        columns(outlook.by_year("cumulative"), "cumulative_"),
    )
    return pd.DataFrame({"year": outlook.age + np.arange(1.0, outlook.years + 1)} | annual | cumulative)


def record_inspections(run: Run, model: CrackModel) -> None:
    rows = [
        {
            "weld": name_of(place),
            "age": one.age,
            "outcome": ("found" if one.found else "nothing found")
            + (f", {one.depth:g} ± {one.sizing_error:g} mm" if one.depth else "")
            + ", repaired" * one.repaired,
            "half_found_mm": one.detection.median if one.detection else np.nan,
        }
        for place, own in model.inspections.items()
        for one in own
    ]
    if rows:
        run.out.table("crack_inspections", pd.DataFrame(rows).sort_values("age", kind="stable"))


def record_welds(
    run: Run, model: CrackModel, outlooks: dict[Place, Outlook], governing: Place, target: Target
) -> None:
    rows, ages = [], np.array([design_of(run).life_years, target.years])
    for place, outlook in outlooks.items():
        due = years_within(outlook, target)[0]
        row = {"name": name_of(place), "turbine": place[0], "weld": place[1], "governs": place == governing}
        row |= {"inspections": len(model.inspections[place])}
        row |= {"next_inspection_age": model.now + due if due < outlook.years else np.nan}
        for prefix, age in zip(("life_", "end_"), ages, strict=True):
            row |= {name: own[0] for name, own in columns(outlook.chances(np.array([age])), prefix).items()}
        rows.append(row)
    run.out.table("crack_welds", pd.DataFrame(rows), compare=True)


def _record_by(run: Run, outlook: Outlook, age: float, suffix: str) -> None:
    found = outlook.chances(np.array([age]))
    probability, error = found.probability[0], found.error[0]
    if not (found.resolved[0] or age <= outlook.age):
        # The sample reaches far below any target, so what it cannot resolve is rarer than that.
        error = max(error, probability)
        run.out.warn(
            "crack-too-rare",
            f"Failure of the crack by age {age:g}{' without inspections' * (suffix == ':uninspected')} is "
            "too rare to "
            "resolve. Its probability is stored as "
            + (f"{probability:.0e}, which is only an order of magnitude." if probability else "0."),
        )
    run.out.value(f"crack_failure_probability{suffix}", probability, error)
    if np.isfinite(found.beta[0]):
        run.out.value(f"crack_cumulative_beta{suffix}", found.beta[0], found.beta_error[0])


def record_governing(run: Run, weld: Weld, outlook: Outlook, target: Target) -> None:
    life = design_of(run).life_years
    _record_by(run, outlook, life, "")
    if target.years != life:
        _record_by(run, outlook, target.years, ":planned_end")
    run.out.table("crack_by_year", _curve(outlook), compare=True)
    left = outlook.remaining_lives(max(run.size, _FEWEST_LIVES), run.design.rng("crack lives", "resistance"))
    run.out.quantity(
        "crack_remaining_life_years", left.clip(0, LONGEST_YEARS), "years", "Remaining life of the weld"
    )
    if (endless := np.mean(left > LONGEST_YEARS)) > 0.01:
        run.out.assume(
            f"{endless:.0%} of the cracks stop or last over {LONGEST_YEARS:,.0f} years. "
            "Their remaining life is stored as that, so use the percentiles and not the mean."
        )
    if (spent := risk(outlook, 0.0)) > 0.5:
        run.out.warn(
            "crack-fails-at-once",
            f"The crack fails within a year with a probability of {spent:.0%}. "
            "Unless one was found that deep, check the units of its stresses and of paris_c.",
        )


def uninspected(run: Run, weld: Weld, outlook: Outlook) -> Outlook:
    """Return the outlook of the same weld from its first day, without any evidence."""
    years = int(np.ceil(weld.age)) + outlook.years
    return update([weld.uninspected()], 0, years, run.study.seed, _POINTS_OF_A_CURVE)[0]


def record_past(run: Run, weld: Weld, bare: Outlook) -> None:
    """The curve without any evidence, and the curve as it stood after each of this weld's own inspections."""
    seed = run.study.seed
    _record_by(run, bare, design_of(run).life_years, ":uninspected")
    run.out.table("crack_uninspected_by_year", _curve(bare))
    ages, parts = sorted({0.0, weld.age, *(one.age for one in weld.inspections)}), []
    for start, end in list(pairwise(ages))[-_MOST_STRETCHES:]:
        known, years = weld.as_known_at(start), int(np.ceil(end - start))
        then = (
            update([known], 0, years, seed, _POINTS_OF_A_STRETCH)[0] if start or known.inspections else bare
        )
        if then.is_reliable:
            curve = _curve(then)
            parts.append(curve[curve["year"] <= end + 1e-9])
    if parts:
        run.out.table("crack_past_by_year", pd.concat(parts))


def record_variables(run: Run, model: CrackModel, weld: Weld, outlook: Outlook) -> None:
    """Each variable's updated median, as the percentile of its own prior and, for an input, as its value."""
    tables = {name: product for name, product in model.inputs.items() if product.tables}
    scores, rows = outlook.points @ weld.root.T, []
    for at, variable in enumerate(weld.variables):
        name = next((key for key, own in model.variables.of_input.items() if own == variable), variable)
        order = np.argsort(scores[:, at])
        middle = np.interp(0.5, outlook.weights[order].cumsum(), scores[order, at])
        mean = outlook.weights @ scores[:, at]
        row = {"input": name, "shared": variable in model.shared and len(model.inspections) > 1}
        row |= {
            "percentile": ndtr(middle),
            "scatter_left": np.sqrt(outlook.weights @ (scores[:, at] - mean) ** 2),
        }
        if product := tables.get(name) or model.variables.products.get(name):
            before, after = np.exp(product.logs(np.array([[0.0], [middle]]), (variable,)))
            row |= {"median_before": before, "median_after": after}
        rows.append(row)
    if rows:
        names = ["input", "shared", "median_before", "median_after", "percentile", "scatter_left"]
        run.out.table("crack_inputs", pd.DataFrame(rows, columns=names))
