"""Drafts [site] and [scada]."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from uq.io.headings import speed_unit_in_title
from uq.io.units import conversion_factor, kind_of
from uq.io.words import says, words_of
from uq.starter.columns import beside, first_for, live_winds, named, time_columns, wind_columns
from uq.starter.draft import Draft, some
from uq.starter.look import Look
from uq.starter.observed_climate import write_observed_climate
from uq.starter.paths import written
from uq.starter.sources import files_with, largest, recognise, write_format, write_table, write_units
from uq.starter.survey import Group
from uq.starter.turbine_lists import value_of_all
from uq.starter.vetting import require_one_set, vet

_LARGEST_KW, _SMALLEST_KW = 40_000, 25
_WINDIEST = 14.0  # m/s; hardly a site has a higher mean
_LOWEST_HUB = 30.0  # m
_COLUMNS = "The columns are chosen by their headings, and tested against their values."


def wind_of(look: Look) -> dict[str, str]:
    if not (wind := wind_columns(look)):
        return {}
    spread = beside(look, "wind_std", wind[0])
    return {"wind_speed": look.joined(wind)} | ({} if spread is None else {"wind_std": look.name(spread)})


def write_columns(
    draft: Draft,
    look: Look,
    columns: dict[str, str],
    units: dict[str, str] | None = None,
    read: Iterable[str] = (),
) -> None:
    """With the units and the stamps that the file leaves open. `read` are further columns in use."""
    vet(draft, look, columns, read)
    draft.guess(_COLUMNS, "`uq check` shows how each is read.", noted=False)
    draft.key("columns", columns)
    units = (units or {}) | _speed_units(draft, look, columns) | _power_units(draft, look, columns)
    limit = look.position(columns["set_point"]) if "set_point" in columns else None
    if limit is not None and not look.unit(limit, "kW"):
        units["set_point"] = units.get("power") or look.unit(look.position(columns["power"]) or 0, "kW")
        draft.guess(f"The set point is in {units['set_point']}, as the power is.", noted=False)
    write_units(draft, look, columns, units)
    if says(words_of(columns.get("time", "")), "end|ende") and "category" not in columns:
        draft.guess(f"Each time in {look.path.name} marks the end of its interval.")
        draft.key("time_stamps", "end")


def _speed_units(draft: Draft, look: Look, columns: dict[str, str]) -> dict[str, str]:
    if "wind_speed" not in columns or look.raw is None:
        return {}
    wind = wind_columns(look)
    given = look.options.units
    unit = given.get("wind_speed") or given.get(columns["wind_speed"]) or look.unit(wind[0], "m/s")
    spread = look.position(columns["wind_std"]) if "wind_std" in columns else None
    bare = ["wind_speed"] * (not unit) + ["wind_std"] * (spread is not None and not look.unit(spread, "m/s"))
    if not unit:
        unit, speeds = speed_unit_in_title(look.raw), look.numbers(wind[0])
        why = ", as its title rows say" if unit else ""
        if not unit and speeds is not None and np.median(speeds) > _WINDIEST:
            why = (
                f", though half of them are above {np.median(speeds):.3g}, which suggests km/h, mph or knots"
            )
        draft.guess(f"The wind speeds of {look.path.name} are in {(unit := unit or 'm/s')}{why}.")
    elif bare:
        draft.guess(f"The wind's deviation is in {unit}, as its mean is.", noted=False)
    if "second_wind_speed" in columns and not look.unit(
        look.position(columns["second_wind_speed"]) or 0, "m/s"
    ):
        bare.append("second_wind_speed")
    return dict.fromkeys(bare, unit)


def _power_units(draft: Draft, look: Look, columns: dict[str, str]) -> dict[str, str]:
    at = look.position(columns["power"]) if "power" in columns else None
    is_given = bool({"power", columns.get("power")} & set(look.options.units))
    if at is None or is_given or look.unit(at, "kW") or look.numbers(at) is None:
        return {}
    highest = np.nanquantile(look.values(at), 0.99)
    unit = "W" if highest > _LARGEST_KW else "MW" if highest < _SMALLEST_KW else "kW"
    draft.guess(f"The power of {look.path.name}, which reaches {highest:,.4g}, is in {unit}.")
    return {"power": unit}


def write_site(draft: Draft, groups: Sequence[Group], of_scada: bool = False) -> None:
    look = largest(groups).look
    wind, time = wind_columns(look), time_columns(look)
    columns = ({"time": look.joined(time)} if time else {}) | wind_of(look) | named(look, "turbine")
    direction = beside(look, "direction", wind[0])
    if len(wind) == 2:
        columns["direction"] = columns["wind_speed"]
    elif direction is not None and goes_round(look, direction):
        columns["direction"] = look.name(direction)
    height, hub = None if of_scada else _height_of(look), None if of_scada else draft.hub_height
    second = _second_height(look, height) if hub and height else None
    columns |= {"second_wind_speed": look.joined(second)} if second else {}
    paths = files_with(draft, groups, columns.values())
    if not of_scada and "turbine" not in columns:
        require_one_set(look, paths, look.name(wind[0]))
    draft.table("[site]", "The wind climate is fitted to these records.")
    if of_scada:
        draft.guess("The nacelle's wind in the SCADA stands for the site's free wind.", "A mast is better.")
        columns |= {"turbine": "turbine"} if write_table(draft, look, paths, "turbine" in columns) else {}
    else:
        recognise(draft, "Wind records", paths)
        draft.key("table", written(paths, draft.folder))
    write_columns(draft, look, columns)
    write_format(draft, look, columns.values())
    if of_scada:
        return
    measured = f"{columns['wind_speed']!r}" + (f", at {height:g} m," if height else "")
    if hub:
        draft.guess(f"The period of the wind {measured} is typical of the long term.")
        draft.key("measurement_height", height)
        if not second:
            draft.guess(f"The wind is carried to the hub at {hub:g} m with a shear exponent of 0.14.")
        draft.key(*(("second_height", look.height(second[0])) if second else ("shear_exponent", 0.14)))
        return
    mark = draft.placeholder if height and height < _LOWEST_HUB else draft.guess
    mark(f"The wind {measured} is that at hub height, and its period is typical of the long term.")
    shear = (f"measurement_height = {height or 40:g}", "shear_exponent = 0.14")
    draft.example("If it is not, give your own values of these, and hub_height under [turbine]:", *shear)


def hub_apart_from(mast: Look, lists: Iterable[Look]) -> float | None:
    """Return the hub height that a list of turbines gives, if the mast's wind is of another height."""
    height, hub = _height_of(mast), next(filter(None, map(listed_hub_height, lists)), None)
    return hub if height and hub and abs(height / hub - 1) > 0.02 else None


