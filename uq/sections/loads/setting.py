"""What the other sections say about the turbines whose loads are analysed."""

from dataclasses import replace

import numpy as np

from uq.engine.run import Run
from uq.errors import InputError
from uq.fatigue.ring import Rose
from uq.life.binned.analysis import Binning, Setting
from uq.life.binned.rows import Evidence, TurbineRows
from uq.life.binned.winds import Winds, winds_in_farm
from uq.life.farm import FarmState
from uq.sections.farm import FARM
from uq.sections.loads.part_keys import Channel
from uq.sections.loads.schema import Loads
from uq.sections.scada import SCADA
from uq.sections.site import SITE
from uq.sections.site.state import SiteDraws
from uq.sections.turbine import TURBINE
from uq.sections.wakes import WAKES
from uq.wind.inflow import SiteInflow

_ROSE_STEP = 0.1  # m/s
_MOST_NAMED = 8


def binning_of(loads: Loads) -> Binning:
    return Binning(
        is_simulated=loads.is_simulated,
        as_listed=loads.case_table is not None,
        bootstrap=loads.bootstrap,
        block_days=loads.block_days,
        least_records=loads.least_records,
        balance_seasons=loads.balance_seasons,
        percentile=loads.percentile,
        turbulence=loads.turbulence,
        turbulence_bins=loads.turbulence_bins,
    )


def setting_of(run: Run, loads: Loads) -> Setting:
    site, scada, farm = run.output_if_any(SITE), run.output_if_any(SCADA), run.output_if_any(FARM)
    ratings = run.keys(TURBINE).model_dump(include={"cut_in", "cut_out"}, exclude_unset=True)
    return Setting(
        ratings=(farm.stated_ratings if farm else {}) | ratings,
        label_seconds=scada.step_seconds if scada and loads.columns.state is None else 0.0,
        # An event that is given as a DEL holds for the channel's own slope only.
        detail_slopes={
            at: own.curve.m for at, own in loads.details.items() if all(e.files for e in loads.events)
        },
        as_recorded=frozenset(keys.as_recorded if (keys := run.keys_if_any(SCADA)) else ()),
        roses={
            at: _rose(own, site)
            for at, own in enumerate(loads.channels)
            if own.wind_rose and loads.has_series
        },
    )


def turbines_with_winds(run: Run, loads: Loads, evidence: Evidence) -> list[tuple[TurbineRows, Winds | None]]:
    """Return every turbine that has rows or belongs to the farm, with the winds that weigh its rows."""
    drawn, wakes, farm = run.output_if_any(SITE), run.output_if_any(WAKES), run.output_if_any(FARM)
    site = drawn and drawn.rows(slice(None))
    around = (farm.roughest_wakes if farm else None) or (wakes.own if wakes else None)
    usual = Winds(SiteInflow(site, around)) if site else None
    if farm is None:
        return [(rows, usual) for rows in evidence.turbines]
    winds = winds_in_farm(farm, site, site_first=not loads.is_simulated)
    own = {rows.name: rows for rows in evidence.turbines}
    if list(winds) == [""]:
        return [(rows, winds[""]) for rows in evidence.turbines]
    if list(own) == [""]:
        _caution_about_sharing(run, loads, evidence, winds)
        lender = "" if len(winds) > 1 else None
        return [(replace(own[""], name=name, lent_by=lender), winds[name]) for name in sorted(winds)]
    if absent := sorted(own.keys() - winds.keys() - farm.layout.keys()):
        lent = ", which take the wakes of its most turbulent turbine" * bool(usual and farm.roughest_wakes)
        run.out.warn("turbine-without-position", f"The farm lacks {', '.join(absent[:_MOST_NAMED])}{lent}.")
    lacking = [name for name, found in winds.items() if found and name not in own]
    if lacking and evidence.by_wind and loads.only_turbines is None:
        own |= _lent(run, farm, own, lacking)
    return [(own[name], winds.get(name, usual)) for name in sorted(own)]


def _caution_about_sharing(
    run: Run, loads: Loads, evidence: Evidence, winds: dict[str, Winds | None]
) -> None:
    if not evidence.by_wind and (len(winds) > 1 or any(winds.values())):
        run.out.warn(
            "farm-without-effect",
            "The loads have no wind speeds, so every turbine of the farm takes them as they are, "
            "whatever its "
            "wind and wakes. Give each row or file its mean wind.",
        )
    elif len(winds) > 1 and not loads.is_simulated:
        run.out.warn(
            "records-of-a-neighbour",
            "The load records name no turbine, so every turbine of the farm takes them, in its own wind. How "
            "turbines differ in the same wind is in no interval; [load_response] has that.",
        )


def _lent(
    run: Run, farm: FarmState, own: dict[str, TurbineRows], lacking: list[str]
) -> dict[str, TurbineRows]:
    """A turbine without rows takes those of the nearest that has some."""
    places = {one.name: one.position for one in farm.turbines if one.position is not None}

    def distance(first: str, second: str) -> float:
        return (
            float(np.hypot(*(places[first] - places[second]))) if {first, second} <= places.keys() else np.inf
        )

    donors = {name: min(sorted(own), key=lambda other: distance(name, other)) for name in sorted(lacking)}
    pairs = ", ".join(f"{name} takes those of {donor}" for name, donor in list(donors.items())[:_MOST_NAMED])
    run.out.warn(
        "records-of-a-neighbour",
        "Some turbines of the farm have no loads of their own: "
        f"{pairs}{', and so on' * (len(donors) > _MOST_NAMED)}. "
        "They take them in their own wind. How turbines differ in the same wind is in no interval; "
        "[load_response] has that.",
    )
    return {name: replace(own[donor], name=name, lent_by=donor) for name, donor in donors.items()}


def _rose(channel: Channel, site: SiteDraws | None) -> Rose:
    if isinstance(channel.wind_rose, list):
        return Rose.at_every_wind(np.array(channel.wind_rose))
    if site is None or site.rose is None:
        remedy = "Give [site] a table with a direction, or list the sectors' shares here."
        raise InputError("the site has no directions", remedy, at=f"loads.channels.{channel.name}.wind_rose")
    if site.measured is None:
        return Rose.at_every_wind(site.rose)
    records = site.measured.records[site.measured.records["sector"] >= 0]
    steps = (records["wind_speed"].to_numpy() * site.measured.shear_factor.mean() / _ROSE_STEP).astype(
        np.intp
    )
    counts = np.zeros((steps.max() + 1, len(site.rose)))
    np.add.at(counts, (steps, records["sector"].to_numpy()), 1)
    return Rose(_ROSE_STEP * (np.arange(len(counts)) + 0.5), counts)
