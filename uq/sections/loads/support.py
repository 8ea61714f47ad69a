"""How much of the damage rests on conditions that no rows show. The load that rests most on them is named."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from uq.arrays import Floats, ratio
from uq.engine.run import Run
from uq.fatigue.states import OPERATING, producing
from uq.fatigue.turbulence import TurbulenceSurface
from uq.sections.loads import LOADS, Loads
from uq.sections.loads.state import Member

_SLIGHT, _NOTABLE, _GRAVE = 0.001, 0.02, 0.1  # shares of the damage
_WIDE = 0.03  # also a share of it
_SOME = slice(100)


def bin_table(member: Member) -> pd.DataFrame:
    """As recorded, on all rows at the mean site."""
    rows, m = member.turbine.binned, member.channel.m
    time, (rate, filled) = member.turbine.mean_exposure().time[0], (values[0] for values in member.fit.point)
    state, index = at = np.nonzero(rows.counted[: len(member.turbine.rows.states)])
    return pd.DataFrame(
        {
            "state": np.array(rows.states)[state],
            "wind_low": rows.edges[index],
            "wind_high": rows.edges[index + 1],
            "rows": rows.counts[at],
            "thin": ~rows.solid[at],
            "time_share": time[at],
            "del_1hz": np.where((rows.counts[at] > 0) | (time[at] > 0), rate[at] ** (1 / m), np.nan),
            "filled_del_1hz": filled[at] ** (1 / m),
            "damage_share": ratio(time[at] * rate[at], time[at] @ rate[at]),
        }
    )


def _bin_in_words(state: str, low: float, high: float) -> str:
    if low == 0 and np.isinf(high):
        return state
    winds = f"{low:g} m/s and above" if np.isinf(high) else f"{low:g} to {high:g} m/s"
    return winds if state == OPERATING else f"{state} at {winds}"


def bins_in_words(bins: pd.DataFrame) -> str:
    names = [_bin_in_words(*row) for row in bins[["state", "wind_low", "wind_high"]].head(6).to_numpy()]
    return ", ".join(names) + (f" and {len(bins) - 6} more" if len(bins) > 6 else "")


def damage_by_bin(member: Member) -> Floats:
    """In each state and bin under the member's operation, at the mean site; uncounted bins included."""
    rate, filled = (values[0] for values in member.fit.point)
    moved = np.maximum(member.time - member.turbine.mean_exposure().time[0], 0)
    return member.time * rate + moved * (filled - rate)


def _worst(members: list[Member], weight: Callable[[Member], np.ndarray]) -> tuple[Member, float, str]:
    """The member with the largest share of damage under `weight`; that share; and words that name it."""
    shares = []
    for member in members:
        damage = damage_by_bin(member)
        shares.append(
            float(ratio(np.sum(damage * weight(member)), np.sum(damage * member.turbine.binned.counted)))
        )
    member = members[int(np.argmax(shares))]
    return member, max(shares), f" of {member.name}" if len(members) > 1 else ""


def caution_about_support(run: Run, members: list[Member], when: str = "", *, moves: bool = True) -> None:
    def say(code: str, text: str, share: float) -> None:
        run.out.warn(code, when + text, size=share)

    if not when:
        _outside(members, say)
        _thin(run.keys(LOADS), members, say)
        _wide([one for one in members if one.turbine is members[0].turbine], say)
    if moves:
        _moved(members, say)
    _, share, of = _worst(members, _at_unseen_turbulence)
    if share > _SLIGHT:
        rule = (
            "There the DEL is a neighbour's, or grows in proportion to the turbulence"
            if run.keys(LOADS).turbulence == "bins"
            else "There the fitted power law goes on, which is too low for a load that waves also drive"
        )
        say(
            "turbulence-beyond-rows",
            f"{share:.1%} of the damage{of} is done at a turbulence that few or no rows have. "
            f"{rule}; the true DEL can be higher. Add rows at the site's turbulence, wakes included.",
            share,
        )


def _at_unseen_turbulence(member: Member) -> Floats:
    weight = np.zeros(member.time.shape)
    if member.fit.model.turbulence:
        weight[member.fit.model.turbulence[0]] = member.fit.unsupported
    return weight


def _wide(members: list[Member], say: Callable[[str, str, float], None]) -> None:
    """Rows at one wind stand for their whole bin, and so does the site's turbulence at that wind."""

    def change(member: Member) -> float:
        state, dependence, site = member.fit.model.turbulence or (0, None, None)
        if not (site and isinstance(dependence, TurbulenceSurface)):
            return 0.0
        damage = damage_by_bin(member) * member.turbine.binned.counted
        return float(ratio(damage[state] @ (dependence.over_whole_bins(site) - 1), damage.sum()))

    most, name = max(((change(one), one.name) for one in members), key=lambda pair: abs(pair[0]))
    if abs(most) > _WIDE:
        say(
            "wind-bins-wide",
            "Each wind bin takes the site's turbulence at the wind of its rows. At that of all the bin's "
            f"winds, {name} would take {abs(most):.0%} {'more' if most > 0 else 'less'} damage. Use bins of "
            "about 2 m/s, with rows in the middle of each.",
            abs(most),
        )


