"""The long-term DEL, from simulations or from monitoring records."""

import operator

import numpy as np

from uq.arrays import Floats
from uq.engine.findings import Derived
from uq.engine.keys import same_settings
from uq.engine.run import Run
from uq.engine.tables import table_sources
from uq.errors import InputError
from uq.fatigue.exposure import Exposure
from uq.fatigue.states import STANDSTILL
from uq.life.binned.analysis import analyse
from uq.life.binned.rows import Evidence, TurbineRows
from uq.life.binned.turbine import TurbineLoads
from uq.life.binned.winds import Winds
from uq.life.climate import Year
from uq.life.dated import held_ratios, periods_held
from uq.life.responses import SlowFactor, loading_of
from uq.life.timeline import Timeline, long_term_operations, studied_operation
from uq.results.notices import Notice
from uq.sections.design import years_of_life
from uq.sections.farm import FARM
from uq.sections.load_response import LOAD_RESPONSE
from uq.sections.loads import LOADS, Loads
from uq.sections.loads.cases import case_sources, read_cases
from uq.sections.loads.cautions import caution_about_rows
from uq.sections.loads.channels import caution_about_defaults
from uq.sections.loads.design_class import class_dels
from uq.sections.loads.events import counted_event, events_of
from uq.sections.loads.findings import report
from uq.sections.loads.fitted import fitted_loads
from uq.sections.loads.records import read_records, tabled_records
from uq.sections.loads.setting import binning_of, setting_of, turbines_with_winds
from uq.sections.loads.simulations import read_simulations, simulation_paths
from uq.sections.loads.state import LoadState, Member, OtherYears
from uq.sections.loads.turbine_types import check_types, has_channel
from uq.sections.monitoring import MONITORING
from uq.sections.scada import SCADA
from uq.sections.scenarios import SCENARIOS
from uq.sections.site import SITE
from uq.sections.wakes import WAKES

__all__ = ["check", "report", "sample"]

_MOST_IN_BINS = 4e7  # draws times wind bins
_MOST_IN_LOADS = 2e7  # draws times turbines times channels
_APPLIED_LATER = ("events", "low_frequency_factor", "year_to_year_cov", "channels")
_OF_THE_STRUCTURE = {
    "design_del_1hz",
    "design_del_by_turbine",
    "detail",
    "reliability",
    "assumed_del_1hz",
    "turbine_types",
}


def _read(run: Run, loads: Loads) -> Evidence:
    read = read_cases if loads.has_cases else read_simulations if loads.files else read_records
    evidence = read(run, loads)
    caution_about_rows(run, loads, evidence)
    caution_about_defaults(run, loads, evidence.channels)
    farm = run.output_if_any(FARM)
    members = max(len(evidence.turbines), len(farm.turbines) if farm else 0) * len(evidence.points)
    if run.size > (most := min(_MOST_IN_BINS / len(evidence.edges), _MOST_IN_LOADS / members)):
        cause = (
            f"{run.size:,} "
            f"draws of {members} loads in {len(evidence.edges) - 1} wind bins need too much memory"
        )
        raise InputError(cause, f"Keep draws below {most:,.0f}.", at="draws")
    return evidence


def check(run: Run, loads: Loads) -> None:
    if run.keys_if_any(LOAD_RESPONSE):
        for key in ("turbulence", "representative", "bootstrap", "rows"):
            if getattr(loads, key) != Loads.model_fields[key].default:
                raise InputError(
                    "this key has no effect on a fitted response", "Leave it out.", at=f"loads.{key}"
                )
        return
    has_winds = run.keys_if_any(SITE) or run.keys_if_any(FARM)
    if loads.turbulence and loads.case_table and not run.keys_if_any(FARM):
        cause = "this key has no effect on the fixed hours of a case table"
        raise InputError(cause, "Leave it out.", at="loads.turbulence")
    if loads.turbulence and not has_winds:
        raise InputError("this needs the site's turbulence", "Add a [site].", at="loads.turbulence")
    if loads.cases and not has_winds:
        remedy = "Add a [site], or give each file its hours in a case_table."
        raise InputError("these take their weights from the site", remedy, at="loads.cases")
    if not loads.has_series and (loads.table is None or run.keys_if_any(SCADA)):
        # These records exist only once [scada] or [monitoring] has computed its part.
        if loads.table is not None:
            tabled_records(run, loads)
        elif run.keys_if_any(MONITORING) is None:
            cause = "no loads are given"
            raise InputError(
                cause, "Give files, a case_table, a table, or a [monitoring] section.", at="[loads]"
            )
        return
    evidence = _read(run, loads)
    for event in loads.events:
        counted_event(run, loads, event, evidence.channels)
    scenarios = {f"scenarios.{s.name}.shares": s.shares for s in run.items(SCENARIOS) if not s.set}
    first = studied_operation(run.timeline)
    for key, shares in ({f"{first.label}.shares": first.shares} | scenarios).items():
        _require_states(
            evidence, [state for state, share in (shares or {}).items() if share and state != STANDSTILL], key
        )


