"""Entries for failure records, O&M and money."""

from datetime import date

import pandas as pd
from reach import data
from reach.bases import BASES
from reach.entry import MENDS, Entry, change, columns, later, renamed

_LISTED = {"subassemblies": {"Rotor": ["Pitch"], "Drive": ["Generator"]}, "unlisted": "keep"}
_COMPARED = {"/failures.comparisons": [{"name": "drive", "types": ["geared"], "against": ["direct"]}]}
_THREE_TYPES = pd.concat(
    [
        data.failure_counts(),
        data.failure_counts().query("type == 'direct'").assign(type="hybrid", turbines=30),
    ]
)
_TWO_COHORTS = pd.concat([data.failure_counts(), data.failure_counts().assign(cohort="south", turbines=30)])
_OVERLAPPING = pd.concat(
    [data.failure_log(), data.failure_log()[:5].assign(time=lambda log: log["time"] + pd.Timedelta("10min"))]
)
_WITHOUT_A_GENERATOR = data.failure_counts()
_WITHOUT_A_GENERATOR.loc[
    _WITHOUT_A_GENERATOR.eval("type == 'direct' and category == 'Generator'"), ["failures", "downtime"]
] = 0
_OLD = {"/availability.start_age_years": 5.0}
_FITTED = {
    "/failures": BASES["counts"]["failures"],
    "/availability.failures.repair": {"name": "repair", "fitted": "geared.Pitch", "hours": 14.0},
} | _OLD
_SERIAL = {"/availability.failures.repair.rate": None, "share": 0.8, "after_years": 1.0}
_RENAMED_AGES = BASES["part ages"]["availability"]["part_ages"]["table"].rename(columns={"part": "unit"})
_LOGGED = {
    "/failures": BASES["log"]["failures"],
    "/availability.failures.repair": {"name": "Pitch", "scale_years": 2.0, "beta": 3.0, "hours": 14.0},
}
_SEASON = {"seasons": ["04-01", "09-30"]}
_SERVICE_VESSEL = {"stays_on_site": True, "technicians": 4, "rotation_days": 14, "port_hours": 40.0}
_TYPES = {"/availability.turbine_types": BASES["turbine types"]["availability"]["turbine_types"]}


def _saved_posterior(study, folder):
    from reach.running import Runner

    (folder / "posterior.nc").write_bytes(Runner(folder).result(study).attachments["posterior.nc"])
    return {"failures.sampler": None, "failures.counts": None}


def _work(at):
    yield from change(
        "o&m",
        at,
        "hours technicians stop_for_work",
        given={"output_share": 1.0} if "failures" in at else None,
    )
    yield from change(
        "o&m",
        at,
        hours_cov=0.5,
        hours_dist="exponential",
        vessel="crane",
        part_cost=5e3,
        min_work_hours=6.0,
        max_wave_height=1.0,
        max_wind_speed=8.0,
        urgency=9 if "servicing" in at else 0,
    )
    yield from change("o&m", at, "interruptible", given={"hours": 6.0})
    yield from change("o&m", at, given=_TYPES, applies_to="old")


def _prior(name):
    return change(
        "pooled counts",
        f"failures.priors.{name}",
        median=2.0,
        log_std=0.3,
        between_subassemblies=0.1,
        between_types=0.1,
        interaction=0.05,
    )


