"""Which answers each input must move, and which way. Every direction follows from the physics alone.

`reach.lives.answers` names the answers. `design_check` is the Miner sum at the planned end, `crack` and
`farm` are probabilities of failure by then, `allowance` keeps the verdict and `life_allowance` the target
life, `energy` and `cost` are those of a life, and `money` is the value of running on. An answer that a row
leaves out may go either way.
"""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from reach import data
from reach.bases import POWER_CURVE_LOW, SCADA, STATES
from reach.lives import LIVES, OWN_WINDS

from studies import lognormal

UP, DOWN, SAME = 1, -1, 0


def opposite(moves):
    return {answer: -way for answer, way in moves.items()}


def without(moves, *answers):
    return {answer: way for answer, way in moves.items() if answer not in answers}


LESS_RELIABLE = {"beta": DOWN, "farm": UP, "allowance": DOWN}
# A life that ends sooner yields less, and running on is worth less.
SHORTER_LIFE = LESS_RELIABLE | {"life_allowance": DOWN, "energy": DOWN, "money": DOWN}
WEAKER = SHORTER_LIFE | {"design_check": UP, "crack": SAME}  # the crack has its own law, and no S-N curve
MORE_DAMAGE = SHORTER_LIFE | {"design_check": UP, "crack": UP}
LESS_DAMAGE = opposite(MORE_DAMAGE)
# What the wind or the operation yields outweighs the few years that the changed damage costs or saves.
WINDIER = MORE_DAMAGE | {"energy": UP, "money": UP}
RUNS_LESS = LESS_DAMAGE | {"energy": DOWN, "money": DOWN}
NO_FATIGUE = dict.fromkeys(("beta", "design_check", "crack", "farm", "allowance", "life_allowance"), SAME)
UNMOVED = NO_FATIGUE | {"energy": SAME, "money": SAME}
ONLY_THE_CRACK = without(UNMOVED, "allowance") | {"crack": UP}

ALL = tuple(LIVES)
FARMS = tuple(name for name in ALL if name.endswith("farm"))
BINNED, RECORDS, RESPONSE = (
    tuple(name for name in ALL if name.startswith(kind)) for kind in ("binned", "records", "response")
)
MODELLED = BINNED + RESPONSE  # loads that follow both the wind and its turbulence
WAKED = ("binned farm", "response farm", "case table farm")
# The keys of the limit state act after the loads have been summed, so a few kinds of loads stand for all.
SOME = ("binned farm", "case table", "records", "response farm")
FEW = ("records farm", "binned")
WITH_STOPS = RECORDS + RESPONSE  # loads that know what a stop does


@dataclass(frozen=True)
class Row:
    """`keys` are the change, and `given` are keys of both runs."""

    name: str
    keys: dict[str, Any]
    moves: dict[str, int]
    lives: tuple[str, ...] = ALL
    given: dict[str, Any] = field(default_factory=dict)


def row(key, value, moves, lives=ALL, given=None):
    return Row(key, {key: value}, moves, lives, given or {})


def period(key, value, moves, lives=ALL, given=None, name=""):
    """A period that starts in the future."""
    start = {"name": "later", "from_age": 12.0}
    before = {"history.periods": [start | given]} if given else {}
    return Row(
        name or f"history.periods.{key}",
        {"history.periods": [start | (given or {}) | {key: value}]},
        moves,
        lives,
        before,
    )


def scenario(key, value, moves, lives=ALL, given=None, name=""):
    start = {"name": "other", "reference": True} | (given or {})
    return Row(
        name or f"scenarios.{key}",
        {"scenarios": [start | {key: value}]},
        moves,
        lives,
        {"scenarios": [start]} if given else {},
    )


def _operation(row_of, lives):
    regime = {"set_point_minutes": 1440.0, "curtailed_share": 0.25}
    yield row_of("downtime_share", 0.25, RUNS_LESS, lives)
    yield row_of("shares", {"operating": 0.55, "standstill": 0.45}, RUNS_LESS, SOME)
    yield row_of("regime", regime, RUNS_LESS, WITH_STOPS[1:3])
    yield row_of("stops_per_year", 4000.0, MORE_DAMAGE, WITH_STOPS[::3])
    yield row_of(
        "recorded_downtime_share",
        0.05,
        without(opposite(RUNS_LESS), "energy", "money"),
        ("records",),
        {"downtime_share": 0.25},
    )
    yield row_of("recorded_stops_per_year", 2000.0, LESS_DAMAGE, ("records",), {"stops_per_year": 4000.0})


