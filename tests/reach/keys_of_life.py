"""Entries for strength, age, operation and the checks, and for the keys of the study itself."""

from datetime import date

import numpy as np
from reach import data
from reach.bases import SCATTER
from reach.entry import IDLE, IN_REPORT, MENDS, Entry, change, columns

from studies import lognormal

_FACTORS = {"load_factor": 1.2, "material_factor": 1.2, "design_fatigue_factor": 2.0}
_KNEE = {"m2": 5.0, "log_a2": 15.3}
_LATER = {"later_curve": {"m": 3.0, "log_a": 11.7}, "change_age_years": 10.0}
_SPECTRUM_OF_LEVELS = {"table": data.as_levels(data.spectrum())}
_REGIME = {"regime": {"set_point_minutes": 120.0, "curtailed_share": 0.05}}
_TWO_INPUTS = ["reliability.miner_sum", "reliability.load_factor"]
_TESTS = {"/sn_tests": {"table": data.specimens(), "columns": {"run_out": "ended"}}}
_SWEEP = {"/sweeps": [{"name": "factor", "key": "design.safety_factor", "values": [1.2, 1.4]}]}


def _curve(base, detail, name, given):
    def inside(more):
        return {f"/{detail}.{key}": value for key, value in given.items()} | more

    at, thick = f"{detail}.{name}", {f"/{detail}.thickness_mm": 50.0, "thickness_exponent": 0.2}
    yield from change(base, at, "basis", given=inside({}), m=3.2, log_a=11.5, cut_off_cycles=1e8)
    yield from change(base, at, given=inside(_KNEE), m2=4.8, log_a2=15.0)
    yield from change(base, at, "knee_cycles", given=inside({"m2": 5.0, "knee_cycles": 1e7}))
    yield from change(base, at, "thickness_exponent reference_thickness_mm", given=inside(thick))
    yield from change(base, at, given=inside({}), how=IDLE if name == "later_curve" else None, scatter=0.1)
    yield from change(base, at, given=inside({}), how=IDLE, welded=False)
    only_the_first = {"refusal": "only the first curve"} if name == "later_curve" else {}
    yield from change(
        base, at, given=inside(_TESTS | {f"/{at}": {}}), how=MENDS | only_the_first, from_tests=True
    )


def _detail(base, at):
    yield from _curve(base, at, "curve", {})
    yield from _curve(base, at, "later_curve", _LATER)
    yield from change(base, at, "stress_concentration change_age_years", given=_LATER)
    yield from change(base, at, "thickness_mm", given={"thickness_mm": 50.0, "curve.thickness_exponent": 0.2})


def _resistance(base, at):
    given = SCATTER | {"sn_constant": lognormal(0.4)}
    yield from change(
        base,
        at,
        "miner_sum load_factor curve_deviations target_beta",
        given=given,
        sn_constant=lognormal(0.5),
        load_factors={"stress": lognormal(0.1)},
    )


def _operation(base, at):
    yield from change(
        base, at, shares={"operating": 0.6, "standstill": 0.4}, downtime_share=0.2, stops_per_year=2000.0
    )
    yield from change(base, at, "regime.set_point_minutes regime.curtailed_share", given=_REGIME)
    yield from change(
        base,
        at,
        given={"downtime_share": 0.2, "stops_per_year": 2000.0},
        recorded_downtime_share=0.05,
        recorded_stops_per_year=500.0,
    )


def _of_a_number(table, name, to, number, **how):
    at = "farm.wind_factor"
    return Entry(
        "farm response",
        f"{at}.{name}",
        to,
        {at: number} | how.pop("given", {}),
        counts_as=f"{table}.{name}",
        **how,
    )


def _distribution(number, **changes):
    return [_of_a_number("<distribution>", name, to, number) for name, to in changes.items()]


_INPUTS = {"inputs": {"narrow": lognormal(0.1), "wide": lognormal(0.3)}}

