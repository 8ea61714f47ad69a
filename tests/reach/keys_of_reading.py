"""Entries for the keys that read a file, made by one rule for every table that has them.

Each rule writes that table's file so that the key matters, and gives the value that the key then takes.
"""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from reach import data
from reach.bases import BASES
from reach.entry import Entry, change, value_at
from reach.schema_keys import leaves, schema_key, tables

from uq.engine.table_keys import FileFormat, SeriesFormat, TableSource


@dataclass(frozen=True)
class Place:
    """A study that reads a file at `at`. `role` is a measured column, which may also be in `unit`.

    That column is written times `factor` where the unit alone would cancel. `refusal` holds the words with
    which a table that must be whole answers the loss of rows.
    """

    base: str
    at: str
    role: str
    unit: str
    series: pd.DataFrame | None = field(default=None, compare=False)
    factor: float = 1.0
    refusal: str = ""

    def table(self) -> pd.DataFrame:
        own = value_at(BASES[self.base], f"{self.at}.table") if self.series is None else self.series
        return own.reset_index(drop=True)

    @property
    def heading(self) -> str:
        return value_at(BASES[self.base], f"{self.at}.columns.{self.role}", self.role)

    def reading(self, name: str) -> dict:
        return {f"{self.at}.table": name} if self.series is None else {f"{self.at}.files": [name]}


TABLES = [
    Place("spinner fit", "anemometer", "mast", "knots"),
    Place("scada", "scada", "wind_speed", "knots"),
    Place("reference", "scada.reference", "wind_speed", "km/h", factor=3.6),
    Place("mast", "site", "wind_speed", "knots"),
    Place("recorded shutdowns", "shutdowns.records", "wind_speed", "knots"),
    Place("layout", "farm", "mean_wind_speed", "knots"),
    Place("response", "load_response.simulations", "wind_speed", "knots"),
    Place("leader", "load_response.measured", "wind_speed", "knots"),
    Place("site rows", "load_response.site", "wind_speed", "knots"),
    Place("counts", "failures.counts", "downtime", "min"),
    Place("log", "failures.log", "downtime", "min"),
    Place("listed turbines", "failures.turbines", "type", "m"),
    Place("weather table", "availability.weather", "wind_speed", "knots"),
    Place("part ages", "availability.part_ages", "age_years", "d"),
    Place("records", "loads", "wind_speed", "knots"),
    Place("case table", "loads.case_table", "wind_speed", "knots"),
    Place("sea states", "loads.cases.sea.scatter", "wave_height", "ft"),
    Place(
        "tabled derating", "derating", "wind_high", "knots", refusal="ratios cover|this bin does not start"
    ),
    Place("sn tests", "sn_tests", "range", "ksi"),
    Place("spectrum", "detail.spectrum", "range", "ksi"),
    Place("growth tests", "crack.growth_tests", "depth", "cm"),
]
SERIES = [
    Place("monitoring", "monitoring", "tower", "", data.fast_series()),
    Place("shutdown series", "shutdowns.series", "wind", "", data.fast_series()),
    Place("simulations", "loads", "tower [MPa]", "", data.simulation(10, 0.14)),
]


def _dates(table):
    return [name for name in table if table[name].dtype.kind == "M"]