ENTRIES = [
    # [failures]
    *change("counts", "failures", "axis forecast_years", max_beta=1.1),
    *change(
        "counts",
        "failures",
        given={"counts.table": _WITHOUT_A_GENERATOR},
        absent={"direct": ["Generator"]},
    ),
    *change(
        "counts",
        "failures.categories",
        subassemblies={"All": ["Pitch", "Generator", "Grid"]},
        external=["Grid"],
    ),
    *change("counts", "failures.categories", given=_LISTED, unlisted="other"),
    *columns(
        "counts",
        "failures.counts",
        "downtime",
        category=renamed,
        type=renamed,
        failures=lambda count: count + 1,
        turbines=lambda count: count + 1,
        age=lambda age: age + 1,
    ),
    *columns(
        "counts", "failures.counts", given={"columns.start_age": "start_age"}, start_age=lambda age: age + 0.5
    ),
    *change("counts", "failures.counts.columns", given={"age": None}, how=MENDS, year="year"),
    *change(
        "counts", "failures.counts", given={"table": _TWO_COHORTS}, how=MENDS, **{"columns.cohort": "cohort"}
    ),
    *columns("log", "failures.log", "time turbine downtime", category=renamed),
    *columns("log", "failures.log", given={"columns": {"end": "end"}}, end=later(0.01)),
    *change("log", "failures.log", "merge_overlaps", given={"table": _OVERLAPPING}, how=MENDS),
    *change(
        "log",
        "failures.turbines",
        names=["A", "B", "C"],
        type="geared",
        commissioned=date(2015, 1, 1),
        observed_from=date(2020, 6, 1),
        observed_to=date(2021, 6, 1),
    ),
    *columns(
        "listed turbines",
        "failures.turbines",
        type=renamed,
        commissioned=later(100),
        observed_from=later(10),
        observed_to=later(10),
    ),
    *columns(
        "listed turbines",
        "failures.turbines",
        "turbine",
        given={"table": data.logged_turbines().assign(type=["geared", "geared", "direct"])},
    ),
    *change(
        "pooled counts",
        "failures",
        "method likelihood sampler.chains sampler.tune sampler.draws",
        **{"sampler.target_accept": 0.9, "priors.overdispersion": 0.05},
    ),
    Entry("pooled counts", "failures.posterior", "posterior.nc", prepare=_saved_posterior, mends=True),
    *_prior("rate"),
    *_prior("beta"),
    *_prior("downtime"),
    *change(
        "pooled counts",
        "failures.comparisons.1",
        given=_COMPARED | {"/failures.counts.table": _THREE_TYPES},
        name="gears",
        types=["hybrid"],
        against=["hybrid"],
        subassemblies=["Pitch"],
    ),
    # The farm
    *change(
        "o&m",
        "availability",
        "turbines distance_km failure_rate_factor priority finish_begun_work weather_limits "
        "price_per_kwh event_log realistic_rules",
        years=2.0,
        start_age_years=5.0,
        turbine_distances_km=[10, 20, 30, 30, 40, 50],
        spare_stock=2,
        gross_energy_mwh=5e3,
        other_losses=0.1,
        fixed_cost_per_year=1e5,
        currency="GBP",
    ),
    *change("o&m", "availability", given=_OLD, warm_up_years=0.5),
    *change("o&m", "availability", given={"spare_stock": 2}, holding_share=0.1, resale_share=0.5),
    *change("o&m", "availability", given=_FITTED, recorded_availability=0.8),
    *change(
        "turbine types",
        "availability.turbine_types.old",
        power_curve=[[3, 0], [12, 900]],
        cut_out=18.0,
        gross_energy_mwh=4e3,
        start_age_years=5.0,
    ),
    *change("turbine types", "availability.turbine_types.1", name="older"),
    *change("turbine types", "availability.turbine_types.old", "count", given={"count": 1}, how=MENDS),
    *change(
        "plant",
        "availability.plant",
        "turbines_per_string substations export_cables array_cable_km export_cable_km",
        export_capacity=0.8,
    ),
    *change(
        "plant", "availability.plant", given={"turbines_per_string": None, "strings": [3, 3]}, strings=[5, 1]
    ),
    *change("plant", "availability.plant", given={"substations": 2}, strings_per_substation=[1, 2]),
    *change(
        "o&m",
        "availability.finance",
        "discount_rate",
        inflation=0.02,
        price_growth=0.02,
        price_cov=0.2,
        capital_cost=1e7,
        decommissioning_cost=1e6,
    ),
    *change(
        "o&m",
        "availability.finance",
        given={"/availability.price_per_kwh": None, "price_by_year": [0.08, 0.07, 0.06]},
        price_by_year=[0.08, 0.05, 0.06],
    ),
    *columns("part ages", "availability.part_ages", "turbine age_years"),
    *change(
        "part ages",
        "availability.part_ages",
        given={"table": _RENAMED_AGES},
        how=MENDS,
        **{"columns.part": "unit"},
    ),
    *change("part ages", "availability.part_ages", "from_log", given=_LOGGED),
    # Its tasks
    *change(
        "o&m",
        "availability.failures.repair.serial",
        "share after_years",
        given=_SERIAL,
        spread_days=200.0,
        chance=0.5,
    ),
    *_work("availability.failures.repair"),
    *change(
        "o&m",
        "availability.failures.1",
        "rate",
        name="mend",
        output_share=0.5,
        power_limit=0.5,
        remote_share=0.3,
    ),
    *change("o&m", "availability.failures.repair", "restart_between_visits", given={"output_share": 0.5}),
    *change("o&m", "availability.failures.repair", given={"remote_share": 0.3}, remote_hours=2.0),
    *change("o&m", "availability.failures.repair", "rho", given={"rate": None, "rho": 5.0, "beta": 1.5}),
    *change("o&m", "availability.failures.repair", given=_FITTED, fitted="geared.Generator"),
    *change(
        "o&m",
        "availability.failures.gearbox",
        "scale_years beta lead_hours",
        renewal=0.5,
        lead_cov=0.5,
        stock=2,
    ),
    *change("o&m", "availability.failures.gearbox", given={"stock": 2}, order_quantity=3, reorder_at=0),
    *change(
        "o&m", "availability.failures.repair", given={"rate": None, "rho": 5.0, "beta": 1.5}, part="gearbox"
    ),
    *change("plant", "availability.failures.array", "rate_per_km"),
    *_work("availability.servicing.service"),
    *change(
        "o&m",
        "availability.servicing.1",
        "per_year start_month restart_between_visits",
        name="visit",
        first_year=2,
        campaign_months=1.0,
        last_year=2,
        overdue_days=1.0,
        part="gearbox",
    ),
    *change("o&m", "availability.servicing.service", "renewal", given={"part": "gearbox"}),
    *change(
        "o&m", "availability.servicing.service", given={"part": "gearbox", "per_year": None}, at_age_years=0.7
    ),
    # Its crew and vessels
    *change(
        "o&m",
        "availability.crew",
        "start_hour shift_hours shifts_per_day plans_each_shift",
        technicians=2,
        days_per_week=5,
        overtime_hours=3.0,
        salary=5e4,
        wage_per_shift_hour=30.0,
        wage_per_hour_worked=30.0,
    ),
    *change("o&m", "availability.crew", given={"overtime_hours": 3.0}, wage_per_overtime_hour=60.0),
    *change("plant", "availability.crew", travel_hours=1.0),
    *change("weather table", "availability.crew", time_zone="Asia/Tokyo"),
    *change(
        "o&m",
        "availability.vessels.boat",
        "speed_kmh max_wave_height transfer_hours returns_to_port round_the_clock",
        capacity=2,
        max_teams=1,
        max_wind_speed=9.0,
        transit_max_wave_height=1.0,
        transit_max_wind_speed=9.0,
        positioning_hours=0.5,
        release_hours=0.5,
        technicians=2,
        cost_per_day=2e3,
        cost_per_hour=100.0,
    ),
    *change("o&m", "availability.vessels.boat", "count", given={"capacity": 2}),
    *change("o&m", "availability.vessels.boat", "stays_on_site", given={"technicians": 4}),
    *change("o&m", "availability.vessels.boat", "rotation_days port_hours", given=_SERVICE_VESSEL),
    *change("o&m", "availability.vessels.crane", "travel_hours", own_crew=False),
    *change("o&m", "availability.vessels.boat", own_crew=True),
    *change(
        "o&m",
        "availability.vessels.1",
        given={"/availability.vessels.1.name": "ship"},
        how=MENDS,
        name="boat",
    ),
    *change(
        "o&m",
        "availability.vessels.crane.charter",
        "batch wait_for_parts",
        days=20.0,
        mobilisation_cov=0.5,
        mobilisation_cost=1e5,
        stopped_share=0.3,
        **_SEASON,
    ),
    *change(
        "o&m",
        "availability.vessels.crane.charter",
        "mobilisation_days",
        given={"/availability.failures.gearbox.lead_hours": 0.0},
    ),
    *change("o&m", "availability.vessels.crane.charter", "extend", given={"batch": 3}),
    *change("o&m", "availability.vessels.crane.charter", given={"batch": 3}, max_wait_days=10.0),
    *change("o&m", "availability.vessels.crane.charter", "scheduled first_year every_years", given=_SEASON),
    *change(
        "tug",
        "availability.vessels.crane.tow",
        "hours berths",
        disconnect_hours=10.0,
        reconnect_hours=10.0,
        berth_cost_per_day=1e3,
    ),
    *change("tug", "availability.vessels.crane.tow", "speed_kmh", given={"hours": None, "speed_kmh": 5.0}),
    # Its weather
    *change(
        "o&m",
        "availability.weather",
        "accessibility wave_height storm_hours seasonality roughest_month wind_correlation",
        forecast_hours=2.0,
        forecast_error=0.5,
    ),
    *change("o&m", "availability.weather", "wave_shape", given={"wave_height": 2.0}),
    *change(
        "weather table",
        "availability.weather",
        "resample hub_wind_factor",
        fill_gaps_hours=1,
        min_coverage=0.99,
    ),
    *columns("weather table", "availability.weather", "wave_height wind_speed", time=later(0.25)),
]
