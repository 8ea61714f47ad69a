"""The bias of every turbine's loads: as stated, and as the instrumented turbines show it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.constants import DAYS_PER_YEAR
from uq.engine.findings import Derived
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.fatigue.bins import bin_of
from uq.fatigue.fleet_leader import Prior, log_del_ratios, measured_over_predicted
from uq.fatigue.states import OPERATING, kind_of
from uq.life.dated import ratios_at
from uq.life.farm import places_by_name
from uq.life.fitted.applying import predicted_logs
from uq.life.fitted.response import TurbineResponse
from uq.sampling.time_blocks import days_of, recorded_days, time_blocks
from uq.sections.farm import FARM
from uq.sections.load_response import LOAD_RESPONSE
from uq.sections.load_response.rows import Dels
from uq.sections.load_response.schema import WIND, LoadResponse
from uq.sections.load_response.state import Responses

USUAL_TRANSFER = 0.05
_FLAT = 10.0  # a prior of ln DEL that says nothing
_FEWEST_RECORDS = 30


def transfer_of(keys: LoadResponse) -> float:
    return USUAL_TRANSFER * bool(keys.measured) if keys.transfer_cov is None else keys.transfer_cov


def with_bias(run: Run, keys: LoadResponse, state: Responses, measured: Dels | None) -> Responses:
    own_std, shared_std = _log_std(transfer_of(keys)) / np.sqrt(2), _log_std(keys.bias_cov or 0.0)
    if not (own_std or shared_std or measured):
        return state
    covs = {"transfer_cov": transfer_of(keys), "bias_cov": keys.simulations and keys.bias_cov}
    for key, cov in (covs | {"measured.gauge_cov": keys.measured and keys.measured.gauge_cov}).items():
        run.out.derived[f"load_response.{key}"] = Derived.lognormal(cov or 0.0)
    shared_std = shared_std if keys.simulations else _FLAT
    leaders, places = _as_measured(run, state, measured) if measured else (pd.DataFrame(), {})
    before, after, owns, changes = [], [], [], []
    for at, channel in enumerate(state.channels):
        rng = run.rng(f"load_response.bias.{channel.name}", "load model")
        shared, own = rng.standard_normal(run.size), rng.standard_normal((run.size, len(state.turbines)))
        own = own[:, places_by_name([one.name for one in state.turbines])]
        prior = Prior(shared_std * shared, own_std * own, shared_std, own_std)
        shared, own = prior.shared, prior.own
        if keys.measured:
            rows = leaders[leaders["channel"] == channel.name]
            observed, errors = rows["log_ratio"].to_numpy(), rows["error"].to_numpy()
            fit = np.column_stack(
                [_fit_error(state.turbines[place], at, counts) for place, counts in places.items()]
            )
            if keys.simulations is None:  # the fit already holds their mean, and its error
                shares = (rows["records"] / rows["records"].sum()).to_numpy()
                observed, errors, fit = observed - shares @ observed, errors * np.sqrt(1 - shares), 0 * fit
            errors = np.hypot(errors, _log_std(keys.measured.gauge_cov))
            noise = rng.standard_normal(fit.shape)
            shared, own, leaders.loc[rows.index, "surprise"] = prior.given(
                list(places), observed, errors, noise, fit
            )
        before.append(prior.shared)
        after.append(shared)
        owns.append(shared[:, None] + own)
        changes.append(owns[-1] - prior.shared[:, None] - prior.own)
    updates = bool(keys.simulations and keys.measured)
    turbines = [
        replace(
            one,
            offsets=np.column_stack([own[:, at] for own in owns]),
            updating=np.column_stack([own[:, at] for own in changes]) if updates else None,
        )
        for at, one in enumerate(state.turbines)
    ]
    bias = (np.column_stack(before), np.column_stack(after)) if updates else ()
    return replace(state, turbines=turbines, bias=bias, leaders=leaders, leader_winds=places)


def _as_measured(run: Run, state: Responses, measured: Dels) -> tuple[pd.DataFrame, dict[int, Floats]]:
    """The records were made in the past, so a scenario inherits what the base study found in them."""
    past = run.past and run.past.output_if_any(LOAD_RESPONSE)
    is_alike = past and past.channels == state.channels and past.names == state.names and len(past.leaders)
    if past and is_alike and np.array_equal(past.plan.surroundings.edges, state.plan.surroundings.edges):
        return past.leaders.copy(), past.leader_winds
    return _leaders(run, state, measured)


def without_held_ratios(run: Run, measured: Dels) -> Dels:
    """Return the loads as built, where they were measured in a period with a load ratio of its own."""
    earlier = run.past or run  # the periods of the past are the base study's
    farm, frame = earlier.output_if_any(FARM) or run.output(FARM), measured.frame
    timeline, days = farm.dating(earlier.timeline), days_of(frame["time"].to_numpy())
    names = (
        frame["turbine"].to_numpy(object)
        if "turbine" in frame
        else np.full(len(frame), farm.turbines[0].name)
    )
    ratios = np.ones(len(frame))
    for name in set(names):
        ratios[names == name] = ratios_at(timeline, str(name), days[names == name], run.mean)
    if np.any(ratios != 1):
        run.out.assume(
            "The loads were measured in a period with a load_ratio, which is taken out of them first."
        )
    elif timeline._day_zero is None and timeline.now:
        recent = replace(timeline, _day_zero=days.max() - timeline.now * DAYS_PER_YEAR)
        if any(np.any(ratios_at(recent, str(name), days, run.mean) != 1) for name in set(names)):
            run.out.warn(
                "records-undated",
                "If the measured loads are recent, they hold the load_ratio of their period already. Without "
                "history.commissioned they have no age, so it is applied on top of them. Give that day.",
            )
    return replace(measured, logs=measured.logs - np.log(ratios)[:, None])


def _in_fitted_states(run: Run, state: Responses, own: Dels, due: Floats) -> np.ndarray:
    """Return the records to compare. A way of running that was not simulated says nothing of the bias."""
    labels = own.frame["state"]
    other = labels.map(lambda label: kind_of(label) == "operation" and label not in state.fits).to_numpy(bool)
    if other.any():
        slopes, normal = state.plan.surfaces[OPERATING].m, (labels == OPERATING).to_numpy()
        in_other, in_normal = (log_del_ratios(own.logs[rows], due[rows], slopes) for rows in (other, normal))
        ratios = np.exp(in_other - in_normal)
        run.out.warn(
            "leader-state-left-out",
            f"{other.mean():.0%} of the measured records are in a state that no rows were fitted in "
            f"({', '.join(sorted(set(labels[other]))[:4])}), and do not enter the bias. Their DELs are "
            f"{' to '.join(dict.fromkeys(f'{pick(ratios):.2f}' for pick in (min, max)))} times those of "
            "normal operation, which every turbine takes in that state.",
            size=other.mean() * (np.max(ratios**slopes) - 1),
        )
    return ~other


def _log_std(cov: float) -> float:
    return float(np.sqrt(np.log1p(cov**2)))


def _fit_error(turbine: TurbineResponse, channel: int, counts: Floats) -> Floats:
    """In ln DEL, over the operating winds of its measured records."""
    own, m = turbine.applied.states[turbine.plan.states.index(OPERATING)], turbine.slopes[channel]
    assert own is not None
    best = own.log_del[channel]
    drawn = turbine.deviations[OPERATING].logs(channel, own.means)
    return np.log(np.exp(m * (drawn - best.max())) @ counts / (np.exp(m * (best - best.max())) @ counts)) / m


def _leaders(run: Run, state: Responses, measured: Dels) -> tuple[pd.DataFrame, dict[int, Floats]]:
    """A row for each leader and channel; and by its place in the farm, its records in each wind bin."""
    names, frame, edges = [one.name for one in state.turbines], measured.frame, state.plan.surroundings.edges
    if "turbine" not in frame and len(names) > 1:
        remedy = 'Name it, as in turbine = "T1", or name the column of turbines.'
        raise InputError("the instrumented turbine is not named", remedy, at="load_response.measured")
    named = "turbine" in frame and names != [""]
    if names == [""] and (keys := run.keys(LOAD_RESPONSE).measured) and keys.turbine:
        text = "load_response.measured.turbine has no effect: the study has one turbine, without a name."
        run.out.warn("key-without-effect", text)
    labels = frame["turbine"].to_numpy(object) if named else np.full(len(frame), names[0], object)
    rows, places = [], dict[int, np.ndarray]()
    for name in sorted(set(labels)):
        if name not in names:
            raise InputError(
                f"the farm has no turbine {name!r}", suggest(name, names, "turbines"), measured.label
            )
        own, place = measured.only(labels == name), names.index(name)
        if (own.frame["state"] == OPERATING).sum() < _FEWEST_RECORDS:
            cause = f"turbine {name!r} has under {_FEWEST_RECORDS} records in the state {OPERATING!r}"
            raise InputError(
                cause, "Give more, rename their labels with `states`, or leave it out.", measured.label
            )
        due = predicted_logs(
            state.plan, run.output(FARM).turbines[place], state.turbines[place].applied, own.frame
        )
        alike = _in_fitted_states(run, state, own, due)
        own, due = own.only(alike), due[alike]
        time = own.frame["time"].to_numpy()
        blocks = time_blocks(time, *own.logs.T, *(np.maximum(due, own.logs - 2) - own.logs).T).blocks
        places[place] = (
            1.0 * np.bincount(bin_of(own.frame[WIND].to_numpy(float), edges), minlength=len(edges))[:-1]
        )
        for at, channel in enumerate(state.channels):
            found, error = measured_over_predicted(own.logs[:, at], due[:, at], channel.m, blocks)
            row = {
                "turbine": name,
                "channel": channel.name,
                "records": len(time),
                "days": recorded_days(days_of(time)),
            }
            rows.append(row | {"log_ratio": found, "error": error, "surprise": 0.0})
    return pd.DataFrame(rows), places
