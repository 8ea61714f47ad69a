"""Which channels a turbine has, where a farm has several types."""

from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.sections.farm import FARM
from uq.sections.loads import LOADS, Loads


def _types(run: Run) -> dict[str, str]:
    farm = run.output_if_any(FARM)
    return {one.name: one.turbine_type for one in (farm.turbines if farm else ()) if one.turbine_type}


def has_channel(run: Run, turbine: str, place: int) -> bool:
    wanted = run.keys(LOADS).channel_at(place).turbine_types
    return wanted is None or _types(run).get(turbine) in wanted


def check_types(run: Run, loads: Loads, turbines: list[str]) -> None:
    types = _types(run)
    for channel in loads.channels:
        for name in set(channel.turbine_types or ()) - {types.get(turbine) for turbine in turbines}:
            remedy = (
                suggest(name, sorted(set(types.values())), "types")
                if types
                else "Name farm.columns.turbine_type."
            )
            raise InputError(
                f"no turbine is of the type {name!r}",
                remedy,
                at=f"loads.channels.{channel.name}.turbine_types",
            )
    places = range(max(len(loads.channels), 1))
    for turbine in (
        turbine for turbine in turbines if not any(has_channel(run, turbine, at) for at in places)
    ):
        cause = f"turbine {turbine!r} is of the type {types.get(turbine)!r}, which no channel is for"
        raise InputError(cause, "Give that type its channels.", at="loads.channels")
    shared = [channel.name or "the loads" for channel in loads.channels if channel.turbine_types is None]
    kinds = sorted({types[turbine] for turbine in turbines if turbine in types})
    if len(kinds) > 1 and (shared or not loads.channels) and (loads.is_simulated or run.has("load_response")):
        run.out.warn(
            "types-share-loads",
            f"The turbines are of {len(kinds)} types ({', '.join(kinds[:4])}), but all take the same loads "
            f"and strength for {', '.join(shared[:4]) or 'every channel'}. Give each type channels of its "
            "own, with turbine_types.",
        )
