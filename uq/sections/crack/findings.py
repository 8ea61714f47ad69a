"""The reliability of the welds over time, their remaining life, and what the evidence has changed."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from uq.engine.run import Run
from uq.reliability.cracks.outlook import Chances, Outlook
from uq.reliability.cracks.updating import uninspected, update
from uq.reliability.cracks.weld import LONGEST_YEARS, Weld
from uq.sections.crack.assessment import Cracks
from uq.sections.crack.places import Place
from uq.sections.crack.welds import CrackModel
from uq.sections.design import design_of

_FEWEST_LIVES = 8192
_POINTS_OF_A_CURVE, _POINTS_OF_A_STRETCH, _MOST_STRETCHES = 2**15, 2**14, 12
_SHORTEST_YEARS = 1e-3


def place_columns(place: Place) -> dict[str, Any]:
    return {"name": place.name, "turbine": place.turbine, "channel": place.channel, "weld": place.weld}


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
            "weld": place.name,
            "age": one.age,
            "outcome": ("found" if one.found else "nothing found")
            + (f", {one.depth:g} ± {one.sizing_error:g} mm" if one.depth else "")
            + ", repaired" * one.repaired,
            "half_found_mm": one.detection.median if one.detection else np.nan,
        }
        for place, setup in model.setups.items()
        for one in setup.all_inspections
    ]
    if rows:
        run.out.table("crack_inspections", pd.DataFrame(rows).sort_values("age", kind="stable"))


def record_life(run: Run, model: CrackModel, place: Place) -> None:
    """A life for each draw of the study, which sweeps and the uncertainty budget need."""
    weld = model.weld(run, model.setups[place].uninspected()).uninspected()
    scores = np.column_stack(
        [np.empty((run.size, 0)), *(model.variables.of_draws(run, name) for name in weld.variables)]
    )
    lives = weld.grow_at_scores(scores).lives.clip(_SHORTEST_YEARS, LONGEST_YEARS)
    run.out.quantity("crack_life_years", lives, "years", "Crack life without inspections", headline=True)


def record_welds(run: Run, cracks: Cracks) -> None:
    rows, now = [], cracks.model.now
    for place, outlook in cracks.outlooks.items():
        due, plan = cracks.due(place)[0], cracks.chosen.get(place)
        row = place_columns(place) | {"governs": place == cracks.governing}
        row |= {"inspections": len(cracks.welds[place].inspections)}
        row |= {"next_inspection_age": now + due if due < outlook.years else np.nan}
        for prefix, age in {"life_": design_of(run).life_years, "end_": cracks.target(place).years}.items():
            row |= {name: own[0] for name, own in columns(outlook.chances(np.array([age])), prefix).items()}
        row |= {"target_beta": cracks.target(place).beta, "keeps_target": not (plan and plan.fails_in)}
        row |= {
            "planned_visits": len(plan.visits) if plan else 0,
            "chance_as_assumed": plan.as_assumed if plan else np.nan,
        }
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


def record_governing(run: Run, cracks: Cracks, place: Place) -> None:
    life, outlook, target = design_of(run).life_years, cracks.outlooks[place], cracks.target(place)
    run.out.facts["governing_weld"] = place.name
    _record_by(run, outlook, life, "")
    if target.years != life:
        _record_by(run, outlook, target.years, ":planned_end")
    run.out.table("crack_by_year", _curve(outlook), compare=True)
    to_the_last = replace(outlook, lives=cracks.welds[place].grow(outlook.points).lives)
    left = to_the_last.remaining_lives(
        max(run.size, _FEWEST_LIVES), run.design.rng("crack lives", "resistance")
    )
    run.out.quantity(
        "crack_remaining_life_years", left.clip(0, LONGEST_YEARS), "years", "Remaining life of the weld"
    )
    if (endless := np.mean(left > LONGEST_YEARS)) > 0.01:
        run.out.assume(
            f"{endless:.0%} of the cracks stop or last over {LONGEST_YEARS:,.0f} years. "
            "Their remaining life is stored as that, so use the percentiles and not the mean."
        )
    if (spent := outlook.by_year("annual").probability[0]) > 0.5:
        run.out.warn(
            "crack-fails-at-once",
            f"The crack fails within a year with a probability of {spent:.0%}. "
            "Unless one was found that deep, check the units of its stresses, of paris_c and of any "
            "toughness.",
        )


def record_past(run: Run, cracks: Cracks, place: Place) -> None:
    """The curve without any evidence, and the curve as it stood after each of this weld's own inspections."""
    weld, seed = cracks.welds[place], run.study.seed
    if not weld.age:
        return
    bare = uninspected(weld, int(np.ceil(weld.age)) + cracks.outlooks[place].years, seed, _POINTS_OF_A_CURVE)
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


def record_variables(run: Run, cracks: Cracks, place: Place) -> None:
    """Each variable's updated median, and its share in the shift from all welds to those that fail."""
    model, weld, outlook = cracks.model, cracks.welds[place], cracks.outlooks[place]
    products = {name: own for own in model.setups[place].inputs.values() for name in own.tables}
    scores, rows = outlook.points @ weld.root.T, []
    failing = outlook.weights * (outlook.lives <= max(cracks.target(place).years, model.now + 1))
    shifts = (
        (failing / max(failing.sum(), 1e-300) - outlook.weights) @ scores if failing.any() else 0 * scores[0]
    )
    for at, variable in enumerate(weld.variables):
        order = np.argsort(scores[:, at])
        middle = np.interp(0.5, outlook.weights[order].cumsum(), scores[order, at])
        mean = outlook.weights @ scores[:, at]
        row = {
            "input": model.variables.name_of(variable),
            "shared": variable in model.shared and len(cracks.welds) > 1,
        }
        row |= {
            "percentile": ndtr(middle),
            "scatter_left": np.sqrt(outlook.weights @ (scores[:, at] - mean) ** 2),
            "importance": shifts[at] ** 2 / (shifts @ shifts) if failing.any() and shifts.any() else np.nan,
        }
        if product := products.get(variable) or model.variables.products.get(variable):
            before, after = np.exp(product.logs(np.array([[0.0], [middle]]), (variable,)))
            row |= {"median_before": before, "median_after": after}
        rows.append(row)
    if rows:
        names = [
            "input",
            "shared",
            "median_before",
            "median_after",
            "percentile",
            "scatter_left",
            "importance",
        ]
        run.out.table("crack_inputs", pd.DataFrame(rows, columns=names))


def record_fracture(run: Run, cracks: Cracks, place: Place) -> None:
    """The share of the failures by the planned end that would not have come by depth alone."""
    weld, outlook, end = cracks.welds[place], cracks.outlooks[place], cracks.target(place).years
    if weld.fracture and (failing := outlook.weights @ (outlook.lives <= end)):
        by_depth = _without_fracture(weld).grow(outlook.points, years=end - weld.age).lives <= end
        run.out.value("crack_fracture_share", max(float(1 - outlook.weights @ by_depth / failing), 0.0), None)


def _without_fracture(weld: Weld) -> Weld:
    return replace(weld, fracture=None, successor=weld.successor and _without_fracture(weld.successor))
