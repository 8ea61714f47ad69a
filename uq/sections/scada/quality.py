"""Lists what the checks of the records found, and warns of it."""

from dataclasses import asdict

import pandas as pd

from uq.engine.run import Run
from uq.sections.scada.fault_words import in_words
from uq.sections.scada.records import ScadaRecords
from uq.sections.scada.schema import Scada
from uq.wind.sensors.faults import DIRECTION, SIGMA, WIND, Fault

_MOST_TOLD = 3
_STRAY_SHARE = 0.001  # of the records; rounding alone repeats a wind now and then


def record_faults(run: Run, section: Scada, state: ScadaRecords) -> None:
    faults = state.faults
    run.out.value("scada_findings", len(faults))
    run.out.given["scada_checks"] = {
        "as_recorded": list(section.as_recorded),
        "turbines": len(state.turbines),
        "limits": _limits(section, state),
    }
    if faults:
        table = pd.DataFrame(map(asdict, faults))
        run.out.table("scada_findings", table.astype({"start": str, "end": str}))
    matters = [one for one in faults if one.signal != DIRECTION or run.has("farm")]
    _tell(
        run,
        "scada-fault-uncorrected",
        [one for one in matters if not one.corrected],
        "The records cannot show which sensor is wrong, so this is not corrected:",
        "Check the logs, and mend the records or leave the wrong ones out.",
    )
    corrected = [one for one in matters if one.corrected]
    borrowed = [one for one in corrected if one.kind == "missing_wind" and one.signal != DIRECTION]
    _tell(run, "scada-of-a-neighbour", borrowed, "Some turbines have no usable signal of their own:")
    of_sigma = [one for one in corrected if one.kind == "anemometer" and one.signal == SIGMA]
    _tell(
        run,
        "turbulence-step-corrected",
        of_sigma,
        "This is taken as a fault of the sensor, and corrected:",
        'If the turbulence really changed, as behind a new farm, give scada.as_recorded = "anemometer".',
    )
    of_wind = [one for one in corrected if one.kind == "anemometer" and one.signal == WIND]
    size = max((one.error for one in of_wind), default=0.0)
    _tell(
        run,
        "anemometer-corrected",
        of_wind,
        "An anemometer is corrected:",
        f"That leaves an error of up to {size:.1%} in a turbine's wind.",
        size,
    )
    episodes = [one for one in corrected if one.kind in ("outage", "derating")]
    _tell(run, "scada-episodes", episodes, "This counts once, and is not taken to recur in other years:")
    told = {*borrowed, *of_sigma, *of_wind, *episodes}
    rest = [one for one in corrected if one not in told]
    _tell(run, "scada-corrected", rest, "The SCADA is corrected:")
    if state.repeated_winds > _STRAY_SHARE * sum(own.rows for own in state.turbines.values()):
        run.out.warn(
            "table-reading",
            f"The SCADA's wind may be frozen: in {state.repeated_winds:,} rows it keeps one value for 6 "
            "rows or more. They are kept.",
        )
    if not state.north.reference_follows:
        run.out.warn(
            "poor-reference",
            "The turbines' directions do not follow the reference's, so it does not set their north. Check "
            "that scada.columns.direction is the compass direction of the wind, and not the vane's angle to "
            "the nacelle.",
        )


def _limits(section: Scada, state: ScadaRecords) -> list[str]:
    """Return what these records cannot show."""
    count, limits = len(state.turbines), []
    if state.has(WIND):
        limits.append("An error that all anemometers share cannot be found.")
        if count < 3 and not state.has("power"):
            limits.append(
                "With fewer than three turbines and no power, a step of an anemometer cannot be placed."
            )
    if state.has(DIRECTION) and state.north.rests_on:
        shared = "" if "reference" in state.north.rests_on else ", so an offset that all share is not seen"
        limits.append(f"North offsets are given against {state.north.rests_on}{shared}.")
    if section.as_recorded:
        limits.append(
            f"As the study asks, the records are taken as they are for: {', '.join(section.as_recorded)}."
        )
    return limits


def _tell(
    run: Run, code: str, faults: list[Fault], opening: str, closing: str = "", size: float = 0.0
) -> None:
    if faults:
        told = "; ".join(in_words(asdict(one)) for one in faults[:_MOST_TOLD])
        more = f"; and {len(faults) - _MOST_TOLD:,} more under Data quality" * (len(faults) > _MOST_TOLD)
        run.out.warn(code, f"{opening} {told}{more}. {closing}".rstrip(), size=size)