def _height_of(look: Look) -> float | None:
    if height := look.height(wind_columns(look)[0]):
        return height
    levels = (own[0] for name, own in look.options.rows if says(words_of(name), "height"))
    return next((float(level) for level in levels if level.replace(".", "", 1).isdigit()), None)


def _second_height(look: Look, height: float) -> list[int] | None:
    """The nearest anemometer that is far enough away to show the shear."""
    apart = [(abs(np.log(other / height)), own) for own in live_winds(look) if (other := look.height(own[0]))]
    return min((one for one in apart if one[0] > 0.2), default=(0, None))[1]


def goes_round(look: Look, at: int) -> bool:
    values = look.numbers(at)
    return values is not None and bool(
        look.unit(at) == "rad" or np.ptp(np.quantile(values, [0.01, 0.99])) > 45
    )


def write_assumed_site(draft: Draft) -> None:
    if draft.climates:
        write_observed_climate(draft, draft.climates[0])
        return
    draft.table("[site]")
    advice = "Give your site's, or add a mast's file to `uq new --from`."
    draft.guess(
        "No site was given: its wind is that of IEC class II, a Rayleigh with a mean of 8.5 m/s.", advice
    )
    draft.key("mean_wind_speed", 8.5)
    draft.key("weibull_shape", 2)


def write_scada(draft: Draft, groups: Sequence[Group], loads_of_one: Sequence[Path] = ()) -> None:
    """`loads_of_one` are files of loads that do not name their turbine."""
    look = largest(groups).look
    columns = {"time": look.joined(time_columns(look))} | named(look, "turbine") | wind_of(look)
    columns |= named(look, "power", "rpm", "pitch", "yaw") if named(look, "power") else named(look, "state")
    limit = first_for(look, "set_point")
    if "power" in columns and limit is not None and look.unit(limit, "kW") not in ("", "%"):
        columns["set_point"] = look.name(limit)
    paths = files_with(draft, groups, columns.values())
    recognise(draft, "SCADA", paths)
    draft.table("[scada]", "Each record is labelled operating, derated, standstill or event.")
    names = set(write_table(draft, look, paths, "turbine" in columns).values())
    if names:
        columns["turbine"] = "turbine"
    elif (at := first_for(look, "turbine")) is not None:
        names = set(look.labels(at).dropna())
    write_columns(draft, look, columns)
    write_format(draft, look, [name for role, name in columns.items() if role not in ("time", "turbine")])
    if loads_of_one and len(names) > 1:
        path = words_of("/".join(loads_of_one[0].parts[-2:]))
        own = [name for name in sorted(names) if f" {words_of(name)} " in f" {path} "]
        why = "as their path suggests" if own else f"the first of {some(sorted(names))}"
        draft.guess(f"The loads are those of turbine {(own or sorted(names))[0]}, {why}.")
        draft.key("only_turbines", (own or sorted(names))[0])


def listed_hub_height(look: Look) -> float | None:
    """Return the middle hub height of a list of turbines, in metres."""
    if (at := first_for(look, "hub_height")) is None:
        return None
    factor = conversion_factor(look.unit(at), "m") if kind_of(look.unit(at)) == "length" else 1.0
    return float(np.nanmedian(look.values(at))) * factor


def listed_rated_power(look: Look) -> float | None:
    """Return the rated power of all turbines of a list, in kW. Its size shows its unit."""
    rated = value_of_all(look, first_for(look, "rated_power"))
    return rated and rated * (1000 if rated < _SMALLEST_KW else 0.001 if rated > _LARGEST_KW else 1)


def write_ratings(draft: Draft, assets: Sequence[Group], has_scada: bool, cut_out: float) -> None:
    draft.table("[turbine]")
    draft.guess(f"The turbine runs between 3 and {cut_out:g} m/s.")
    draft.key("cut_in", 3)
    draft.key("cut_out", cut_out)
    if draft.hub_height:
        listed = next(group for group in assets if listed_hub_height(group.look))
        recognise(draft, "List of turbines", listed.paths)
        draft.key("hub_height", draft.hub_height)
    for group in assets if has_scada else ():
        if rated := listed_rated_power(group.look):
            recognise(draft, "List of turbines", group.paths)
            draft.guess(f"The rated power is {rated:,g} kW, from {group.look.path.name}.", noted=False)
            draft.key("rated_power_kw", rated)
            return
    if has_scada:
        draft.example(
            "The rated power is taken from the records, unless you give it:", "rated_power_kw = 2000"
        )