def _outside(members: list[Member], say: Callable[[str, str, float], None]) -> None:
    member, share, of = _worst(members, lambda one: ~one.turbine.binned.counted)
    rows, known = member.turbine.binned, len(member.turbine.rows.states)
    if (outside := np.sum(member.turbine.mean_exposure().time[0] * ~rows.counted)) > 1e-9:
        inside = np.flatnonzero(rows.counted[producing(rows.states).argmax()])
        text = (
            f"{100 * outside:.3g}% of the time lies outside the "
            f"wind bins ({rows.edges[inside[0]]:g} to {rows.edges[inside[-1] + 1]:g} m/s) and does no damage."
        )
        if share > _SLIGHT:
            text += (
                " With loads like the nearest bins', "
                f"it would add {share:.1%} to the damage{of}; widen loads.wind_bins."
            )
        say("time-outside-bins", text, share)
    if (idle := member.time[known:].sum()) > 1e-9:
        say(
            "no-standstill-loads",
            f"There are no loads of standstill, so idling and downtime ({idle:.1%} of the time) are "
            "taken to do no damage. Where waves drive the load, they can do much of it.",
            0.0,
        )


def _thin(loads: Loads, members: list[Member], say: Callable[[str, str, float], None]) -> None:
    member, share, of = _worst(
        members, lambda one: 1.0 * (one.turbine.binned.counted & ~one.turbine.binned.solid)
    )
    bins = bin_table(member)
    thin = bins[bins["thin"] & (bins["time_share"] > 0)].sort_values("damage_share", ascending=False)
    if thin.empty:
        return
    lack = (
        "no simulation"
        if loads.is_simulated
        else f"under {loads.least_records} records, or records of one block"
    )
    filled, share = member.turbine.occupancy.site is not None, thin["damage_share"].sum()
    say(
        "thin-bins",
        f"{len(thin)} of the bins are thin or empty ({lack}): {bins_in_words(thin)}. They do {share:.1%} of "
        f"the binned damage{of}, {'at a DEL taken from their neighbours' if filled else 'as recorded'}.",
        share * filled,
    )


def _moved_to_thin_bins(member: Member) -> Floats:
    """The share of each bin's time."""
    rows, moved = member.turbine.binned, member.time - member.turbine.mean_exposure().time[0]
    return ratio(np.maximum(moved, 0), member.time) * (rows.counted & ~rows.solid)


def _moved(members: list[Member], say: Callable[[str, str, float], None]) -> None:
    member, _, of = _worst(members, _moved_to_thin_bins)
    thin, damage = _moved_to_thin_bins(member), damage_by_bin(member) * member.turbine.binned.counted
    moved = np.maximum(member.time - member.turbine.mean_exposure().time[0], 0).sum(axis=1)
    of_time, of_damage = (
        ratio((member.time * thin).sum(axis=1), moved),
        ratio((damage * thin).sum(axis=1), damage.sum()),
    )
    for name, part, share in zip(member.turbine.rows.states, of_time, of_damage, strict=False):
        if part > _GRAVE or share > _NOTABLE:
            say(
                "moved-to-thin-bins",
                f"Time is moved to the state {name!r}, "
                f"{part:.0%} of it at winds where that state has few records. "
                f"It takes a DEL from other bins there, on which {share:.1%} of the damage{of} rests.",
                share,
            )


def caution_about_turbulence(run: Run, loads: Loads, members: list[Member]) -> None:
    """Loads that do not depend on turbulence are those of their rows' turbulence, whatever the site's is."""
    inflows = [member.turbine.inflow for member in members if member.turbine.inflow]
    has_wakes = any(inflow.wakes for inflow in inflows)
    if loads.turbulence or not (has_wakes or any(inflow.has_turbulence for inflow in inflows)):
        return
    wakes = "[wakes] has" if run.has("wakes") else "The farm's wakes have"
    remedy = 'Give rows at several levels of turbulence, and loads.turbulence = "surface" or "bins".'
    if not loads.is_simulated:
        if has_wakes:
            run.out.warn(
                "wakes-as-measured",
                f"{wakes} no effect on the loads: the records count as measured, with the wakes they met.",
            )
        return
    ratios = {member: found for member in members if (found := _at_the_sites_turbulence(member))}
    if ratios and max(ratios.values()) > 1 + _GRAVE:
        member = max(ratios, key=lambda one: ratios[one])
        run.out.warn(
            "site-rougher-than-runs",
            f"The site{', with its wakes,' if has_wakes else ''} is more turbulent than the simulations, "
            "and the loads do not follow it. If DELs go in proportion to turbulence, production "
            f"does {ratios[member]:.2g} times the damage that is counted in {member.name}. {remedy}",
        )
    elif has_wakes:
        run.out.warn(
            "wakes-within-runs" if ratios else "wakes-without-effect",
            f"{wakes} no effect on the loads, which hold only the turbulence that was simulated. {remedy}",
        )
    else:
        run.out.assume("The simulations are taken to have the site's turbulence.")


def _at_the_sites_turbulence(member: Member) -> float | None:
    """The damage of production there over that as simulated; None if the rows do not say their turbulence."""
    rows, sigma, inflow, m = (
        member.turbine.binned,
        member.turbine.rows.sigma,
        member.turbine.inflow,
        member.channel.m,
    )
    running = producing(rows.states)
    used = running[rows.state]
    if (
        sigma is None
        or not (inflow and inflow.has_turbulence)
        or not np.all(sigma[used] > 1e-3 * rows.wind[used])
    ):
        return None
    damage, factors = (damage_by_bin(member) * rows.counted)[running].sum(axis=0), np.ones(rows.shape[1])
    for index in np.unique(rows.wind_bin[used]):
        own = used & (rows.wind_bin == index)
        at_site = inflow.moment(_SOME, float(rows.wind[own].mean()), np.array([m])).mean()
        factors[index] = at_site / np.mean(sigma[own] ** m)
    return float(ratio(damage @ factors, damage.sum()))
