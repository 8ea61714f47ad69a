"""Its keys that have no effect in some studies."""

import glob

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.detail.unused import without_effect as unused_in_detail
from uq.sections.load_response import LOAD_RESPONSE
from uq.sections.loads import Loads
from uq.sections.scada import SCADA


def without_effect(run: Run, keys: Loads) -> Unused:
    counts = bool(keys.has_series or any(event.files for event in keys.events))
    if keys.has_series:
        yield "states bin_by time_stamps only_turbines turbine", "the loads are files of simulations"
    elif run.keys_if_any(LOAD_RESPONSE):
        yield (
            "columns* states* n_eq record_seconds wind_bins bin_by block_days",
            "[load_response] has the rows",
        )
        yield "least_records balance_seasons", "[load_response] has the rows"
    elif keys.table is None:
        yield "columns rows n_eq record_seconds", "the records are those of [monitoring]"
    elif keys.is_simulated:
        yield "time_stamps", "simulations have no time"
    if keys.table is not None and keys.columns.state is None and not run.keys_if_any(SCADA):
        yield "states", "the rows have no state"
    if keys.is_simulated and keys.bootstrap == "rows":
        yield "bootstrap", "simulations are resampled as seeds of their bin"
    if not keys.has_series:
        yield "channels.*.wind_rose channels.*.fore_aft", "measured loads have met the real winds already"
    if keys.cases and all(group.skip_seconds is not None for group in keys.cases):
        yield "skip_seconds", "every case has its own"
    for number, channel in enumerate(keys.channels, 1):
        name = glob.escape(channel.name or str(number)).replace(" ", "?")
        if channel.detail:
            for patterns, why in unused_in_detail(run, channel.detail):
                yield " ".join(f"channels.{name}.detail.{pattern}" for pattern in patterns.split()), why
        if not run.has("life_extension"):
            yield f"channels.{name}.assumed_del_1hz", "there is no [life_extension]"
        if not (channel.wind_rose or (keys.cases and channel.axial_force)):
            yield (
                f"channels.{name}.fore_aft",
                "only a wind rose, or a mirrored run with an axial force, needs it",
            )
        if channel.cross_section and not channel.axial_force:
            yield f"channels.{name}.cross_section.area_m2", "there is no axial_force"
        if not (counts or keys.columns.has_cycles or channel.is_derived):
            yield f"channels.{name}.gate channels.{name}.ultimate", "the DELs are counted already"
    if keys.columns.mean and not (keys.ultimate or any(channel.ultimate for channel in keys.channels)):
        yield "columns.mean", "there is no ultimate to correct for it"
    for key in ("wohler_exponent", "unit", "gate", "ultimate"):
        if keys.channels and all(getattr(channel, key) is not None for channel in keys.channels):
            yield key, "every channel has its own"
    for event in keys.events:
        if event.files is None:
            yield f"events.{glob.escape(event.name).replace(' ', '?')}.skip_seconds", "the event has no files"
