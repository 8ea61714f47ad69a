"""Hands each turbine's climate, responses and derating to the sum over the timeline."""

from dataclasses import replace

from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.life.binned.turbine import TurbineLoads
from uq.life.damage import KnownYear, LoadedPeriod, LoadHistory, loaded_periods
from uq.life.timeline import periods_by_start, require_replaceable, spans_of
from uq.sections.derating import DERATING
from uq.sections.detail import DETAIL
from uq.sections.history import HISTORY, History
from uq.sections.history.dates import first_ages_of, require_one_age
from uq.sections.history.findings import report
from uq.sections.history.yields import with_yields
from uq.sections.loads import LOADS
from uq.sections.loads.cases import event_names
from uq.sections.loads.state import LoadState
from uq.sections.loads.turbine_types import has_channel

__all__ = ["check", "report", "sample"]


def check(run: Run, history: History) -> None:
    loads = run.keys_if_any(LOADS)
    events = event_names(run, loads) if loads and any(period.events for period in history.periods) else []
    for period in history.periods:
        at = f"history.periods.{period.name}"
        if loads is None and (period.operation_keys or period.turbines):
            cause = "it changes the operation, but there are no loads"
            raise InputError(cause, "Add [loads], or use load_ratio.", at=at)
        for name in period.events.keys() - events:
            raise InputError(
                f"there is no event {name!r}", suggest(name, events, "events"), at=f"{at}.events"
            )
        if period.derating and not (run.keys_if_any(DERATING) or run.base):
            text = f"{at}.derating has no effect on the base study, which has no [derating]."
            run.out.warn("key-without-effect", text)
    for turbine in [None, *(name for period in history.periods for name in period.turbines or ())]:
        try:
            periods_by_start(run.timeline, turbine)
        except InputError as error:
            raise InputError(error.cause, error.remedy, at="history.periods") from None


@HISTORY.gives
def sample(run: Run, history: History) -> LoadHistory:
    first_ages = first_ages_of(run)
    if (loads := run.output_if_any(LOADS)) is None:
        spans, spectrum = spans_of(run.timeline, ""), run.output_if_any(DETAIL)
        periods = {"": [replace(LoadedPeriod.of(span, run.draw), spectrum=spectrum) for span in spans]}
    else:
        _require_turbines(run, history, [turbine.name for turbine in loads.turbines])
        require_one_age(run, loads)
        periods = {
            one.name: _periods_of(run, loads, one, first_ages.get(one.name, 0.0)) for one in loads.turbines
        }
    components = [(turbine, name) for turbine, found in periods.items() for name in found[0].loadings or [""]]
    if not (loads and run.keys(LOADS).only_turbines):
        require_replaceable(run.timeline, components, "history.replacements")
    own = LoadHistory(with_yields(run, periods), first_ages)
    past = run.past and run.past.output_if_any(HISTORY)
    return own.after(past) if past else own


def _require_turbines(run: Run, history: History, names: list[str]) -> None:
    for period in history.periods if run.keys(LOADS).only_turbines is None else ():
        for name in set(period.turbines or ()) - set(names):
            remedy = suggest(name, filter(None, names), "turbines")
            at = f"history.periods.{period.name}.turbines"
            raise InputError(f"the loads have no turbine {name!r}", remedy, at=at)


def _periods_of(run: Run, loads: LoadState, turbine: TurbineLoads, first_age: float) -> list[LoadedPeriod]:
    derater = run.output_if_any(DERATING)
    own = [fit for fit in turbine.assessed if has_channel(run, turbine.name, fit.place)]
    responses = {fit.channel.name: loads.response(turbine, fit) for fit in own}
    # A detail's life rests on its own slope, which the long-term DEL need not have.
    found = {one.channel.name: one.loading for one in loads.members if one.fit in turbine.assessed}
    known = KnownYear(loads.operations, loads.totals[turbine.name], found)
    derating = derater.on(turbine) if derater else None
    timeline = replace(run.timeline, _day_zero=loads.timeline._day_zero)
    return loaded_periods(
        timeline, loads.climate(run, turbine), responses, run.draw, derating, known, first_age
    )