def _require_states(evidence: Evidence, states: list[str], key: str) -> None:
    for turbine in evidence.turbines:
        exposure = Exposure(turbine.states, np.empty(0), turbine.states)
        for state in states:
            try:
                exposure.require(state)
            except InputError as error:
                cause = f"{error.cause} on turbine {turbine.name!r}" if turbine.name else error.cause
                raise InputError(cause, error.remedy, at=key) from None


@LOADS.gives
def sample(run: Run, loads: Loads) -> LoadState:
    evidence, turbines, warnings = _analysed(run, loads)
    run.out.repeat(warnings)
    check_types(run, loads, [turbine.name for turbine in turbines])
    events = events_of(run, loads, evidence, setting_of(run, loads).roses, run.output_if_any(SITE))
    slow_cycles = _slow_cycles(run, loads, evidence)
    operations, years = long_term_operations(run.timeline), _other_years(run, loads, turbines)
    timeline = farm.dating(run.timeline) if (farm := run.output_if_any(FARM)) else run.timeline
    held = {turbine.name: _held_ratios(run, timeline, turbine) for turbine in turbines}
    state = LoadState(
        evidence, list(turbines), warnings, events, operations, years, slow_cycles, timeline, held
    )
    for at, analysed in enumerate(turbines):
        recorded = analysed.exposure()
        year, totals = state.year(run, analysed, recorded)
        state.totals[analysed.name] = totals
        turbine = state.turbines[at] = _at_worst_points(run, state, analysed, recorded, year)
        for fit in (fit for fit in turbine.fits if has_channel(run, turbine.name, fit.place)):
            state.members.append(
                Member(turbine, fit, loading_of(state.response(turbine, fit).on(recorded), year), totals.time)
            )
    state.class_dels.update(class_dels(run, loads, state))
    main = state.main
    if not main.loading.rate.max() > 0:
        raise InputError(
            "the load has no cycles, so it does no damage", "Check the channel and the wind bins."
        )
    run.out.quantity("del_1hz", main.loading.del_1hz, main.channel.unit, "Long-term 1 Hz DEL", headline=True)
    for member in state.members:
        if member.turbine is main.turbine:
            name, unit = member.channel.name, member.channel.unit
            run.out.quantity(f"del_1hz:{name}", member.loading.del_1hz, unit, f"Long-term 1 Hz DEL of {name}")
    return state


def _held_ratios(run: Run, timeline: Timeline, turbine: TurbineLoads) -> list[tuple[float, Floats]]:
    if (records := turbine.recorded) is None or not records.holds_loads:
        return []
    held = [
        (share, held_ratios(timeline, own, records.turbine)) for share, own in periods_held(timeline, records)
    ]
    return [(share, np.prod([run.draw(one) for one in ratios], axis=0)) for share, ratios in held if ratios]


def _at_worst_points(
    run: Run, state: LoadState, turbine: TurbineLoads, recorded: Exposure, year: Year
) -> TurbineLoads:
    """The budget is that of the base study's own points."""
    if not turbine.rings:
        return turbine
    if run.design.redrawn and run.base:
        own = next(other for other in run.base.output(LOADS).turbines if other.name == turbine.name)
        return turbine.at_points({place: own.fits[place].step for place in turbine.rings})
    steps = {}
    for place in turbine.rings:
        around = loading_of(state.response(turbine, turbine.fits[place]).on(recorded), year).around
        assert around is not None
        steps[place] = int(np.argmax([point.del_1hz.mean() for point in around().values()]))
    return turbine.at_points(steps)


