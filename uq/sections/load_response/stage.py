"""Fits the response, and gives each turbine of the farm its time and its rates."""

from dataclasses import replace
from functools import partial

import numpy as np

from uq.arrays import Floats
from uq.engine.run import Run
from uq.errors import InputError
from uq.fatigue.bins import centres
from uq.fatigue.states import OPERATING, with_standstill
from uq.life.farm import FROM_SITE, FarmState, FarmTurbine
from uq.life.fitted.applying import Applied, Plan, apply_to
from uq.life.fitted.design_class import class_surroundings
from uq.life.fitted.nodes import FARM as OF_THE_FARM
from uq.life.fitted.nodes import Surroundings
from uq.life.fitted.response import TurbineResponse
from uq.life.fitted.states import response_of, state_for
from uq.sections.design import design_of
from uq.sections.farm import FARM
from uq.sections.farm.class_check import class_turbine
from uq.sections.load_response import LOAD_RESPONSE, LoadResponse
from uq.sections.load_response.findings import report
from uq.sections.load_response.fitting import fit_states
from uq.sections.load_response.leader import with_bias, without_held_ratios
from uq.sections.load_response.rows import (
    Dels,
    channels_of,
    complete,
    read_conditions,
    read_dels,
    with_deviation,
)
from uq.sections.load_response.schema import SIGMA, WIND
from uq.sections.load_response.state import Responses
from uq.sections.scada import SCADA
from uq.sections.site import SITE

__all__ = ["check", "report", "sample"]

_BY_THE_SITE = FROM_SITE, OF_THE_FARM  # the turbulence is that of the climate, and that is the site's
_MOST_IN_BINS = 4e7  # draws times states times wind bins
_MOST_IN_LOADS = 2e7  # draws times turbines times channels


def _inputs(run: Run, keys: LoadResponse) -> list[str]:
    scada = run.keys_if_any(SCADA)
    return keys.input_names(scada.signal_names if scada else [])


def _read(run: Run, keys: LoadResponse, *, join: bool) -> tuple[Dels | None, Dels | None]:
    channels, inputs, simulated, measured = channels_of(run), _inputs(run, keys), None, None
    if keys.simulations:
        rows = read_dels(run, keys.simulations, "simulations", channels)
        simulated, channels = complete(run, rows, inputs), rows.channels
    if keys.measured:
        measured = read_dels(run, keys.measured, "measured", channels, join=join)
        measured = without_held_ratios(run, measured) if join else measured
        if join or run.keys_if_any(SCADA) is None:
            measured = complete(run, measured, [WIND] if simulated else inputs)
    return simulated, measured


def check(run: Run, keys: LoadResponse) -> None:
    _read(run, keys, join=False)
    if keys.site:
        read_conditions(run, keys.site, "site")


