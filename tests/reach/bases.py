"""The small studies in which keys are changed, by name."""

from datetime import date

from reach import data
from reach.running import with_keys

from studies import lognormal

TURBINE = {
    "rated_power_kw": 2000,
    "rotor_diameter": 80,
    "hub_height": 80,
    "power_curve": data.POWER_CURVE,
    "thrust_curve": data.THRUST_CURVE,
}
POWER_CURVE_LOW = [[3, 0], [13, 1500], [25, 1500]]
SITE = {"mean_wind_speed": 8.5, "weibull_shape": 2.0, "reference_intensity": 0.14}
POSITIONS = {"A": [0, 0], "B": [320, 0]}
CURVE = {"m": 3.0, "log_a": 12.0, "scatter": 0.2}
SCATTER = {"miner_sum": lognormal(0.3), "load_factor": lognormal(0.15)}
TOWER = {"name": "tower", "design_del_1hz": 12.0}
STOP = {"name": "stop", "per_year": 500.0, "dels": {"tower": 60.0}, "n_eq": 1.0}
WIND = {"wind_speed": "wind", "wind_std": "sigma"}
STATES = WIND | {"time": "time", "state": "state"}
BINS = [3, 8, 12, 18, 25]
CRACK = {
    "initial_depth_mm": lognormal(0.5, 0.3),
    "critical_depth_mm": 30.0,
    "paris_c": lognormal(0.5, 3e-13),
    "paris_m": 3.0,
}
DETECTION = {"mean_mm": 2.0}

SIMULATIONS = {
    "files": ["runs/*_y0_*.csv"],
    "wind_channel": "Wind",
    "wind_bins": BINS,
    "wohler_exponent": 3.0,
    "channels": [TOWER],
}
RECORDS = {
    "table": data.records(),
    "columns": STATES,
    "n_eq": 600.0,
    "wohler_exponent": 3.0,
    "channels": [TOWER],
}
FARM_RECORDS = RECORDS | {"table": data.farm_records(), "columns": STATES | {"turbine": "turbine"}}
RESPONSE = {"table": data.simulated_dels(), "columns": WIND, "n_eq": 600.0}
SCADA = {"table": data.farm_records(), "columns": STATES | {"turbine": "turbine", "direction": "direction"}}

BASES: dict[str, dict] = {"": {"format": 1, "draws": 32}}


def base(name: str, on: str = "", /, keys: dict | None = None, **sections) -> None:
    BASES[name] = with_keys(BASES[on], sections | (keys or {}))


# Wind
base("site", turbine=TURBINE, site=SITE)
base(
    "mast",
    turbine=TURBINE,
    site={
        "table": data.records(),
        "columns": {"time": "time", "wind_speed": "wind", "direction": "direction"},
    },
)
base("mast with turbulence", "mast", {"site.columns.wind_std": "sigma", "site.return_periods_years": []})
base(
    "mast with two heights",
    "mast",
    {
        "site.columns.second_wind_speed": "low_wind",
        "site.measurement_height": 60.0,
        "site.second_height": 30.0,
    },
)
base("mast of two turbines", "mast", {"site.table": data.farm_records(), "site.columns.turbine": "turbine"})
base(
    "spinner",
    "mast",
    {"site.spinner": True},
    anemometer={"calibration_factor": 1.05, "induction": {"a": 8.0, "b": 0.3, "c": 1.0, "d": 2.0}},
)
base(
    "spinner fit",
    anemometer={"table": data.records(), "columns": {"time": "time", "spinner": "spinner", "mast": "wind"}},
)
base(
    "spinner fit in an arc",
    "spinner fit",
    {"anemometer.columns.direction": "direction", "anemometer.directions": [100, 300]},
)
base(
    "scada",
    turbine=TURBINE | {"rated_rpm": 16.0},
    scada={
        "table": data.farm_records(),
        "columns": WIND | {own: own for own in ("time", "turbine", "power", "rpm", "pitch", "set_point")},
    },
)
base("labelled scada", scada=SCADA)
base("shutdowns", "site", shutdowns={})
base("counted shutdowns", "site", shutdowns={"counts": {"turbines": {"A": 8, "B": 14}, "months": 12.0}})
base(
    "recorded shutdowns",
    turbine={"cut_out": 18},
    shutdowns={
        "records": {"table": data.farm_records(), "columns": WIND | {"time": "time", "turbine": "turbine"}}
    },
)
base(
    "shutdowns by power",
    "recorded shutdowns",
    {"shutdowns.records.columns.power": "power", "shutdowns.records.columns.wind_std": None},
)
base("shutdown series", shutdowns={"series": {"files": ["fast.csv"], "channel": "wind"}})
base("wakes", "site", wakes={"spacing_diameters": 5.0})
base("farm", "site", farm={"positions": POSITIONS})