_DETAIL, _CHANNEL = "loads.channels.tower.detail", "loads.channels.tower"
_HARDER = {"load_ratio": 1.15}
_DERATING = {"derated_power_kw": 1200.0, "del_ratios": [0.8], "sweep_thresholds": [], "sweep_wind_ranges": []}
_DERATED = {"derating": _DERATING}
_LATER_CURVE = {f"{_DETAIL}.later_curve": {"m": 3.0, "log_a": 11.8}, f"{_DETAIL}.change_age_years": 15.0}
_COUNTED_STOPS = {
    "loads.events": [{"name": "stop", "per_year": 500.0, "files": ["stops/u21.csv"]}]
}  # a DEL has one slope
_BY_DEL = {_DETAIL: None, "crack": None, f"{_CHANNEL}.design_del_1hz": 10.0}
_BY_FACTOR = {_DETAIL: None, "crack": None, "design.safety_factor": 1.5}
_WEATHER = {"availability.weather": {"table": data.weather(), "columns": {"wind_speed": "wind"}}}
_TYPES = {"availability.turbine_types": [{"name": "all", "count": 2, "start_age_years": 10.0}]}
_DOOR = {
    "name": "door",
    "column": "tower",
    "unit": "MPa",
    "detail": {"curve": {"m": 3.0, "log_a": 12.0, "scatter": 0.2}, "stress_concentration": 1.6},
}
_LEADER = {
    "load_response.bias_cov": 0.1,
    "load_response.measured": {
        "table": data.farm_records().query("turbine == 'A'"),
        "columns": STATES | {"turbine": "turbine"},
        "n_eq": 600.0,
    },
}

