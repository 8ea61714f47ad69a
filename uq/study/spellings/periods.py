"""`[loads.operation]` and the load ratios before and after now become periods of `[history]`."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from uq.engine.keys import Keys
from uq.engine.kinds import UncertainPositive
from uq.engine.operation_keys import OperationKeys
from uq.life.timeline import AS_STUDIED
from uq.sections.history import History
from uq.sections.life_extension import LifeExtension
from uq.study.spellings.translation import Translation, copy_of, validated

_OPERATION = "loads.operation"


class _LoadRatios(Keys):
    past_load_ratio: UncertainPositive = 1.0
    future_load_ratio: UncertainPositive = 1.0


@dataclass
class _Period:
    """`origins` name the key that each of its values was written under."""

    keys: dict[str, Any]
    start: float
    turbines: list[str] | None
    origins: dict[str, str] = field(default_factory=dict)

    @property
    def at(self) -> str:
        return f"history.periods.{self.keys['name']}"


def translate_periods(translation: Translation) -> None:
    operation = translation.take(_OPERATION)
    taken = {key: translation.take(f"life_extension.{key}") for key in _LoadRatios.model_fields}
    ratios = {key: value for key, value in taken.items() if value is not None}
    if operation is not None:
        validated(OperationKeys, operation, _OPERATION)
    validated(_LoadRatios, ratios, "life_extension")
    if not (operation or ratios):
        return
    extension = translation.study.get("life_extension")
    now = None if extension is None else validated(LifeExtension, extension, "life_extension").age_years
    if not now and ratios.pop("past_load_ratio", None) is not None:
        translation.ignore("life_extension.past_load_ratio", "the structure is new")
    periods = _from_the_first_day(translation, now)
    for period in periods:
        for key in (operation or {}).keys() - period.keys.keys():
            period.keys[key], period.origins[key] = operation[key], f"{_OPERATION}.{key}"
    if ratios and now is not None:
        periods += _continued(translation, periods, now)
        for period in periods:
            if (key := "past_load_ratio" if period.start < now else "future_load_ratio") in ratios:
                _multiply(period, ratios[key], f"life_extension.{key}")
    if operation and not any(period.keys["name"] == AS_STUDIED for period in periods):
        origins = {key: f"{_OPERATION}.{key}" for key in operation}
        periods.append(_Period({"name": AS_STUDIED, "from_age": 0} | operation, 0.0, None, origins))
        translation.names.tables[periods[-1].at] = _OPERATION
    for period in periods:
        translation.names.moved.update(
            {f"{period.at}.{key}": origin for key, origin in period.origins.items()}
        )
    _share_distributions(translation, periods)
    translation.table("history")["periods"] = [period.keys for period in periods]


def _from_the_first_day(translation: Translation, now: float | None) -> list[_Period]:
    """Return the study's periods, with one for all turbines from age 0."""
    written = translation.table("history")
    history = validated(History, written, "history")
    periods = [
        _Period(dict(keys), history.start_of(period, now), period.turbines)
        for keys, period in zip(written.get("periods", []), history.periods, strict=True)
    ]
    if not any(period.start == 0 and period.turbines is None for period in periods):
        periods.insert(0, _Period({"name": _free_name(AS_STUDIED, periods), "from_age": 0}, 0.0, None))
        translation.names.tables[periods[0].at] = _OPERATION
    return periods


def _continued(translation: Translation, periods: list[_Period], now: float) -> list[_Period]:
    """Return a period from now for each that the present age cuts in two."""
    running: dict[int, list[str | None]] = defaultdict(list)
    named = dict.fromkeys(name for period in periods for name in period.turbines or ())
    for turbine in (None, *named):
        begun = [
            at
            for at, one in enumerate(periods)
            if one.start <= now and (one.turbines is None or turbine in one.turbines)
        ]
        running[max(begun, key=lambda at: (periods[at].start, periods[at].turbines is not None))].append(
            turbine
        )
    continued: list[_Period] = []
    for at, turbines in running.items():
        if (period := periods[at]).start < now:
            own = None if period.turbines is None else [name for name in turbines if name]
            keys = {key: value for key, value in period.keys.items() if key not in ("from_date", "turbines")}
            origins = {key: f"{period.at}.{key}" for key in keys} | period.origins
            name = _free_name(f"{keys['name']}, from now", [*periods, *continued])
            keys |= {"name": name, "from_age": "now"} | ({"turbines": own} if own else {})
            continued.append(_Period(keys, now, own, origins))
            translation.names.tables[continued[-1].at] = translation.names.as_written(period.at)
    return continued


def _free_name(name: str, periods: list[_Period]) -> str:
    while any(period.keys["name"] == name for period in periods):
        name += "'"
    return name


def _multiply(period: _Period, ratio: Any, origin: str) -> None:
    if (own := period.keys.get("load_ratio")) is None:
        period.keys["load_ratio"], period.origins["load_ratio"] = ratio, origin
        return
    written = period.origins.pop("load_ratio", f"{period.at}.load_ratio")
    factors = [*own, ratio] if isinstance(own, list) else [own, ratio]
    period.keys["load_ratio"] = factors
    for number in range(1, len(factors)):
        period.origins[f"load_ratio.{number}"] = f"{written}.{number}" if isinstance(own, list) else written
    period.origins[f"load_ratio.{len(factors)}"] = origin


def _share_distributions(translation: Translation, periods: list[_Period]) -> None:
    """An uncertain value that now stands in several periods becomes one input, which they draw together."""
    places = defaultdict(list)
    for period in periods:
        period.keys = copy_of(period.keys)
        for holder, name, key in _distributions(period.keys, period.at):
            places[translation.names.as_written(key)].append((holder, name))
    for written, uses in places.items():
        if len(uses) > 1:
            shared = _as_an_input(uses[0][0][uses[0][1]], written)
            translation.table("inputs")[written] = shared
            translation.names.moved[f"inputs.{written}"] = written
            for holder, name in uses:
                holder[name] = {"from": f"inputs.{written}"}


def _distributions(node: Any, at: str) -> Iterator[tuple[Any, Any, str]]:
    """Yield the table or list that holds each distribution, its place there, and its dotted key."""
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for place, child in children:
        key = f"{at}.{place + 1 if isinstance(node, list) else place}"
        if isinstance(child, dict) and "dist" in child:
            yield node, place, key
        else:
            yield from _distributions(child, key)


def _as_an_input(distribution: dict[str, Any], key: str) -> dict[str, Any]:
    """An input has no physical range or source of its own, so it is given those of its key."""
    usual: dict[str, Any] = {"source": "load model" if "load_ratio" in key else "operation"}
    if distribution["dist"] in ("normal", "gumbel"):
        usual["low"] = 0.0
    if key.endswith("_share") and distribution["dist"] not in ("uniform", "beta"):
        usual["high"] = 1.0
    return usual | distribution
