"""Says how the loads were analysed, and what they leave out."""

import numpy as np

from uq.constants import DAYS_PER_YEAR
from uq.engine.run import Run
from uq.fatigue.turbulence import TurbulenceSurface
from uq.sections.loads.schema import Loads
from uq.sections.loads.state import LoadState
from uq.sections.scenarios import SCENARIOS
from uq.sections.site import SITE


def describe(run: Run, loads: Loads, state: LoadState) -> None:
    if state.evidence.fitted:
        if loads.low_frequency_factor is None:
            run.out.assume(
                "Cycles longer than a row are left out. No loads.low_frequency_factor makes up for them."
            )
        return
    main, assume = state.main, run.out.assume
    by_site = main.turbine.occupancy.site is not None
    as_it_says = "as each turbine's wind says" if run.has("farm") else "as the site says"
    weights = "the hours of the case table" if loads.case_table else "what they weigh in the data"
    assume(
        f"DELs are ranges at one cycle a second, on a slope of m = {main.channel.m:g}. "
        f"Bins weigh {as_it_says if by_site else weights}, and each stands "
        f"for {'its mean damage' if loads.percentile is None else f'its P{loads.percentile:g} DEL'}."
    )
    if loads.has_series:
        residue = "as half cycles" if loads.residue == "half" else "closed by repeating each series"
        skipped = (
            f", after the first {loads.skip_seconds:g} s"
            if loads.skip_seconds
            else ", with no start-up left out"
        )
        text = f"Cycles are counted by rainflow (ASTM E1049) without binning, the residue {residue}{skipped}."
        assume(text)
    if loads.is_simulated and loads.bootstrap != "none" and not loads.has_cases:
        assume("The seeds of each bin are resampled.")
    if loads.is_simulated and loads.low_frequency_factor is None:
        assume("Cycles longer than a simulation are left out. No low_frequency_factor makes up for them.")
    if main.turbine.timing is not None:
        _describe_records(run, loads, state)
    if (main.turbine.binned.counted & ~main.turbine.binned.solid)[: len(main.turbine.rows.states)].any():
        assume(
            "Where the site or a change of operation puts time into a thin bin, "
            "it takes the largest of its own DEL and its nearest well-filled neighbours'. Above "
            "the highest of those, the DEL grows with the wind. The true DEL there can be higher or lower."
        )
    if main.turbine.occupancy.given is not None:
        assume("Each turbine spends its time at each wind in the states that its SCADA shows.")
    elif loads.is_simulated and by_site:
        assume(
            "Outside cut-in and cut-out the turbine idles, "
            "with the loads of the parked simulations if there are any."
        )
    modelled = {
        "wind direction": loads.has_series and any(channel.wind_rose for channel in loads.channels),
        "waves": any(group.scatter for group in loads.cases),
    }
    others = ", ".join(name for name, is_modelled in modelled.items() if not is_modelled)
    assume(
        f"Loads depend on {others}{' and ' * bool(others)}air density "
        "only as far as the rows happen to sample them."
    )
    if by_site and (site := run.keys_if_any(SITE)) and site.table is not None and not loads.is_simulated:
        assume(
            "The site's fit and the load records are resampled independently, "
            "even if they come from one table."
        )
    if (dependence := main.fit.model.turbulence) and isinstance(dependence[1], TurbulenceSurface):
        run.out.value("turbulence_exponent", exponent := dependence[1].sigma_exponent)
        assume(f"Operating DELs grow as the wind's deviation to the power {exponent:.2f}, as fitted.")
    if loads.turbulence:
        wakes = ", wakes included" if any(one.inflow and one.inflow.wakes for one in state.turbines) else ""
        assume(
            "Operating "
            f"loads are integrated over the site's joint distribution of wind and turbulence{wakes}."
        )
    if len(state.turbines) > 1:
        assume(
            f"The DEL and its tables are those of turbine {main.turbine.name}, "
            f"the most loaded in {main.channel.name}."
        )


def _describe_records(run: Run, loads: Loads, state: LoadState) -> None:
    main, assume = state.main, run.out.assume
    assert main.turbine.timing is not None
    if loads.bootstrap == "blocks":
        run.out.value("block_days", main.turbine.timing.block_days)
        assume(
            f"Records are resampled in {main.turbine.timing.blocks.count} blocks "
            f"of about {main.turbine.timing.block_days:.3g} days, "
            f"within each season; their memory is about {24 * main.turbine.timing.memory_days:.0f} hours."
        )
        if any(scenario.shares or scenario.regime for scenario in run.items(SCENARIOS)):
            assume(
                "The interval of a lifetime impact is a little too narrow if it rests on few recorded stops: "
                "on simulated years, those of 90% held the truth 86 to 87 times in 100."
            )
    if loads.year_to_year_cov is not None:
        run.out.value("year_to_year_cov", loads.year_to_year_cov)
        assume(f"Annual damage varies between years with a CoV of {loads.year_to_year_cov:.0%}, as given.")
    elif main.fit.year_deviation is not None:
        cov = float(np.sqrt(np.expm1(main.fit.year_deviation**2)))
        run.out.value("year_to_year_cov", cov)
        assume(
            "Year-to-year variation of annual damage "
            f"is estimated from {main.turbine.recorded_days / DAYS_PER_YEAR:.1f} years of records: "
            f"a CoV of {cov:.0%} beyond the blocks', widened because the years are few."
        )
    if main.turbine.event_seconds != state.evidence.record_seconds:
        assume(
            f"A stop or a start lasts {main.turbine.event_seconds:g} s, "
            "as its label does, and so several records."
        )
    if loads.low_frequency_factor is None and loads.table is not None:
        assume("Cycles longer than a record are not in its DEL. No low_frequency_factor makes up for them.")
    elif loads.low_frequency_factor is None:
        assume("Damage includes the cycles longer than a record, by the factor that [monitoring] found.")