# Loads
base("simulations", "site", loads=SIMULATIONS)
base("events", "simulations", {"loads.events": [STOP]})
base("moments", "simulations", {"loads.channels": [{"name": "tower", "moments": ["Mx", "My"], "angles": 4}]})
base(
    "tube", "moments", {"loads.channels.1.cross_section": {"outer_diameter_m": 4.0, "wall_thickness_m": 0.03}}
)
base(
    "case table",
    loads={"case_table": {"table": data.case_table()}, "wohler_exponent": 3.0, "channels": [TOWER]},
)
base(
    "cases",
    "simulations",
    {
        "loads.files": None,
        "loads.cases": [
            {"name": "normal", "files": ["runs/u{wind_speed}_t14_y{yaw_error}_s1.csv"]},
            {"name": "rough", "files": ["runs/u{wind_speed}_t24_y0_s1.csv"]},
            {"name": "stops", "files": ["stops/u{wind_speed}.csv"], "per_year": 100.0},
        ],
    },
)
base(
    "sea states",
    "cases",
    {
        "loads.wind_bins": [3, 10, 25],
        "loads.cases": [{"name": "sea", "runs": "sea_runs.csv", "scatter": {"table": data.sea_states()}}],
    },
)
base("records", turbine=TURBINE, loads=RECORDS)
base("farm records", loads=FARM_RECORDS)
base(
    "cycles",
    loads={
        "table": data.counted_cycles(),
        "columns": {"time": "time", "range": "range"},
        "wohler_exponent": 3.0,
        "ultimate": 400.0,
    },
)
base(
    "levels",
    "cycles",
    {
        "loads.table": data.as_levels(data.counted_cycles()),
        "loads.columns": {"time": "time", "from": "from", "to": "to"},
    },
)
base(
    "monitoring",
    monitoring={
        "files": ["fast.csv"],
        "channels": ["tower"],
        "wohler_exponent": 3.0,
        "units": {"tower": "MPa"},
    },
)
base(
    "gauges",
    monitoring={
        "files": ["fast.csv"],
        "wohler_exponent": 3.0,
        "ultimate": 1e5,
        "yaw": "heading",
        "gauges": [{"channel": f"g{angle}", "angle_deg": float(angle)} for angle in (0, 120, 240)],
        "outer_diameter_m": 4.0,
        "wall_thickness_m": 0.03,
        "gauge_surface": "inner",
        "strain_unit": "microstrain",
        "temperature": "heat",
        "apparent_microstrain_per_k": 2.0,
    },
    keys={"monitoring.gauges.1.apparent_microstrain_per_k": 4.0},
)
base(
    "response",
    "site",
    loads={"wohler_exponent": 3.0, "channels": [TOWER]},
    load_response={"simulations": RESPONSE},
)
base("farm response", "response", farm={"positions": POSITIONS})
base(
    "layout",
    "response",
    {"load_response.simulations.columns": WIND | {"shear": "shear", "density": "density"}},
    farm={"table": data.layout()},
)
base("scada response", "farm response", scada=SCADA)
base(
    "leader",
    "response",
    {
        "load_response.bias_cov": 0.1,
        "load_response.measured": {"table": data.records(), "columns": STATES, "n_eq": 600.0},
    },
)
base(
    "site rows",
    "response",
    {
        "site": None,
        "load_response.site": {"table": data.records()[:200].drop(columns="time"), "columns": WIND},
    },
)
base(
    "reference",
    "response",
    {"site": None},
    farm={},
    scada={
        "table": data.scada_within_the_reference(),
        "columns": STATES,
        "reference": {"table": data.years_of_wind(3, "6h"), "columns": {"wind_speed": "wind"}},
    },
)
base(
    "derating",
    "simulations",
    derating={
        "derated_power_kw": 1500.0,
        "del_ratios": [0.9, 0.7],
        "wind_bins": [3, 12, 25],
        "turbulence_threshold": 0.15,
        "sweep_thresholds": [0.1],
    },
)
base(
    "tabled derating",
    "derating",
    {
        "derating.del_ratios": None,
        "derating.wind_bins": None,
        "derating.table": data.del_ratios(),
        "derating.columns": {"wind_low": "low", "wind_high": "high", "del_ratio": "ratio"},
    },
)

