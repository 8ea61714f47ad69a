"""Makes the outline of a validated study: above all its one timeline."""

from collections.abc import Iterator

import numpy as np

from uq.engine.channel_keys import ChannelKeys
from uq.engine.keys import Link, varying_inputs
from uq.engine.outline import Channels, ListedChannel, Outline
from uq.life.operation import Change, Operation
from uq.life.timeline import AS_STUDIED, Period, Replacement, Timeline
from uq.sampling.time_blocks import days_of
from uq.sections.history import History
from uq.sections.loads import Loads
from uq.sections.loads.part_keys import Channel
from uq.sections.scenarios import Scenario
from uq.study.schema import Study


def outline_of(study: Study) -> Outline:
    keys = dict(study)
    loads, reliability, design = keys["loads"], keys["reliability"], keys["design"]
    of_operation = [loads, keys["history"], keys["scenarios"]]
    by_rule = design and (design.safety_factor is not None or (loads and design.iec_class))
    return Outline(
        timeline=_timeline(study),
        channels=_channels(loads) if loads else Channels(),
        curve_deviations=reliability.curve_deviations if reliability else Outline.curve_deviations,
        sections=frozenset(section.name for section in study.sections),
        has_strength=bool(
            keys["detail"] or by_rule or (loads and any(one.has_strength for one in loads.channels))
        ),
        links_of_operation=frozenset(
            one.origin for _, one in varying_inputs(of_operation) if isinstance(one, Link)
        ),
    )


def change_of(scenario: Scenario, scenarios: list[Scenario]) -> Change:
    """Return what a scenario lays over the operation: its own keys, or those of the parts of its mix."""
    by_name, parts = {one.name: one for one in scenarios}, []
    for name, share in (scenario.mix or {scenario.name: 1.0}).items():
        fields = by_name[name].operation_fields()
        parts.append((share, fields | {"label": f"scenarios.{name}"} if fields else {}))
    return Change(tuple(parts))


def _timeline(study: Study) -> Timeline:
    history, extension = (getattr(study, name) for name in ("history", "life_extension"))
    age, end = (extension.age_years, extension.end_age_years) if extension else (None, None)
    history = history or History()
    periods = _periods(history, age)
    first = [period for period in periods if period.from_age == 0 and period.turbines is None]
    studied = next((period for period in first if period.name == AS_STUDIED), None)
    gives_way = studied and len(first) > 1 and studied.load_ratio == 1 and studied._derated is None
    lived = tuple(period for period in periods if not (gives_way and period is studied))
    return Timeline(
        age,
        end,
        lived,
        replacements=tuple(_replacements(history)),
        _day_zero=float(days_of(np.datetime64(history.commissioned))) if history.commissioned else None,
        _studied=studied._operation if studied else None,
    )


def _replacements(history: History) -> Iterator[Replacement]:
    for number, keys in enumerate(history.replacements, 1):
        age = (
            history.age_on(keys.date, f"history.replacements.{number}.date") if keys.date else keys.age_years
        )
        yield Replacement(keys.component, age or 0.0, turbines=keys.turbines)


def _periods(history: History, age: float | None) -> list[Period]:
    return [
        Period(
            history.start_of(keys, age),
            name=keys.name,
            load_ratio=tuple(keys.load_ratio) if isinstance(keys.load_ratio, list) else keys.load_ratio,
            turbines=keys.turbines,
            _operation=Operation(
                **keys.operation_fields(), events=keys.events, label=f"history.periods.{keys.name}"
            ),
            _derated=keys.derating,
        )
        for keys in history.periods
    ]


def _channels(loads: Loads) -> Channels:
    listed = []
    for channel in loads.channels or [Channel()]:
        curves = (
            list(filter(None, (channel.detail.curve, channel.detail.later_curve))) if channel.detail else []
        )
        listed.append(
            ListedChannel(
                ChannelKeys.model_construct(
                    **{key: getattr(channel, key) for key in ChannelKeys.model_fields}
                ),
                channel.wohler_exponent or loads.wohler_exponent,
                channel.unit or loads.unit,
                tuple(curve.m for curve in curves),
                any(curve.m2 or curve.cut_off_cycles for curve in curves),
            )
        )
    return Channels(tuple(listed), have_rows=loads.has_series or loads.table is not None)