@LOAD_RESPONSE.gives
def sample(run: Run, keys: LoadResponse) -> Responses:
    if run.view == "90% turbulence":
        return _at_characteristic_turbulence(run, run.output(LOAD_RESPONSE))
    farm, scada, inputs = run.output(FARM), run.output_if_any(SCADA), _inputs(run, keys)
    for one in (one for one in farm.turbines if one.wind is None and keys.site is None):
        remedy = "Add [site], [scada] with its wind_speed, or [load_response.site]; or give it in [farm]."
        raise InputError(f"nothing gives the wind{f' of turbine {one.name!r}' if one.name else ''}", remedy)
    simulated, measured = _read(run, keys, join=True)
    rows, seconds = simulated or measured, keys.fitted.record_seconds
    assert rows is not None
    event_seconds = max(seconds, scada.step_seconds) if scada else seconds
    fits = fit_states(run, rows, inputs, seconds / event_seconds if simulated else 1.0)
    labels = {label for one in farm.turbines if one.recorded for label in one.recorded.labels}
    known = dict.fromkeys([*fits, *(state_for(str(label), fits) for label in sorted(labels))])
    states = with_standstill(tuple(state for state in known if response_of(state) in fits))
    around = _surroundings(run, keys, farm, tuple(inputs), fits[OPERATING][1])
    members = len(farm.turbines) * len(rows.channels)
    if run.size > (most := min(_MOST_IN_BINS / len(states) / len(around.edges), _MOST_IN_LOADS / members)):
        raise InputError(
            f"{run.size:,} draws of {members} loads need too much memory",
            f"Keep draws below {most:,.0f}.",
            at="draws",
        )
    level = float(np.median(farm.turbulence_factor))
    of_farm, of_site = np.log(farm.turbulence_factor / level)[:, None], _of_the_site(run, around.edges)
    surfaces = {state: regression.surface for state, (regression, _) in fits.items()}
    plan = Plan(
        around,
        surfaces,
        states,
        farm.block_weights.shape[1],
        level,
        bool(of_farm.any() or of_site.any() or farm.own_turbulence),
    )
    applied = _applied(run, plan)
    deviations = {
        state: regression.deviations(run.size, run.rng(f"load_response.{state}", "load model"))
        for state, (regression, _) in fits.items()
    }
    site, no_bias, changes = (
        run.output_if_any(SITE),
        np.zeros((run.size, len(rows.channels))),
        farm.block_weights - 1,
    )

    def turbulence(one: FarmTurbine, own: Applied) -> Floats:
        logs = np.log(farm.turbulence_factor_of(one.name) / level)[:, None]
        return logs + of_site if (one.turbulence_from, own.sources.get(SIGMA)) == _BY_THE_SITE else logs

    turbines = [
        TurbineResponse(
            one.name, plan, own, deviations, changes, factor, site if one.wind_from == FROM_SITE else None,
            turbulence(one, own), no_bias,
        )
        for one, own, factor in zip(farm.turbines, applied, farm.wind_factors.T, strict=True)
    ]  # fmt: skip
    in_class = []
    if name := design_of(run).iec_class:
        spread = run.keys(FARM).turbulence_distribution or next(
            (one.turbulence.spread for one in farm.turbines if one.turbulence), "lognormal"
        )
        standard = replace(
            plan, surroundings=class_surroundings(around, farm.turbines), turbulence_factor=1.0
        )
        own, ones = apply_to(standard, class_turbine(name, spread)), np.ones(run.size)
        in_class = [TurbineResponse("", standard, own, deviations, changes, ones, None, 0 * of_farm, no_bias)]
    state = Responses(rows.channels, plan, fits, turbines, event_seconds, farm.reference_years, in_class)
    return with_bias(run, keys, state, measured)


def _applied(run: Run, plan: Plan) -> list[Applied]:
    farm, scada = run.output(FARM), run.output_if_any(SCADA)
    return run.cached(
        "applied response",
        (plan, farm.turbines),
        lambda: list(run.map(partial(apply_to, plan), farm.turbines, "Applying the load response")),
        between_runs=scada is None or scada.shelf.folder is None,
    )


def _at_characteristic_turbulence(run: Run, usual: Responses) -> Responses:
    """The fits and the leader's bias stay those of the turbulence as it is."""
    plan = replace(usual.plan, at_characteristic_turbulence=True)
    pairs = zip(usual.turbines, _applied(run, plan), strict=True)
    turbines, in_class = [replace(one, plan=plan, applied=own) for one, own in pairs], []
    for one in usual.in_class:
        design = class_turbine(str(design_of(run).iec_class), "characteristic")
        in_class.append(replace(one, applied=apply_to(one.plan, design)))
    return replace(usual, plan=plan, turbines=turbines, in_class=in_class)


def _surroundings(
    run: Run, keys: LoadResponse, farm: FarmState, inputs: tuple[str, ...], fitted: Dels
) -> Surroundings:
    edges = np.unique(
        np.r_[np.arange(26), np.arange(26, 41, 2), farm.thrust.cut_in, farm.thrust.cut_out, np.inf]
    )
    given = {
        name: np.transpose(value if isinstance(value, list) else [(0.0, value)])
        for name, value in keys.conditions.items()
        if name in inputs
    }
    site = None
    if keys.site:
        frame = with_deviation(read_conditions(run, keys.site, "site").frame)
        site = frame[[name for name in dict.fromkeys([*inputs, SIGMA]) if name in frame]]
    return Surroundings(inputs, edges, farm.thrust, given, site, fitted.frame[list(inputs)])


def _of_the_site(run: Run, edges: Floats) -> Floats:
    """ln of each draw's characteristic turbulence over the median's, by wind bin."""
    site = run.output_if_any(SITE)
    if site is None or not site.has_turbulence:
        return np.zeros((1, 1))
    logs = np.log(site.sigma_quantile(centres(edges), [0.9])[..., 0])
    return logs - np.median(logs, axis=0)
