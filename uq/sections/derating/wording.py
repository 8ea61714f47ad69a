"""What derating assumes, and where its evidence is thin."""

import numpy as np

from uq.engine.run import Run
from uq.fatigue.states import DERATED, index_of
from uq.life.derating.derater import Derated, has_trial
from uq.life.derating.rule import DelRatios
from uq.sections.loads.state import LoadState, Member


def describe(run: Run, derated: Derated, main: Member, ratios: DelRatios) -> None:
    cells, assume = derated.cells, run.out.assume
    assume(
        "Derating acts at once on each ten-minute period; switching adds no damage. "
        f"Its own figures are for {main.name} on the slope {main.channel.m:g}, "
        "as if it ran for a whole life. Energy is the power curve's over the production time of the loads. "
        "Lifetime energy takes this load to end the turbine's life, without discounting. The "
        "mass saved takes a fatigue-driven section in bending, whose mass goes as the DEL to the power 2/3."
    )
    if ratios.records is not None:
        conditions = "wind speed" if main.turbine.rows.sigma is None else "wind speed and turbulence"
        assume(
            f"DEL ratios compare derated with normal records of each bin, adjusted to the same {conditions}."
        )
    if main.turbine.inflow and (wakes := main.turbine.inflow.wakes):
        if wakes.thrust.can_derate and main.fit.model.turbulence:
            assume(
                "A neighbour is derated, "
                "and its wake weaker, whenever the free wind itself triggers derating."
            )
        else:
            assume(
                "A derated neighbour's weaker wake is not in the life gained. "
                "That needs its thrust in [wakes], and loads.turbulence."
            )
    if not derated.threshold:
        return
    if cells.trigger_is_measured:
        assume("The time and the damage above the turbulence threshold are those of the load records.")
    elif cells.fitted:
        assume(
            "The time and the damage above the turbulence threshold are those of each turbine's fitted loads."
        )
    elif exponent := cells.rule.turbulence_exponent:
        assume(
            f"Derating is triggered by the site's turbulence, with DELs as sigma to the power {exponent:.2g}."
        )
    elif exponent is None and main.fit.model.turbulence:
        assume("Derating is triggered by the site's turbulence, with DELs that follow it as the loads do.")
    else:
        run.out.warn(
            "derating-gain-understated",
            "Periods above the turbulence threshold are taken to do only average damage, which understates "
            "the life gained. Give derating.turbulence_exponent, or let the loads depend on turbulence.",
        )


def caution(run: Run, derated: Derated, loads: LoadState, ratios: DelRatios) -> None:
    derater, main, warn = derated.derater, loads.main, run.out.warn
    if (
        ratios.records is not None
        and (unknown := np.flatnonzero(~ratios.known & ratios.in_range(derater.policy.wind_range))).size
    ):
        bins = ", ".join(f"{ratios.edges[index]:g} to {ratios.edges[index + 1]:g}" for index in unknown)
        warn(
            "derating-without-ratio",
            f"Too few records give no DEL ratio at {bins} m/s. "
            "Derating there loses energy and gains nothing.",
        )
    lacking = [channel.name for channel in loads.evidence.channels if channel.name not in derater.given]
    if lacking and derater.trial is None:
        warn(
            "derating-without-ratio",
            f"Derating gains nothing on {', '.join(lacking)}, for which there is no DEL ratio. "
            f"Give the ratios by channel, as in del_ratios = {{ {lacking[0]} = 0.9 }}.",
        )
    elif lacking and derater.trial and (never := [one.name for one in loads.turbines if not has_trial(one)]):
        warn(
            "derating-ratios-borrowed",
            f"{len(never)} turbines, "
            f"such as {never[0]}, have no derated records, and take the DEL ratios of {derater.trial.name}.",
        )
    if (state := index_of(main.turbine.rows.states, DERATED)) is not None and main.time[state].sum() > 1e-9:
        warn(
            "derating-on-top",
            "The loads already hold derated time, and the gain is on top of it. "
            'For a baseline without any, give the first period of [history] shares that leave out "derated".',
        )
    if main.turbine.timing is None and not np.isin(derater.policy.wind_range, derater.load_edges).all():
        warn(
            "derating-splits-bin",
            "The wind range of derating splits a bin of simulations, "
            "whose DEL is taken as the same throughout.",
        )
    sigma = main.turbine.rows.sigma
    if derated.cells.trigger_is_measured and sigma is not None and (missing := int(np.isnan(sigma).sum())):
        warn(
            "derating-without-turbulence",
            f"{missing:,} load records have no wind_std, so no turbulence threshold triggers in them.",
        )