def _is_kept(table):
    """All but a stretch of rows at the end."""
    return np.arange(len(table)) < len(table) - max(len(table) // 3, 1)


def _across_a_change_of_clocks(time):
    in_utc = time - time.min() + pd.Timestamp("2021-03-28", tz="UTC")
    return in_utc.dt.tz_convert("Europe/Paris").dt.tz_localize(None)


def _period(table):
    """It ends within the rows, so that moving their times keeps other rows."""
    time = table["time"] if "time" in _dates(table) else pd.Series([pd.Timestamp(data.START)])
    return [pd.Timestamp("2000").to_pydatetime(), time.sort_values().iloc[len(time) * 7 // 8].to_pydatetime()]


@dataclass(frozen=True)
class File:
    """The changed value, what the file holds, how it is written, and the keys of both runs."""

    to: object
    table: pd.DataFrame
    written: dict = field(default_factory=dict)
    given: dict = field(default_factory=dict)
    mends: bool = False
    refusal: str = ""


def _file(key: str, place: Place, table: pd.DataFrame) -> File:
    kept = _is_kept(table)
    can_be_cut = "time" in _dates(table) and place.series is None and place.at != "failures.log"
    cut = {"only_period": _period(table)} if can_be_cut else {}
    match key:
        case "table":
            return File("fewer.csv", table)
        case "sheet":
            return File("fewer", table, given={"sheet": "all"})
        case "encoding":
            return File("utf-16-le", table, {"encoding": "utf-16-le"}, {"encoding": "utf-8"}, mends=True)
        case "delimiter":
            return File(";", table, {"sep": ";"}, {"delimiter": "|"}, mends=True)
        case "decimal" if table.select_dtypes(float).empty:
            return File(",", table, {"sep": ";"})
        case "decimal":
            return File(",", table, {"sep": ";", "decimal": ","}, {"decimal": "."}, mends=True)
        case "date_order":
            return File("dmy", table, {"date_format": "%d/%m/%Y %H:%M:%S"}, {"date_order": "mdy"}, mends=True)
        case "time_zone" if place.series is not None:
            return File("Europe/Paris", table.assign(time=_across_a_change_of_clocks(table["time"])))
        case "time_zone":
            return File("+06:00", table, given=cut)
        case "time_stamps":
            return File("end", table, given=cut)
        case "only_period":
            return File(_period(table), table, refusal="" if cut else "no time column|cutting the log")
        case "missing":
            # A table that must be whole refuses the gap, which shows as well that the mark was seen.
            marks = table[place.heading].map(lambda cell: cell if isinstance(cell, str) else round(cell, 2))
            return File(
                list(dict.fromkeys(marks[5 :: len(marks) // 20] if len(marks) > 200 else marks[-1:])),
                table.assign(**{place.heading: marks}),
                refusal="missing|empty|no value|lacks|has no wind",
            )
        case "units":
            scaled = {place.heading: table[place.heading] * place.factor} if place.factor != 1 else {}
            return File({place.role: place.unit}, table.assign(**scaled), mends=bool(scaled))
        case "only_rows":
            return File({"kept": ["yes"]}, table.assign(kept=np.where(kept, "yes", "no")))
        case "only_turbines" if "turbine" in table:
            return File(["A"], table)
        case "only_turbines":
            return File(["A"], table, given={"table": "of_{turbine}.csv"}, mends=True)
        case "turbine" if "turbine" in table:
            return File(
                "A",
                table.query("turbine == 'A'").drop(columns="turbine"),
                given={"turbine": "Z", "columns.turbine": None},
                mends=True,
            )
        case "turbine":
            return File("B", table, given={"turbine": "A"})
        case "time_column":
            clock = table.iloc[:, 0]
            return File("slow", table.assign(slow=clock + (clock - clock.min())))
        case "sample_rate_hz":
            return File(
                1.0,
                table.iloc[:, 1:],
                given={"sample_rate_hz": 0.5} | ({"start": data.START} if place.at == "monitoring" else {}),
            )
        case "bad_files":
            return File("skip", table, given={"files": [f"{place.at}.{key}.csv", "broken.csv"]}, mends=True)
    raise KeyError(f"there is no rule for the reading key {key}")


def _write(file: File, key: str, place: Place, folder: Path) -> dict:
    table, name = file.table, f"{place.at}.{key}." + ("xlsx" if key == "sheet" else "csv")
    fewer = table[_is_kept(table)]
    if key == "sheet":
        with pd.ExcelWriter(folder / name) as book:
            table.to_excel(book, sheet_name="all", index=False)
            fewer.to_excel(book, sheet_name="fewer", index=False)
    else:
        table.to_csv(folder / name, index=False, **file.written)
    for other, rows in {
        "table": {"fewer": fewer},
        "only_turbines": {"of_A": fewer, "of_B": table.drop(fewer.index)},
    }.get(key, {}).items():
        rows.to_csv(folder / f"{other}.csv", index=False)
    return place.reading(name) | {f"{place.at}.{own}": value for own, value in file.given.items()}


def _entry(place: Place, key: str) -> Entry:
    file = _file(key, place, place.table())
    return Entry(
        place.base,
        f"{place.at}.{key}",
        file.to,
        expect="either",
        refusal="|".join(filter(None, (file.refusal, place.refusal))),
        mends=file.mends,
        prepare=lambda study, folder: _write(file, key, place, folder),
    )


def _entries():
    for place in TABLES:
        yield from (_entry(place, key) for key in TableSource.model_fields)
    for place in SERIES:
        is_table_too = issubclass(tables()[schema_key(place.at)], TableSource)
        yield from (
            _entry(place, key)
            for key in SeriesFormat.model_fields
            if not (is_table_too and key in FileFormat.model_fields)
        )


def _ranges_of_a_channel():
    """A channel's detail shares its keys with [detail], but takes its ranges from the channel."""
    at = "loads.channels.1.detail"
    whole = {
        "weibull": BASES["detail"]["detail"]["weibull"],
        "spectrum": BASES["spectrum"]["detail"]["spectrum"],
    }
    for key in leaves():
        for name, keys in whole.items():
            if key.startswith(f"loads.channels.detail.{name}."):
                yield Entry("channel detail", f"{at}.{name}", keys, refusal="ranges", counts_as=key)


def _stress_ratios():
    at, ratios = ("sn tests", "sn_tests"), np.repeat([-1, 0.1], 12)
    table = data.specimens().assign(R=ratios, other=ratios[::-1])
    goodman = {"table": table, "mean_stress": "goodman", "ultimate_mpa": 900.0}
    yield from change(*at, stress="amplitude")
    yield from change(*at, given={"table": table, "stress_ratio": -1.0}, stress_ratio=0.1)
    yield from change(*at, given={"table": table, "stress_ratio": -1.0}, **{"columns.ratio": "other"})
    yield from change(*at, given={"table": table}, mean_stress="ignored")
    yield from change(*at, given=goodman, ultimate_mpa=600.0)


ENTRIES = [*_entries(), *_ranges_of_a_channel(), *_stress_ratios()]