ROWS = [
    row("history.replacements", [{"age_years": 2.0}], without(LESS_DAMAGE, "money", "allowance"), SOME),
    # The wind
    row("site.mean_wind_speed", 9.0, WINDIER, MODELLED + RECORDS),
    row(
        "site.weibull_shape",
        1.6,
        without(MORE_DAMAGE, "energy", "money"),
        ("binned", "response farm"),
        {"site.mean_wind_speed": 7.0},
    ),
    row("site.reference_intensity", 0.15, MORE_DAMAGE, MODELLED),
    row(
        "site.turbulence_class",
        "A",
        MORE_DAMAGE,
        ("binned farm", "response"),
        {"site.reference_intensity": None, "site.turbulence_class": "B"},
    ),
    row("turbine.cut_out", 16.0, RUNS_LESS, MODELLED),
    row("turbine.power_curve", POWER_CURVE_LOW, NO_FATIGUE | {"energy": DOWN, "money": DOWN}, SOME),
    row("wakes.spacing_diameters", 5.0, MORE_DAMAGE, ("binned", "response")),
    row("turbine.thrust_curve", [[3, 0.95], [25, 0.9]], MORE_DAMAGE, WAKED),
    row("turbine.rotor_diameter", 120.0, MORE_DAMAGE, WAKED[:2]),
    row("farm.positions", {"A": [0, 0], "B": [200, 0]}, MORE_DAMAGE, WAKED[:2]),
    row("farm.direction_shares", [1, 9, 1, 9], MORE_DAMAGE, WAKED[:2]),  # along the row
    row("farm.wind_factor", 1.06, WINDIER, FARMS),
    row("farm.turbulence_factor", 1.08, MORE_DAMAGE, WAKED),
    row("farm.turbulence_distribution", "characteristic", MORE_DAMAGE, WAKED[:2]),
    row(
        "farm.table",
        OWN_WINDS.assign(mean_wind_speed=OWN_WINDS["mean_wind_speed"] + 0.5),
        WINDIER,
        FARMS,
        {"farm": {"table": OWN_WINDS}},
    ),
    row(
        "scada.table",
        data.farm_records().assign(sigma=1.08 * data.farm_records()["sigma"]),
        MORE_DAMAGE,
        WAKED[:2],
        {"scada": SCADA},
    ),
    # The loads
    row("loads.events.stop.per_year", 1500.0, MORE_DAMAGE),
    row("loads.events.stop.dels", {"tower": 160.0}, MORE_DAMAGE, FEW),
    row("loads.low_frequency_factor", 1.2, MORE_DAMAGE, RECORDS + RESPONSE),
    row("loads.n_eq", 750.0, MORE_DAMAGE, RECORDS),
    row("load_response.simulations.n_eq", 750.0, MORE_DAMAGE, RESPONSE),
    row("load_response.measured.n_eq", 750.0, MORE_DAMAGE, ("response farm",), _LEADER),
    row("loads.gate", 10.0, LESS_DAMAGE, ("binned farm", "case table"), {"loads.unit": "MPa"}),
    row(
        "loads.ultimate",
        600.0,
        without(MORE_DAMAGE, "crack"),
        ("binned farm", "case table"),
        {"loads.unit": "MPa"},
    ),  # a tensile mean
    Row(
        "loads.ultimate, for the crack",
        {"loads.ultimate": 600.0},
        {"crack": SAME},
        ("binned",),
        {"loads.unit": "MPa"},
    ),
    Row(
        "a second channel that governs",
        {
            "loads.channels": [LIVES["binned"]["loads"]["channels"][0], _DOOR],
            "loads.events.stop.dels.door": 120.0,
        },
        MORE_DAMAGE,
        ("binned",),
    ),
    # The strength
    row(f"{_DETAIL}.stress_concentration", 1.5, MORE_DAMAGE, SOME),
    row(
        f"{_DETAIL}.thickness_mm",
        35.0,
        without(WEAKER, "crack"),
        FEW,
        {f"{_DETAIL}.curve.thickness_exponent": 0.2, f"{_DETAIL}.thickness_mm": 25.0},
    ),
    row(f"{_DETAIL}.curve.log_a", 11.9, WEAKER, SOME),
    row(f"{_DETAIL}.curve.m", 3.05, without(WEAKER, "crack"), ("case table",), _COUNTED_STOPS),
    row(f"{_DETAIL}.curve.cut_off_cycles", 3e8, opposite(WEAKER), ("case table",), _COUNTED_STOPS),
    Row(f"{_DETAIL}.later_curve", _LATER_CURVE, MORE_DAMAGE, SOME),  # the protection ends, for a crack too
    row(f"{_DETAIL}.change_age_years", 20.0, opposite(without(WEAKER, "crack", "beta")), FEW, _LATER_CURVE),
    row(f"{_CHANNEL}.design_del_1hz", 9.5, without(WEAKER, "crack"), FEW, _BY_DEL),
    row(
        f"{_CHANNEL}.design_del_by_turbine",
        {"B": 9.0},
        without(WEAKER, "crack"),
        ("records farm", "response farm"),
        _BY_DEL,
    ),
    row("design.safety_factor", 1.4, SHORTER_LIFE, FEW, _BY_FACTOR),
    row(
        "design.life_years", 17.0, without(WEAKER, "crack"), FEW, _BY_DEL
    ),  # the same DEL is endured for less long
    row(
        "design.iec_class",
        "IIB",
        without(WEAKER, "crack"),
        ("binned", "response farm"),
        _BY_FACTOR | {"design.iec_class": "IIA", "design.safety_factor": 1.4},
    ),
    # The limit state. The design check is nominal, so it knows none of these.
    row("reliability.load_factor", lognormal(0.35, 1.08), SHORTER_LIFE | {"crack": UP}, SOME),
    row("reliability.load_factors", {"stress": lognormal(0.02, 1.08)}, SHORTER_LIFE | {"crack": UP}, FEW),
    row("reliability.miner_sum", lognormal(0.3, 0.8), WEAKER | {"design_check": SAME}, FEW),
    row(f"{_CHANNEL}.reliability.load_factor", lognormal(0.35, 1.08), SHORTER_LIFE | {"crack": UP}, FEW),
    row("reliability.curve_deviations", 1.5, WEAKER | {"design_check": SAME}, FEW),
    row("reliability.target_beta", 2.25, UNMOVED | {"allowance": DOWN}, FEW),
    row(
        "margins.material_factor",
        1.1,
        UNMOVED | {"design_check": UP, "allowance": DOWN},
        SOME,
        {"margins": {}},
    ),
    row(
        "margins.channels",
        [{"name": "tower", "load_factor": 1.1}],
        UNMOVED | {"design_check": UP, "allowance": DOWN},
        FEW,
        {"margins": {}},
    ),
    row("margins.design_fatigue_factor", 1.5, UNMOVED | {"allowance": DOWN}, FEW, {"margins": {}}),
    row(
        "margins.turbulence",
        "characteristic",
        UNMOVED | {"design_check": UP, "allowance": DOWN},
        ("binned", "binned farm", "response farm"),
        {"margins": {}},
    ),
    row(
        "farm_life.own_shares",
        {"load_factor": 1.0},
        UNMOVED | {"farm": UP},
        ("records farm", "response farm"),
    ),
    row("crack.initial_depth_mm", lognormal(0.5, 0.5), ONLY_THE_CRACK, FEW),
    row("crack.geometry_factor", 1.1, ONLY_THE_CRACK, FEW),
    Row(
        "crack.target_beta, for the allowance",
        {"crack.target_beta": 2.4},
        {"allowance": DOWN},
        ("records",),
        {"crack.geometry_factor": 0.9},
    ),
    # Age. What has been survived can no longer fail, and fewer years are left to earn in or to add stops to.
    row(
        "life_extension.age_years",
        14.0,
        {
            "beta": SAME,
            "design_check": SAME,
            "crack": DOWN,
            "farm": DOWN,
            "life_allowance": UP,
            "money": DOWN,
        },
        SOME,
    ),
    row(
        "life_extension.end_age_years",
        28.0,
        {
            "design_check": UP,
            "crack": UP,
            "farm": UP,
            "life_allowance": SAME,
            "energy": UP,
            "cost": UP,
            "money": UP,
        },
        SOME,
    ),
    Row(
        "availability.start_age_years, by type",
        _TYPES | {"availability.start_age_years": None},
        NO_FATIGUE | {"money": SAME},
        ("records",),
        {"availability.start_age_years": 10.0, "availability.years": 15.0, "life_extension.age_years": 10.0},
    ),
    # Operation
    *_operation(period, SOME),
    period(
        "shares",
        {"operating": 0.55, "standstill": 0.45},
        {"farm_energy": DOWN},
        ("records",),
        name="history.periods.shares, for the O&M energy",
    ),
    period("load_ratio", 1.15, MORE_DAMAGE),
    period("events", {"stop": 2500.0}, MORE_DAMAGE, SOME),
    period("from_age", 18.0, without(LESS_DAMAGE, "beta"), SOME, _HARDER),
    period("turbines", ["A"], {"farm": DOWN}, FARMS, _HARDER),
    Row(
        "history.periods, in the past",
        {
            "history.periods": [
                {"name": "rough", "from_age": 1.0, "load_ratio": 1.4},
                {"name": "calm", "from_age": 2.5},
            ]
        },
        without(MORE_DAMAGE, "money", "allowance"),
        SOME,
    ),
    row(
        "history.commissioned",
        date(2005, 1, 1),
        without(LESS_DAMAGE, "beta"),
        ("binned",),
        {
            "history": {
                "commissioned": date(2011, 1, 1),
                "periods": [_HARDER | {"name": "later", "from_date": date(2023, 1, 1)}],
            }
        },
    ),
    *_operation(scenario, SOME),
    scenario(
        "set", {"loads.events.stop.per_year": 2500.0}, MORE_DAMAGE, SOME, name="scenarios.set, of events"
    ),
    scenario(
        "set",
        {"site.reference_intensity": 0.16},
        MORE_DAMAGE,
        MODELLED[1:3],
        name="scenarios.set, of turbulence",
    ),
    scenario("set", {f"{_DETAIL}.curve.log_a": 11.9}, WEAKER, FEW, name="scenarios.set, of strength"),
    row("derating", _DERATING, RUNS_LESS, ("binned", "records farm", "response farm")),
    row("derating.del_ratios", [0.95], MORE_DAMAGE, FEW, _DERATED),
    row("derating.derated_power_kw", 900.0, NO_FATIGUE | {"energy": DOWN, "money": DOWN}, FEW, _DERATED),
    row("derating.turbulence_threshold", 0.17, opposite(RUNS_LESS), MODELLED[1:3], _DERATED),
    row("derating.wind_range", [14, 25], opposite(RUNS_LESS), FEW, _DERATED),
    row("derating.max_time_share", 0.2, opposite(RUNS_LESS), FEW, _DERATED),
    Row(
        "history.periods.derating",
        {"history.periods": [{"name": "later", "from_age": 18.0, "derating": True}]},
        without(opposite(RUNS_LESS), "beta"),
        FEW,
        _DERATED,
    ),
    # O&M and money
    row(
        "availability.failure_rate_factor", 3.0, NO_FATIGUE | {"energy": DOWN, "money": DOWN, "cost": UP}, FEW
    ),
    row("availability.price_per_kwh", 0.1, UNMOVED | {"money": UP, "cost": SAME}, FEW[:1]),
    row("running_on.failure_cost", 1e6, UNMOVED | {"money": DOWN}, FEW[:1]),
    Row(
        "site.mean_wind_speed, with a weather table",
        {"site.mean_wind_speed": 9.0},
        WINDIER | {"farm_energy": UP},
        ("binned",),
        _WEATHER,
    ),
]
