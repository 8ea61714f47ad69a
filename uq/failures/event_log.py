"""A fleet record from a log of stops and the periods over which each turbine was observed."""

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.constants import DAYS_PER_YEAR, HOURS_PER_YEAR
from uq.errors import InputError, suggest
from uq.failures import checks
from uq.failures.categories import EXTERNAL, CategoryMap
from uq.failures.record import CELL, FleetRecord, at_risk

_YEAR = pd.Timedelta(hours=HOURS_PER_YEAR)
_HOUR = pd.Timedelta(hours=1)
_BIN_YEARS = (1.0, 1 / 2, 1 / 4, 1 / 12)
_LEAST_BINS = 8
_ONE_STOP_WITHIN = pd.Timedelta(minutes=10)
_MOST_SPANS_PER_BIN = 12
_IN_SERVICE_WITHIN = pd.Timedelta(days=31)


def checked_turbines(table: pd.DataFrame) -> pd.DataFrame:
    """One row for each observed period, with the ages `start` and `end` added, counted from `origin`.

    Columns: turbine, observed_to, and commissioned or observed_from or both; optionally type.
    """
    checks.refuse_blanks(table, ["turbine", "type", "commissioned", "observed_from", "observed_to"])
    rows = table.assign(
        type=table.get("type", "fleet"), observed_from=table.get("observed_from", table.get("commissioned"))
    )
    rows = rows.assign(origin=rows.get("commissioned", rows["observed_from"].min()))
    checks.refuse_confusing_types(rows)
    checks.refuse(
        rows[rows["observed_from"] < rows["origin"]],
        lambda row: f"turbine {row['turbine']!r} is observed before its commissioning",
        "Let observed_from be the commissioning date or later.",
    )
    checks.refuse(
        rows[rows["observed_to"] <= rows["observed_from"]],
        lambda row: f"the observed period of turbine {row['turbine']!r} does not end after it starts",
        "Correct the dates.",
    )
    checks.refuse(
        checks.overlapping(rows, ["turbine"], "observed_from", "observed_to"),
        lambda row: f"this observed period of turbine {row['turbine']!r} overlaps that of row {row['other']}",
        "Give each period once, and each turbine a name of its own.",
    )
    identity = rows[["type", "origin"]]
    checks.refuse(
        rows[(identity != identity.groupby(rows["turbine"]).transform("first")).any(axis=1)],
        lambda row: f"turbine {row['turbine']!r} has another type or commissioning date in an earlier row",
        "Make them agree, or give a replaced turbine a new name.",
    )
    start, end = ((rows[name] - rows["origin"]) / _YEAR for name in ("observed_from", "observed_to"))
    checks.refuse(rows[end > 100], "this turbine is over 100 years old", "Correct the dates.")
    return rows.assign(start=start, end=end)


def record_from_log(
    log: pd.DataFrame,
    turbines: pd.DataFrame,
    categories: CategoryMap | None = None,
    merge_overlaps: bool = False,
) -> tuple[FleetRecord, list[str]]:
    """The record, and warnings about it. `turbines` comes from `checked_turbines`.

    Columns of the log: turbine, time, category, and optionally either end or downtime.
    """
    warnings: list[str] = []
    categories = categories or CategoryMap()
    stops = _with_turbines(categories.classify(_checked(log, warnings), warnings), turbines, warnings)
    external = stops["subassembly"] == EXTERNAL
    if external.any():
        warnings.append(f"External stops are not counted as failures: {checks.rows_of(stops[external])}.")
    events = _without_overlaps(stops[~external], merge_overlaps, warnings)
    if events.empty:
        cause = "the log holds no failures within the observed periods"
        raise InputError(cause, "Check the dates and the category map.")
    events = events.assign(age=_ages(events, warnings))
    cells = _cells(events, turbines, categories, warnings)
    width = next((w for w in _BIN_YEARS if _age_range(turbines) >= _LEAST_BINS * w), _BIN_YEARS[-1])
    spans = pd.concat(
        [_spans(windows, width).assign(type=kind) for kind, windows in turbines.groupby("type")]
    )
    record = FleetRecord(
        spans=spans.reset_index(drop=True),
        counts=_binned_counts(events, cells, spans),
        downtimes=_downtimes(events, warnings),
        other_hours=_other_hours(stops, events, sorted(turbines["type"].unique()), warnings),
        in_service=_in_service(turbines),
        calendar=_calendar(events, cells, turbines),
        hours_per_year=HOURS_PER_YEAR,
        has_ages="commissioned" in turbines,
        bin_years=width,
        events=events.sort_values([*CELL, "turbine", "age"], ignore_index=True)[[*CELL, "turbine", "age"]],
        windows=turbines.sort_values(["turbine", "start"], ignore_index=True)[
            ["type", "turbine", "start", "end"]
        ],
    )
    return record, warnings


