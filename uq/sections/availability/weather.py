"""Reads the weather table, and says what was made of its gaps."""

from uq.availability.record import WeatherRecord, build_record
from uq.engine.run import Run
from uq.engine.tables import load_table
from uq.errors import InputError
from uq.io.table import Column, Table
from uq.io.zones import zone_named
from uq.sections.availability import AVAILABILITY, Availability
from uq.sections.availability.ages import years_of
from uq.sections.availability.weather_keys import Weather

_KEY = "availability.weather"
_MEASURES = {"wave_height": ("m", (0.0, 30.0)), "wind_speed": ("m/s", (0.0, 75.0))}
_FEW_BLOCKS = 5


def local_zone(section: Availability) -> str | None:
    return section.crew.time_zone or (section.weather.time_zone if section.weather else None)


def read_record(run: Run, weather: Weather) -> WeatherRecord:
    columns = {"time": Column(weather.columns.time, "time")}
    for role, (unit, plausible) in _MEASURES.items():
        if (name := getattr(weather.columns, role)) is not None:
            columns[role] = Column(name, unit=unit, required=False, plausible=plausible, may_freeze=True)
    table = load_table(run, weather, columns, _KEY)
    frame = table.frame.set_index("time")
    if "wind_speed" in frame:
        frame["wind_speed"] *= weather.hub_wind_factor
    options = (weather.resample, weather.fill_gaps_hours, weather.min_coverage)
    name = local_zone(run.keys(AVAILABILITY)) or "UTC"
    try:
        zone = zone_named(name)
    except InputError as error:
        raise InputError(error.cause, error.remedy, at="availability.crew.time_zone") from None
    try:
        record = run.cached(
            "weather record", (frame, options, name), lambda: build_record(frame, *options, zone)
        )
    except InputError as error:
        raise InputError(f"in {table.label}, {error.cause}", error.remedy, at=_KEY) from None
    _describe(run, table, record, weather)
    return record


def _describe(run: Run, table: Table, record: WeatherRecord, weather: Weather) -> None:
    blocks = sum(map(len, record.pools))
    means = {f"mean {role.replace('_', ' ')}": role for role in _MEASURES if role in table.frame}
    facts = {name: f"{table.frame[role].mean():.3g} {_MEASURES[role][0]}" for name, role in means.items()}
    used = "years replayed" if record.in_order else f"{weather.resample}s resampled"
    run.files.understood(f"{_KEY}.table", facts | {used: str(blocks)})
    findings = []
    if record.interpolated_hours:
        findings.append(
            f"{record.interpolated_hours:,} "
            f"hours in gaps of up to {weather.fill_gaps_hours} h were interpolated."
        )
    if missing := record.missing_hours():
        findings.append(
            f"{missing:,} hours in longer gaps count as unworkable for every vessel with a limit on "
            "what is missing. Where the wind is missing, power is the mean."
        )
    if record.left_out:
        findings.append(f"Left out as incomplete: {', '.join(record.left_out)}.")
    if record.in_order:
        again = f", and its {blocks} are repeated" if years_of(run) > blocks else ""
        findings.append(
            f"Every life meets the same years{again}, so the intervals leave out the weather's part."
        )
    elif (fewest := min(map(len, record.pools))) < _FEW_BLOCKS:
        findings.append(
            f"Only {fewest} year{'s' * (fewest > 1)} of weather can be resampled, "
            "so the results understate how much years differ."
        )
    section, said = run.keys(AVAILABILITY), " ".join([*table.facts.values(), *table.warnings]).lower()
    if (
        local_zone(section) is None
        and section.crew.shift_hours != 24
        and ("offset" in said or "zone" in said)
    ):
        findings.append("Its times were converted to UTC, and so are the shifts. Give crew.time_zone.")
    if "wave_height" in table.frame and (flat := int((table.frame["wave_height"] == 0).sum())):
        findings.append(f"{flat:,} wave heights are exactly 0. If that marks a gap, set missing = [0].")
    run.out.warn("weather-table", *(f"{table.label}: {finding}" for finding in findings))
