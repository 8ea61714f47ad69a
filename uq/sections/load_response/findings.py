"""How well the response fits, and how much damage lies outside its data."""

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.fatigue.load_response import validation_table
from uq.fatigue.states import EVENT, OPERATING, STANDSTILL
from uq.life.fitted.nodes import FITTED, RECORDS
from uq.life.fitted.states import response_of
from uq.sections.farm import FARM
from uq.sections.load_response.schema import SIGMA, WIND, LoadResponse
from uq.sections.load_response.state import Responses
from uq.sections.load_response.wording import SLIGHT, describe, record_leaders

_POINTS = 1200
_POOR_R2, _WIDE_SCATTER = 0.5, 0.1
_FEW_ROWS = 30


def report(run: Run, keys: LoadResponse, state: Responses) -> None:
    _extrapolation(run, state)
    _inputs(run, keys, state)
    _states(run, state)
    record_leaders(run, keys, state)
    if run.is_base:
        _validation(run, state)
        _years(run, state)
        describe(run, keys, state)


def _validation(run: Run, state: Responses) -> None:
    names, forms, rows = [channel.name for channel in state.channels], [], []
    for name, (regression, _) in state.fits.items():
        forms.append(validation_table(regression, names).assign(state=name))
        missed, best = regression.observed - regression.held_out, regression.shares.argmax(axis=0)
        for at, channel in enumerate(state.channels):
            deviation = np.sqrt(np.mean(missed[:, at] ** 2))
            row = {"channel": channel.name, "state": name, "m": channel.m, "rows": len(missed)}
            row |= {
                "r2": 1 - deviation**2 / max(regression.observed[:, at].var(), 1e-18),
                "deviation": deviation,
            }
            row["moment_factor"] = np.mean(np.exp(channel.m * (missed[:, at] - missed[:, at].mean()))) ** (
                1 / channel.m
            )
            rows.append(
                row | {"form": regression.tried[best[at]], "forms": int((regression.shares[:, at] > 0).sum())}
            )
    table = pd.DataFrame(rows)
    run.out.table("response_validation", table)
    run.out.table("response_forms", pd.concat(forms))
    regression, own = state.fits[OPERATING]
    some = slice(None, None, 1 + len(own.logs) // _POINTS)
    points = [
        pd.DataFrame(
            {"channel": channel.name, "unit": channel.unit, WIND: own.frame[WIND].to_numpy()[some]}
        ).assign(
            observed=np.exp(regression.observed[some, at]), held_out=np.exp(regression.held_out[some, at])
        )
        for at, channel in enumerate(state.channels)
    ]
    run.out.table("response_points", pd.concat(points))
    operating = table[table["state"] == OPERATING]
    if len(poor := operating[(operating["r2"] < _POOR_R2) & (operating["deviation"] > _WIDE_SCATTER)]):
        run.out.warn(
            "response-explains-little",
            f"The inputs explain under half of the scatter of {', '.join(poor['channel'])}. "
            "Whatever else drives it is taken to be at every turbine as in the fitted rows.",
        )
    if len(own.logs) < _FEW_ROWS:
        run.out.warn(
            "response-of-few-rows",
            f"The response rests on only {len(own.logs)} rows, so its form and its interval are rough.",
        )


def _extrapolation(run: Run, state: Responses) -> None:
    inputs = state.plan.surroundings.inputs
    rows = [
        {
            "turbine": turbine.name,
            "channel": channel.name,
            "share": shares[-1],
            "mostly": inputs[shares[:-1].argmax()],
        }
        for turbine in state.turbines
        for time in [turbine.mean_time]
        for at, channel in enumerate(state.channels)
        for shares in [turbine.extrapolated(at, time)]
    ]
    table = pd.DataFrame(rows)
    worst = table.iloc[table["share"].argmax()]
    run.out.table("response_extrapolation", table)
    run.out.value("extrapolated_damage_share", worst["share"], None)
    if worst["share"] > SLIGHT:
        run.out.warn(
            "response-extrapolated",
            f"{worst['share']:.0%} of the damage of "
            f"{worst['channel']}{f' on turbine {name}' if (name := worst['turbine']) else ''} is "
            f"extrapolated: it is done outside the fitted rows, mostly in {worst['mostly']}. "
            "There the DEL follows a rule and no data, and the true one can be higher or lower. "
            "Add rows in those conditions.",
            size=worst["share"],
        )


def _inputs(run: Run, keys: LoadResponse, state: Responses) -> None:
    around, domain = state.plan.surroundings, state.plan.surfaces[OPERATING].domain
    rows = []
    for at, name in enumerate(around.inputs):
        sources = {one.applied.sources.get(name, "") for one in state.turbines}
        row = {"input": name, "low": around.fitted[name].min(), "high": around.fitted[name].max()}
        rows.append(row | {"fitted": bool(domain.varies[at]), "source": ", ".join(sorted(sources))})
        if FITTED in sources:
            run.out.warn(
                "turbulence-as-fitted" if name == SIGMA else "input-as-fitted",
                f"Nothing gives the site's {name}, so it is taken to be as in the fitted rows at each wind. "
                "Give it in [farm], [scada] or load_response.conditions.",
            )
        if not domain.varies[at]:
            effect = "The DEL is taken to go in proportion to it" if name == SIGMA else "It has no effect"
            run.out.warn(
                "input-not-varied",
                f"The fitted rows do not vary {name} at one wind, so they cannot show its effect. {effect}.",
            )
    run.out.table("response_inputs", pd.DataFrame(rows))
    farm = run.output(FARM)
    if SIGMA not in around.inputs and (farm.has_wakes or any(one.turbulence for one in farm.turbines)):
        run.out.warn(
            "response-without-turbulence",
            "The response does not depend on turbulence, so neither the wakes nor the ambient turbulence "
            f"of a turbine reach its loads. Give the fitted rows a {SIGMA}.",
        )
    pairs = zip(state.turbines, farm.turbines, strict=True)
    recorded = [(one, own.recorded) for one, own in pairs if own.recorded]
    lacking = [
        own.lacking[name]
        for one, own in recorded
        for name in around.inputs
        if one.applied.sources.get(name) == RECORDS
    ]
    if max(lacking, default=0) > SLIGHT:
        run.out.warn(
            "scada-lacks-input",
            f"Up to {max(lacking):.0%} of a turbine's SCADA lacks an input, "
            "and takes the mean DEL of its state and wind.",
        )
    if SIGMA in around.inputs and any(one.applied.sources[SIGMA] == RECORDS for one, _ in recorded):
        run.out.assume("The SCADA's own turbulence holds the wakes, so none is added to it.")
        if keys.measured is None:
            run.out.warn(
                "nacelle-turbulence",
                "The simulations' turbulence is that of the free wind, "
                "but a nacelle anemometer stands behind the rotor. "
                "farm.turbulence_factor corrects for that, and so would a measured turbine.",
            )


def _states(run: Run, state: Responses) -> None:
    shares = [one.recorded.shares for one in run.output(FARM).turbines if one.recorded]
    for label, share in pd.DataFrame(shares).fillna(0).mean().items():
        if share and response_of(str(label)) not in (*state.fits, STANDSTILL, EVENT):
            run.out.warn(
                "state-without-rows",
                f"No rows were fitted in the state {label!r}, so its {share:.1%} of the SCADA loads the "
                "turbine as normal operation does. If it is a standstill, rename it in scada.states.",
            )


def _years(run: Run, state: Responses) -> None:
    rows = []
    for turbine in state.turbines if state.reference_years else ():
        for at, channel in enumerate(state.channels if len(turbine.applied.influence) else ()):
            annual, raw = turbine.annual_damage(at), np.sum(turbine.applied.recorded * turbine.best_rates(at))
            row = {"turbine": turbine.name, "channel": channel.name, "long_term_factor": annual.mean() / raw}
            rows.append(row | {"year_to_year_cov": annual.std(ddof=1) / annual.mean() / turbine.explained})
    if rows:
        run.out.table("response_years", pd.DataFrame(rows))
