"""Entries for monitoring, the loads and derating."""

from datetime import datetime

import numpy as np
import pandas as pd
from reach import data
from reach.bases import SITE, TOWER
from reach.entry import MENDS, Entry, change, columns, renamed

_YEAR = data.years_of_wind(1, "6h").query("time < '2019-11'").rename(columns={"waves": "tower"})
_RUNS_OF_CYCLES = data.counted_cycles().assign(
    wind=np.tile([5.0, 10, 15, 21], 60), file=np.repeat(["a", "b", "c"], 80)
)
_SURFACE = {"turbulence": "surface"}


def _series_without_dates(study, folder):
    table = data.fast_series()
    table.assign(time=(table["time"] - table["time"].min()).dt.total_seconds()).to_csv(
        folder / "undated.csv", index=False
    )
    return {"monitoring.files": ["undated.csv"], "monitoring.start": datetime(2021, 1, 1)}


def _other_seed(files: pd.Series) -> pd.Series:
    return files.str.replace("_s1", "_s2")


ENTRIES = [
    # [monitoring]
    *change(
        "monitoring",
        "monitoring",
        "wohler_exponent residue",
        files=["short.csv"],
        n_eq=1e3,
        window_seconds=300.0,
        min_coverage=0.99,
        gate=10.0,
        ultimate=400.0,
        unit="kPa",
    ),
    *change("monitoring", "monitoring", given={"units": None}, channels=["blade"]),
    *change("monitoring", "monitoring", given={"unit": "MPa"}, units={"tower": "kPa"}),
    *change(
        "monitoring",
        "monitoring",
        given={
            "turbine": "A",
            "/scada": {
                "table": data.farm_records(),
                "columns": {"turbine": "turbine", "state": "state", "wind_speed": "wind"},
            },
            "/loads": {},
        },
        turbine="B",
    ),
    Entry("monitoring", "monitoring.start", datetime(2021, 6, 1, 0, 5), prepare=_series_without_dates),
    *change(
        "gauges",
        "monitoring",
        "outer_diameter_m wall_thickness_m gauge_surface youngs_modulus_gpa apparent_microstrain_per_k "
        "reference_temperature_c",
        temperature="shade",
        yaw="wind",
        yaw_offset_deg=30.0,
    ),
    *change("gauges", "monitoring", how=MENDS, given={"strain_unit": None}, strain_unit="microstrain"),
    *change("gauges", "monitoring", "yaw_deg", given={"yaw": None, "yaw_deg": 100.0}),
    *change(
        "gauges",
        "monitoring.gauges.1",
        "apparent_microstrain_per_k",
        channel="blade",
        angle_deg=20.0,
        zero_microstrain=50.0,
        temperature="shade",
    ),
    # [loads] of time series
    *change(
        "simulations",
        "loads",
        "wohler_exponent residue",
        files=["runs/*_y8_*.csv"],
        standstill_files=["idle/*.csv"],
        wind_channel="Lee",
        unit="kPa",
        wind_bins=[3, 12, 25],
        skip_seconds=10.0,
        gate=8.0,
        ultimate=400.0,
        turbulence="surface",
    ),
    *change(
        "simulations",
        "loads",
        given={"turbulence": "bins", "turbulence_bins": [0, 1.5, 6]},
        turbulence_bins=[0, 1, 2, 6],
    ),
    *change("events", "loads.events.stop", "per_year n_eq", dels={"tower": 80.0}),
    *change("events", "loads.events.1", name="trip"),
    *change(
        "events",
        "loads.events.stop",
        given={"dels": None, "n_eq": None, "files": ["stop.csv"]},
        files=["stops/*.csv"],
        skip_seconds=10.0,
    ),
    *columns(
        "case table",
        "loads.case_table",
        "hours_per_year per_year wind_speed",
        file=_other_seed,
        case=renamed,
        state=lambda states: "operating",
    ),
    *change("cases", "loads.cases.1", name="smooth"),
    *change(
        "cases",
        "loads.cases.normal",
        files=["runs/u{wind_speed}_t8_y0_s1.csv"],
        share=0.8,
        yaw_error_shares={"0": 0.8, "8": 0.2},
        skip_seconds=10.0,
    ),
    *change("cases", "loads.cases.rough", "state", hours_per_year=100.0),
    *change("cases", "loads.cases.stops", "per_year", per_year_by_wind=[[5, 1], [10, 1], [15, 1], [21, 9]]),
    *change("sea states", "loads.cases.sea", runs="half_of_sea_runs.csv"),
    *columns(
        "sea states",
        "loads.cases.sea.scatter",
        "wind_speed wave_height wave_period misalignment",
        probability=np.sqrt,
    ),
    # A channel
    *change(
        "simulations",
        "loads.channels.1",
        "design_del_1hz",
        column="My",
        wohler_exponent=4.0,
        unit="kPa",
        gate=8.0,
        ultimate=400.0,
    ),
    *change("simulations", "loads.channels.1", given={"column": "tower"}, name="mast"),
    *change(
        "simulations",
        "loads.channels.1",
        given={"combination": {"Mx": 1, "My": 1}},
        combination={"Mx": 1, "My": 0.5},
    ),
    *change("farm life", "loads.channels.1", design_del_by_turbine={"B": 9.0}),
    *change(
        "layout",
        "loads.channels.2",
        given={
            "/farm.table": data.layout().assign(turbine_type=lambda rows: "V" + rows["turbine"]),
            "/loads.channels": [{"name": "tower"}, {"name": "door", "column": "tower"}],
        },
        turbine_types=["VA"],
    ),
    *change("life", "loads.channels.1", assumed_del_1hz=9.0),
    *change("moments", "loads.channels.1", "angles", moments=["My", "Mx"]),
    *change("moments", "loads.channels.1", given={"angles": 12}, wind_rose=[10, 30, 10, 10, 30, 10]),
    *change("moments", "loads.channels.1", "angle_deg", given={"angles": None, "angle_deg": 45.0}),
    *change(
        "moments",
        "loads.channels.1",
        given={"angles": 12, "wind_rose": [10, 30, 10, 10, 30, 10]},
        fore_aft="Mx",
    ),
    *change(
        "tube",
        "loads.channels.1",
        "cross_section.outer_diameter_m cross_section.wall_thickness_m",
        axial_force="Fz",
    ),
    *change(
        "tube",
        "loads.channels.1.cross_section",
        "area_m2",
        given={
            "/loads.channels.1.cross_section": {"modulus_m3": [0.4], "area_m2": 0.4},
            "/loads.channels.1.axial_force": "Fz",
        },
        modulus_m3=[0.3],
    ),
    # [loads] of a table
    *change(
        "records",
        "loads",
        "n_eq bin_by bootstrap",
        record_seconds=300.0,
        states={"derated": "operating"},
        representative="p50",
        block_days=2.0,
        least_records=100,
        year_to_year_cov=0.2,
        low_frequency_factor=1.2,
    ),
    *change(
        "records",
        "loads",
        "balance_seasons",
        given={"table": _YEAR, "columns": {"time": "time", "wind_speed": "wind"}},
    ),
    *change(
        "records",
        "loads",
        "rows",
        how=MENDS,
        given={
            "/site": SITE,
            "columns": {"wind_speed": "wind"},
            "wind_bins": [3, 12, 25],
            "table": data.simulated_dels(),
        },
    ),
    *columns("records", "loads", "time wind_speed state"),
    *columns("records", "loads", "wind_std", given=_SURFACE | {"/site": SITE}),
    *columns("farm records", "loads", "turbine"),
    *columns("cycles", "loads", "range mean count"),
    *columns("levels", "loads", "from to"),
    *change(
        "cycles",
        "loads",
        given={
            "/site": SITE,
            "table": _RUNS_OF_CYCLES.assign(run=np.repeat(["a", "b"], 120)),
            "rows": "simulations",
            "wind_bins": [3, 12, 25],
            "columns": {"range": "range", "wind_speed": "wind"},
        },
        **{"columns.record": "run"},
    ),
    # [derating]
    *change(
        "derating",
        "derating",
        "derated_power_kw turbulence_threshold",
        wind_range=[8, 20],
        max_time_share=0.05,
        max_share_in_range=0.05,
        del_ratios=[0.8, 0.7],
        wind_bins=[3, 8, 25],
        turbulence_exponent=1.0,
        sweep_thresholds=[0.2],
        sweep_wind_ranges=[[5, 10]],
    ),
    *change(
        "derating",
        "derating",
        given={"derated_power_kw": None, "derated_power_curve": [[3, 0], [12, 1500]]},
        derated_power_curve=[[3, 0], [12, 1200]],
    ),
    *columns("tabled derating", "derating", "del_ratio"),
    *change("tabled derating", "derating.columns", given={"wind_low": "high"}, how=MENDS, wind_low="low"),
    *change("tabled derating", "derating.columns", given={"wind_high": "low"}, how=MENDS, wind_high="high"),
    *change(
        "tabled derating",
        "derating",
        given={
            "/loads.channels": [TOWER | {"name": "blade", "column": "tower"}, TOWER],
            "table": pd.concat(
                [
                    data.del_ratios().assign(other="blade"),
                    data.del_ratios().assign(channel="blade", other="tower", ratio=0.95),
                ]
            ),
            "columns.channel": "channel",
        },
        **{"columns.channel": "other"},
    ),
]