# Life
base(
    "life",
    "records",
    {"loads.events": [STOP]},
    reliability=SCATTER,
    life_extension={"age_years": 10.0, "end_age_years": 25.0},
)
base(
    "period",
    "life",
    history={
        "commissioned": date(2011, 1, 1),
        "periods": [{"name": "later", "from_age": 12.0, "load_ratio": 1.1}],
    },
)
base("scenario", "life", scenarios=[{"name": "other", "set": {"loads.events.stop.per_year": 5000}}])
base("farm life", "farm records", reliability=SCATTER, farm_life={})
base("safety factor", reliability=SCATTER | {"wohler_exponent": 4.0}, design={"safety_factor": 1.5})
base(
    "calibration",
    "safety factor",
    calibration={"load_covs": [0.1], "slopes": [4.0], "given": [{"load": 1.1}]},
)
base(
    "detail",
    reliability=SCATTER,
    detail={"curve": CURVE, "weibull": {"shape": 0.9, "scale_mpa": 7.0, "cycles_per_year": 1e7}},
)
base(
    "spectrum",
    "detail",
    {"detail.weibull": None, "detail.spectrum": {"table": data.spectrum(), "years": 1.0, "ultimate": 400.0}},
)
base(
    "channel detail",
    "simulations",
    {"loads.channels": [{"name": "tower", "detail": {"curve": CURVE}}]},
    reliability=SCATTER,
)
base("sn tests", sn_tests={"table": data.specimens(), "columns": {"run_out": "ended"}})
base(
    "crack",
    crack=CRACK
    | {
        "stress_range_mpa": lognormal(0.1, 25),
        "cycles_per_year": 2e6,
        "methods": [{"name": "eddy", "detection": DETECTION}],
    },
)
base(
    "inspected crack",
    "crack",
    {"crack.inspections": [{"age_years": 10.0, "found": False, "detection": DETECTION}]},
)
base(
    "sized crack",
    "inspected crack",
    {
        "crack.inspections.1.found": True,
        "crack.inspections.1.depth_mm": 1.0,
        "crack.inspections.1.sizing_error_mm": 0.4,
    },
)
base(
    "two welds",
    "inspected crack",
    {
        "crack.welds": [{"name": "door"}, {"name": "flange", "stress_ratio": 0.9}],
        "crack.inspections.1.weld": "door",
    },
)
base(
    "weld toe",
    "crack",
    {"crack.weld_toe": {"thickness_mm": 30.0, "attachment_length_mm": 25.0}, "crack.aspect_ratio": 0.5},
)
base(
    "growth tests",
    "crack",
    {"crack.paris_c": None, "crack.growth_tests": {"table": data.crack_paths(), "stress_range_mpa": 100.0}},
)

