"""Translates every released spelling of a study into the current one. No stage sees an older one."""

from typing import Any

from uq.study.spellings.channels import translate_channels
from uq.study.spellings.farm import translate_layout
from uq.study.spellings.margins import translate_partial_factors
from uq.study.spellings.periods import translate_periods
from uq.study.spellings.timeline import translate_ages
from uq.study.spellings.translation import Translation

# Each older key, and what says the same today.
OLDER_KEYS = {
    "loads.channel": 'loads.channels = [{ name = "..." }]',
    "loads.columns.del": 'loads.channels = [{ name = "..." }]',
    "design.del_1hz": "design_del_1hz of the channel",
    "life_extension.assumed_del_1hz": "assumed_del_1hz of the channel",
    "loads.operation": "a period of [history] with from_age = 0",
    "life_extension.past_load_ratio": "load_ratio of the periods before the present age",
    "life_extension.future_load_ratio": 'load_ratio of the periods from from_age = "now"',
    "crack.age_years": "life_extension.age_years",
    "running_on.years": "life_extension.end_age_years",
    "margins.partial_factor": "margins.load_factor and margins.material_factor",
    "margins.partial_factors": "margins.channels",
    "wakes.layout": "farm.positions",
    "wakes.direction_shares": "farm.direction_shares",
}


def translate(study: dict[str, Any]) -> Translation:
    """`study` has its overrides and library models already. It is left as it is."""
    translation = Translation.of(study)
    for step in (
        translate_channels,
        translate_ages,
        translate_periods,
        translate_layout,
        translate_partial_factors,
    ):
        step(translation)
    translation.rename_correlations()
    return translation