def with_lengths(log: pd.DataFrame) -> pd.DataFrame:
    """Return the stops with their `hours`, which may be unknown, and their `end`."""
    hours = (log["end"] - log["time"]) / _HOUR if "end" in log else log.get("downtime", np.nan)
    stops = log[["turbine", "time", "category"]].assign(hours=hours)
    return stops.assign(end=stops["time"] + stops["hours"].fillna(0.0).clip(0, 1e6) * _HOUR)


def _checked(log: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    checks.refuse_blanks(log, ["turbine", "time", "category"])
    checks.refuse_negatives(log, ["downtime"])
    stops = with_lengths(log).drop(columns="end")
    checks.refuse(stops[stops["hours"] < 0], "this stop ends before it starts", "Correct its times.")
    too_long = stops[stops["hours"] > 10 * HOURS_PER_YEAR]
    checks.refuse(too_long, "this stop lasts over ten years", "Check its end, or the unit of downtime.")
    return checks.without_duplicates(stops, warnings)


def _with_turbines(stops: pd.DataFrame, turbines: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    """The stops within observed periods, with their turbine's type and origin."""
    known = turbines.drop_duplicates("turbine").set_index("turbine")[["type", "origin"]]
    if len(strays := stops[~stops["turbine"].isin(known.index)]):
        name = strays["turbine"].iloc[0]
        remedy = f"List it under [failures.turbines]. {suggest(name, known.index, 'turbines')}"
        checks.refuse(strays, f"turbine {name!r} has no observed period", remedy)
    stops = stops.join(known, on="turbine")
    if "commissioned" in turbines:
        checks.refuse(
            stops[(stops["time"] < stops["origin"]) & (stops["subassembly"] != EXTERNAL)],
            lambda row: (
                f"turbine {row['turbine']!r} fails before its commissioning on {row['origin']:%Y-%m-%d}"
            ),
            "Correct either date, or remove the row.",
        )
    pairs = stops[["turbine", "time"]].assign(row=stops.index).merge(turbines, on="turbine")
    inside = pairs[pairs["time"].between(pairs["observed_from"], pairs["observed_to"])]
    watched_until = inside.groupby("row")["observed_to"].max()
    if len(outside := stops.drop(watched_until.index)):
        warnings.append(
            f"Stops outside their turbine's observed period are left out: {checks.rows_of(outside)}."
        )
    stops = stops.join(watched_until, how="inner")
    return stops.assign(end=stops["time"] + stops["hours"].fillna(0.0) * _HOUR)


def further_alarms(stops: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that begin while their turbine stands for an earlier one, or as that ends.

    A row without an end is taken to last ten minutes, unless the log has only dates.
    """
    has_clock = (stops["time"] != stops["time"].dt.normalize()).any()
    timed = stops[has_clock | (stops["end"] > stops["time"])]
    ends = timed["end"].where(timed["hours"].notna(), timed["time"] + _ONE_STOP_WITHIN)
    ordered = _in_order(timed.assign(end=ends))
    reach = ordered.groupby("turbine")["end"].cummax().groupby(ordered["turbine"]).shift()
    return ordered[ordered["time"] <= reach if has_clock else ordered["time"] < reach]


def _in_order(stops: pd.DataFrame) -> pd.DataFrame:
    """Of alarms that begin together, the longest names the stop, whatever the order of the rows."""
    return stops.sort_values(["turbine", "time", "hours", "category"], ascending=[True, True, False, True])


def _without_overlaps(events: pd.DataFrame, merge: bool, warnings: list[str]) -> pd.DataFrame:
    if not merge:
        checks.refuse(
            checks.overlapping(events, ["turbine", "subassembly"], "time", "end"),
            lambda row: f"this stop overlaps that of row {row['other']}, on the same turbine and subassembly",
            "Correct the times, or set failures.log.merge_overlaps = true to count them as one failure.",
        )
        return events
    if (later := further_alarms(events)).empty:
        return events
    warnings.append(f"Stops are merged into an earlier failure that they overlap: {checks.rows_of(later)}.")
    ordered = _in_order(events)
    opens = ~ordered.index.isin(later.index)
    end = ordered["end"].groupby(opens.cumsum()).transform("max")
    is_timed = ordered["hours"].notna().groupby(opens.cumsum()).transform("any")
    hours = ((end - ordered["time"]) / _HOUR).where(is_timed)
    return ordered.assign(end=end, hours=hours)[opens]


def _ages(events: pd.DataFrame, warnings: list[str]) -> pd.Series:
    ages = (events["time"] - events["origin"]) / _YEAR
    if len(at_once := events[ages == 0]):
        warnings.append(f"Failures at an age of exactly 0 count 12 hours later: {checks.rows_of(at_once)}.")
    return ages.where(ages > 0, 0.5 / DAYS_PER_YEAR)


def _cells(
    events: pd.DataFrame, turbines: pd.DataFrame, categories: CategoryMap, warnings: list[str]
) -> pd.DataFrame:
    types, parts = sorted(turbines["type"].unique()), sorted(events["subassembly"].unique())
    categories.check_absent(events, types, parts)
    cells = pd.MultiIndex.from_product([types, parts], names=CELL).to_frame(index=False)
    cells = cells[~categories.is_absent(cells)]
    if bare := set(types) - set(cells["type"]):
        cause = f"failures.absent leaves {checks.listing(sorted(bare))} without any subassembly of the log"
        raise InputError(cause, "Leave its turbines out.")
    sound = cells.merge(events[CELL].drop_duplicates(), how="left", indicator=True).query("_merge != 'both'")
    if len(sound):
        warnings.append(
            f"These never failed, and count as exposure: {checks.cell_names(sound)}. "
            "If a type has no such subassembly, say so in failures.absent."
        )
    if unseen := sorted(set(categories.subassemblies) - set(parts)):
        warnings.append(f"These have no failure in the log, and are not modelled: {checks.listing(unseen)}.")
    return cells


def _age_range(windows: pd.DataFrame) -> float:
    return float(windows["end"].max() - windows["start"].min())


def _spans(windows: pd.DataFrame, width: float) -> pd.DataFrame:
    """Bins of age, cut wherever the number of turbines changes, but into no more than twelve spans each."""
    start, end = (windows[name].to_numpy(float) for name in ("start", "end"))
    changes = np.unique(np.concatenate([start, end]))
    grid = width * np.arange(np.floor(changes[0] / width), np.ceil(changes[-1] / width) + 1)
    within = np.split(changes, np.searchsorted(changes, grid))
    edges = np.unique(np.concatenate([grid, *map(_thinned, within)]))
    watched = at_risk(start, end, np.ones(len(start)), edges)
    spans = pd.DataFrame({"start": edges[:-1], "end": edges[1:], "turbines": watched})
    spans = spans[(watched > 0) & (np.diff(edges) > 1e-9)]
    return spans.assign(bin=np.unique(np.searchsorted(grid, spans["start"], "right"), return_inverse=True)[1])


def _thinned(ages: Floats) -> Floats:
    return ages[np.linspace(0, len(ages) - 1, min(len(ages), _MOST_SPANS_PER_BIN - 1)).round().astype(int)]


def _binned_counts(events: pd.DataFrame, cells: pd.DataFrame, spans: pd.DataFrame) -> pd.DataFrame:
    bins = spans.groupby(["type", "bin"], as_index=False)["start"].min()
    binned = pd.merge_asof(
        events[[*CELL, "age"]].sort_values("age"),
        bins.sort_values("start"),
        left_on="age",
        right_on="start",
        by="type",
    )
    given = binned.groupby([*CELL, "bin"]).size().rename("failures").reset_index()
    counts = cells.merge(bins[["type", "bin"]]).merge(given, how="left").fillna({"failures": 0})
    return counts.sort_values([*CELL, "bin"], ignore_index=True)


def _downtimes(events: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    timed = events["hours"].notna()
    if timed.any() and not timed.all():
        warnings.append(
            f"Failures without a downtime take the mean of their kind: {checks.rows_of(events[~timed])}."
        )
    return events.loc[timed, [*CELL, "hours"]].assign(failures=1.0).reset_index(drop=True)


def _standstill(stops: pd.DataFrame) -> pd.Series:
    """Hours by type, within the observed periods, with no hour of a turbine counted twice."""
    ordered = stops.sort_values(["turbine", "time"])
    end = ordered[["end", "observed_to"]].min(axis=1)
    earlier = end.groupby(ordered["turbine"]).cummax().groupby(ordered["turbine"]).shift()
    hours = (end - ordered["time"].mask(earlier > ordered["time"], earlier)) / _HOUR
    return hours.clip(lower=0).groupby(ordered["type"]).sum()


def _other_hours(
    stops: pd.DataFrame, events: pd.DataFrame, types: list[str], warnings: list[str]
) -> pd.DataFrame:
    summed, failed, stopped = (
        hours.reindex(types, fill_value=0.0)
        for hours in (events.groupby("type")["hours"].sum(), _standstill(events), _standstill(stops))
    )
    overlap = (summed - failed).round(6)
    if overlap.sum() > 0:
        warnings.append(
            f"{overlap.sum():,.1f} hours of downtime overlap another failure or outlast the observation. "
            "They count in each failure's downtime, but not against availability."
        )
    return pd.DataFrame({"external": stopped - failed, "overlap": overlap}).reset_index(names="type")


def _in_service(turbines: pd.DataFrame) -> pd.DataFrame:
    latest = turbines.sort_values("observed_to").drop_duplicates("turbine", keep="last")
    last_seen = latest.groupby("type")["observed_to"].transform("max")
    running = latest[latest["observed_to"] >= last_seen - _IN_SERVICE_WITHIN]
    by_month = running.groupby(["type", (12 * running["end"]).round().rename("month")])["end"]
    return by_month.agg(age="mean", turbines="size").reset_index().drop(columns="month")


def _calendar(events: pd.DataFrame, cells: pd.DataFrame, turbines: pd.DataFrame) -> pd.DataFrame:
    years = []
    for year in range(turbines["observed_from"].min().year, turbines["observed_to"].max().year + 1):
        first, last = pd.Timestamp(year, 1, 1), pd.Timestamp(year + 1, 1, 1)
        watched = turbines["observed_to"].clip(first, last) - turbines["observed_from"].clip(first, last)
        rows = turbines.assign(turbine_years=watched / _YEAR, year=year).query("turbine_years > 0")
        years.append(rows)
    fleet = (
        pd.concat(years)
        .groupby(["type", "year"], as_index=False)
        .agg(turbines=("turbine", "nunique"), turbine_years=("turbine_years", "sum"))
    )
    # A failure at the very end of a period that closes at New Year belongs to the old year.
    year = events["time"].clip(upper=events["observed_to"] - pd.Timedelta(seconds=1)).dt.year.rename("year")
    given = events.groupby([*CELL, year]).size().rename("failures").reset_index()
    return cells.merge(fleet).merge(given, how="left").fillna({"failures": 0})