def _analysed(run: Run, loads: Loads) -> tuple[Evidence, list[TurbineLoads], list[Notice]]:
    if responses := run.output_if_any(LOAD_RESPONSE):
        return *fitted_loads(loads, responses), []
    rng, setting, upstream = run.rng("loads", "records"), setting_of(run, loads), _upstream(run)
    base = run.base and run.base.output_if_any(LOADS)
    if run.base and base and run.design is run.base.design and _same_rows(run, run.base):
        return base.evidence, base.turbines, base.warnings
    if loads.has_series:
        source: object = case_sources(run, loads) if loads.has_cases else simulation_paths(run, loads)
    else:
        source = None if loads.table is None else table_sources(run, loads, "loads")

    site = run.output_if_any(SITE)
    winds = site and site.rows(slice(None)), run.output_if_any(WAKES)

    def compute() -> tuple[Evidence, list[TurbineLoads], list[Notice]]:
        with run.out.collecting_warnings() as warnings:
            evidence = _read(run, loads)
            turbines = turbines_with_winds(run, loads, evidence)
        _require_winds(loads, turbines)
        if run.view == "90% turbulence":
            turbines = [(rows, own and own.at_characteristic_turbulence()) for rows, own in turbines]
        return (
            evidence,
            analyse(turbines, evidence, binning_of(loads), setting, run.size, rng, run.map),
            warnings,
        )

    inputs = _binning_keys(loads), source, winds, upstream[2:], setting, rng, run.size, run.view
    return run.cached("load bins", inputs, compute)


def _require_winds(loads: Loads, turbines: list[tuple[TurbineRows, Winds | None]]) -> None:
    for rows, winds in turbines if loads.turbulence or loads.cases else ():
        if winds is None or (loads.turbulence and loads.case_table and not winds.is_own):
            cause = (
                f"nothing gives {f'turbine {rows.name!r}' if rows.name else 'the turbine'} a wind of its own"
            )
            raise InputError(cause, "Give it in [farm] or [scada]." + " Or add a [site]." * (winds is None))
        if loads.turbulence and loads.has_cases and rows.sigma is None:
            remedy = "Give loads.wind_channel, whose deviation shows it."
            raise InputError("the turbulence of the runs is not known", remedy, at="loads.turbulence")


def _upstream(run: Run) -> list[object]:
    return [
        run.output_if_any(SITE),
        run.output_if_any(WAKES),
        run.output_if_any(FARM),
        run.output_if_any(SCADA),
        run.output_if_any(MONITORING),
    ]


def _binning_keys(loads: Loads) -> list[object]:
    channels = [channel.model_dump(exclude=_OF_THE_STRUCTURE) for channel in loads.channels]
    return [{key: value for key, value in loads if key not in _APPLIED_LATER}, channels]


def _keys_of_rows(run: Run) -> list[object]:
    setting = setting_of(run, run.keys(LOADS))
    return [_binning_keys(run.keys(LOADS)), setting.ratings, setting.detail_slopes]


def _same_rows(run: Run, base: Run) -> bool:
    """Spares a variation the hashing of a large table."""
    own, other = (_keys_of_rows(one) for one in (run, base))
    return same_settings(own, other) and all(map(operator.is_, _upstream(run), _upstream(base)))


def _slow_cycles(run: Run, loads: Loads, evidence: Evidence) -> list[SlowFactor]:
    if loads.low_frequency_factor is None and evidence.slow:
        return [SlowFactor(run.draw(own.factor), own.cycles) for own in evidence.slow]
    return [SlowFactor(run.draw(loads.low_frequency_factor or 1.0))] * len(evidence.points)


def _other_years(run: Run, loads: Loads, turbines: list[TurbineLoads]) -> OtherYears:
    cov = loads.year_to_year_cov
    if cov:
        run.out.derived["loads.year_to_year_cov"] = Derived.lognormal(cov)
    varies = cov or (cov is None and any(fit.year_deviation for turbine in turbines for fit in turbine.fits))
    scores = run.rng("loads.years", "year to year").standard_normal(run.size) if varies else np.zeros(1)
    life, farm, shared = years_of_life(run), run.output_if_any(FARM), 0.0
    if life and farm and run.has("load_response") and (shared := farm.reference_years_lived(run.timeline)):
        life = max(life, run.timeline.planned_end(life))
    return OtherYears(None if cov is None else np.sqrt(np.log1p(cov**2)), life, scores, shared)