ENTRIES = [
    Entry("site", "format", 2, refusal="newer than this wind-uq"),
    *change("safety factor", "", "seed draws"),
    *change(
        "safety factor",
        "",
        how=IN_REPORT,
        title="Tower of Babel",
        description="Of brick",
        notes=["Mortar is left out"],
    ),
    Entry("safety factor", "synthetic", True, expect="in report"),
    *change(
        "safety factor",
        "",
        given={"inputs.miner": lognormal(0.3), "reliability.miner_sum": {"from": "inputs.miner"}},
        inputs={"miner": lognormal(0.2)},
    ),
    *change(
        "safety factor",
        "correlations.1",
        "rank",
        given={
            "/correlations": [{"between": _TWO_INPUTS, "rank": 0.5}],
            "/reliability.sn_constant": lognormal(0.4),
        },
        between=[_TWO_INPUTS[0], "reliability.sn_constant"],
    ),
    *_distribution(lognormal(0.2), dist="gamma", mean=0.9, cov=0.3, low=0.8, high=1.2),
    *_distribution({"dist": "lognormal", "mean": 1, "std": 0.2}, std=0.3),
    *_distribution({"dist": "lognormal", "median": 1, "cov": 0.2}, median=0.9),
    *_distribution({"dist": "weibull", "shape": 5, "scale": 1}, shape=4, scale=0.9),
    *_distribution({"dist": "gumbel", "location": 1, "scale": 0.1}, location=0.9),
    *_distribution({"dist": "beta", "alpha": 4, "beta": 4, "low": 0.5, "high": 1.5}, alpha=3, beta=3),
    _of_a_number("<distribution>", "source", "Tests", lognormal(0.2), given={"budget": {}, "draws": 64}),
    _of_a_number("<distribution>", "reference", "A book of tests", lognormal(0.2), expect="in report"),
    _of_a_number("<link>", "from", "inputs.wide", {"from": "inputs.narrow"}, given=_INPUTS),
    _of_a_number("<link>", "times", 0.9, {"from": "inputs.narrow"}, given=_INPUTS),
    # A detail, by itself and of a channel
    *_detail("detail", "detail"),
    *_detail("channel detail", "loads.channels.tower.detail"),
    *change("detail", "detail.weibull", "shape scale_mpa cycles_per_year"),
    *change("spectrum", "detail.spectrum", "years ultimate"),
    *change(
        "spectrum",
        "detail",
        "section_modulus_m3",
        given={"section_modulus_m3": 1.0, "spectrum.units": {"range": "MN m", "mean": "MN m"}},
    ),
    *change(
        "channel detail",
        "loads.channels.1",
        "detail.section_modulus_m3",
        given={"column": "My", "detail.section_modulus_m3": 1.0},
    ),
    *columns("spectrum", "detail.spectrum", "range cycles mean"),
    *columns("spectrum", "detail.spectrum", "from to", given=_SPECTRUM_OF_LEVELS),
    # [sn_tests]
    *change("sn tests", "sn_tests", "confidence", cycles_unit=10.0, m=3.5),
    *change(
        "sn tests",
        "sn_tests",
        given={"table": data.specimens().replace({"run-out": "x", "failure": "y"})},
        how=MENDS,
        run_out_labels=["x"],
    ),
    *change(
        "sn tests",
        "sn_tests",
        given={"table": data.specimens().drop(columns="ended"), "columns": {}},
        run_out_cycles=7e6,
    ),
    *change(
        "sn tests",
        "sn_tests",
        given={"method": "likelihood", "table": data.specimens(fatigue_limit=75)},
        curve="fatigue limit",
    ),
    *change("sn tests", "sn_tests", given={"method": "likelihood", "samples": 200}, method="mcmc"),
    *change("sn tests", "sn_tests", given={"method": "mcmc", "samples": 200}, samples=250),
    *columns("sn tests", "sn_tests", "range cycles", run_out=lambda ends: "failure"),
    *change(
        "sn tests",
        "sn_tests",
        given={"method": "likelihood", "table": data.specimens().assign(lab=np.repeat(["a", "b", "c"], 8))},
        **{"columns.series": "lab"},
    ),
    # The design and its checks
    *change("safety factor", "design", "life_years safety_factor"),
    *change(
        "simulations",
        "design",
        given={"iec_class": "IIB", "/loads.channels.1.design_del_1hz": None},
        iec_class="IA",
    ),
    *_resistance("life", "reliability"),
    *_resistance("life", "loads.channels.1.reliability"),
    *change(
        "safety factor", "reliability", "wohler_exponent target_basis", method="importance", horizon_years=30
    ),
    *change("records", "margins", **_FACTORS),
    *change("records", "margins.channels.1", given={"/margins.channels": [{"name": "tower"}]}, **_FACTORS),
    *change(
        "records",
        "margins.channels.1",
        given={"/margins.channels": [{"name": "another"}]},
        how=MENDS,
        name="tower",
    ),
    *change(
        "channel detail", "margins", "turbulence", given={"/loads.turbulence": "surface", "/margins": {}}
    ),
    *change(
        "calibration",
        "calibration",
        material_factor=1.1,
        load_covs=[0.2],
        slopes=[3.0],
        life_years=[30.0],
        extra_covs=[0.05],
    ),
    *change("calibration", "calibration.given.1", load=1.2, material=1.2, design_fatigue_factor=2.0),
    *change("farm life", "farm_life", own_shares={"load_factor": 0.5}),
    *change("life", "life_extension", "age_years end_age_years", assumed_load_factor=lognormal(0.25)),
    *change("running on", "running_on", upfront_cost=1e5, failure_cost=1e6),
    # Operation
    *_operation("period", "history.periods.later"),
    *change(
        "period", "history.periods.1", "load_ratio", name="afterwards", from_age=15.0, events={"stop": 5000.0}
    ),
    *change(
        "period",
        "history",
        given={"periods.1.from_age": None, "periods.1.from_date": date(2024, 1, 1)},
        commissioned=date(2010, 9, 1),
        **{"periods.1.from_date": date(2026, 1, 1)},
    ),
    *change(
        "farm life",
        "history.replacements.1",
        given={"/history.replacements": [{"age_years": 5.0}]},
        age_years=3.0,
        turbines=["A"],
    ),
    *change(
        "farm life",
        "history.replacements.1",
        given={"/history.replacements": [{"age_years": 5.0}]},
        component="tower",
    ),
    *change(
        "farm life",
        "history.replacements.1",
        given={"/history": {"commissioned": date(2014, 1, 1), "replacements": [{"date": date(2016, 1, 1)}]}},
        date=date(2018, 1, 1),
    ),
    *change(
        "farm life",
        "history.periods.1",
        given={"/history.periods": [{"name": "later", "from_age": 5.0, "load_ratio": 1.2}]},
        turbines=["A"],
    ),
    *change(
        "derating",
        "history.periods.1",
        given={"/history.periods": [{"name": "later", "from_age": 5.0}]},
        derating=True,
    ),
    *_operation("scenario", "scenarios.other"),
    *change("scenario", "scenarios.1", "reference", name="another", set={"loads.events.stop.per_year": 9000}),
    *change(
        "scenario",
        "scenarios.3",
        given={
            "/scenarios": [
                {"name": "a", "downtime_share": 0.3},
                {"name": "b"},
                {"name": "both", "mix": {"a": 0.5, "b": 0.5}},
            ]
        },
        mix={"a": 0.2, "b": 0.8},
    ),
    *change(
        "safety factor",
        "sweeps.1",
        given=_SWEEP,
        name="margin",
        key="reliability.load_factor.mean",
        values=[1.1, 1.3],
    ),
    *change(
        "simulations",
        "sweeps.1",
        given={"/sweeps": [{"name": "wind", "key": "site.mean_wind_speed", "values": [7, 8]}]},
        how={"expect": "in figures"},
        show=["del_1hz"],
    ),
    *change(
        "safety factor",
        "sweeps.1",
        given=_SWEEP | {"key": None, "set": [{"design.safety_factor": 1.2}, {"design.safety_factor": 1.4}]},
        set=[{"design.safety_factor": 1.1}, {"design.safety_factor": 1.4}],
    ),
    *change(
        "life",
        "allowance",
        "confidence",
        given={"/allowance": {}},
        target_life_years=25.0,
        target_impact=-0.1,
    ),
    *change("life", "budget", given={"/budget": {}, "/draws": 64}, quantities=["del_1hz"]),
]