# Failures
FITS = {"method": "maximum_likelihood"}
base(
    "counts",
    failures=FITS
    | {
        "counts": {
            "table": data.failure_counts(),
            "columns": {own: own for own in ("age", "type", "downtime")},
        }
    },
)
base(
    "pooled counts",
    "counts",
    {"failures.method": None, "failures.sampler": {"chains": 2, "tune": 150, "draws": 150}},
)
base(
    "log",
    failures=FITS
    | {
        "log": {"table": data.failure_log(), "columns": {"downtime": "hours"}},
        "turbines": {
            "names": ["A", "B"],
            "commissioned": date(2018, 3, 2),
            "observed_from": date(2020, 12, 1),
            "observed_to": date(2021, 2, 3),
        },
    },
)
base(
    "listed turbines",
    "log",
    {
        "failures.log.table": data.failure_log().assign(turbine="A"),
        "failures.turbines": {
            "table": data.logged_turbines(),
            "columns": {own: own for own in data.logged_turbines()},
        },
    },
)

# O&M
base(
    "o&m",
    "site",
    draws=8,
    availability={
        "turbines": 6,
        "years": 3.0,
        "price_per_kwh": 0.08,
        "distance_km": 30.0,
        "crew": {"technicians": 4, "shift_hours": 10.0},
        "vessels": [
            {"name": "boat", "speed_kmh": 30.0, "max_wave_height": 1.5, "transfer_hours": 0.2},
            {
                "name": "crane",
                "travel_hours": 3.0,
                "round_the_clock": True,
                "cost_per_day": 9e3,
                "charter": {"mobilisation_days": 10.0, "days": 3.0},
            },
        ],
        "failures": [
            {"name": "repair", "rate": 12.0, "hours": 14.0, "vessel": "boat", "part_cost": 2e3},
            {
                "name": "gearbox",
                "scale_years": 1.5,
                "beta": 2.0,
                "hours": 40.0,
                "vessel": "crane",
                "lead_hours": 900.0,
                "part_cost": 2e5,
            },
        ],
        "servicing": [{"name": "service", "per_year": 2.0, "hours": 30.0, "vessel": "boat"}],
        "weather": {"accessibility": 0.6},
        "finance": {"discount_rate": 0.06},
    },
)
base(
    "weather table",
    "o&m",
    {
        "availability.years": 2.0,
        "availability.crew.time_zone": "UTC",
        "availability.vessels.boat.max_wind_speed": 10.0,  # the energy takes the site's mean wind
        "availability.weather": {
            "table": data.weather(),
            "columns": {"wave_height": "waves", "wind_speed": "wind"},
        },
    },
)
base(
    "part ages",
    "o&m",
    {"availability.start_age_years": 5.0, "availability.part_ages": {"table": data.part_ages()}},
)
base(
    "turbine types",
    "o&m",
    {"availability.turbine_types": [{"name": "old", "count": 2}, {"name": "new", "count": 4}]},
)
base(
    "plant",
    "o&m",
    {
        "availability.plant": {
            "turbines_per_string": 2,
            "array_cable_km": 1.0,
            "export_cable_km": 20.0,
            "export_cables": 2,
        },
        "availability.failures": [
            {"name": "array", "rate_per_km": 1.0, "hours": 20.0, "applies_to": "array cables"},
            {"name": "export", "rate_per_km": 0.1, "hours": 20.0, "applies_to": "export cables"},
            {"name": "transformer", "rate": 2.0, "hours": 20.0, "applies_to": "substations"},
        ],
    },
)
base(
    "tug",
    "o&m",
    {
        "availability.vessels.crane": {"name": "crane", "travel_hours": 3.0, "tow": {"hours": 12.0}},
        "availability.failures.gearbox.hours": 400.0,
    },
)
base(
    "running on",
    "safety factor",
    {"design.safety_factor": 1.1},
    life_extension={"age_years": 18.0, "end_age_years": 28.0},
    availability={
        "turbines": 2,
        "years": 10.0,
        "start_age_years": 18.0,
        "gross_energy_mwh": 5e3,
        "price_per_kwh": 0.06,
        "crew": {"technicians": 2},
        "failures": [{"name": "repair", "rho": 0.5, "beta": 1.5, "hours": 8.0, "part_cost": 5e3}],
        "finance": {"discount_rate": 0.06},
    },
)
