"""Entries for the keys of [crack]."""

from reach.bases import CRACK, CURVE, DETECTION
from reach.entry import change, columns, renamed

from studies import lognormal

_TWO_SLOPES = {"paris_c": lognormal(0.5, 5e-18), "paris_m": 5.1, "paris_c2": 6e-13, "paris_m2": 2.88}
_HIGH_STRESS = {"/crack.stress_range_mpa": lognormal(0.1, 50)}
_LATER = {"paris_c": lognormal(0.5, 9e-13), "paris_m": 3.0, "change_age_years": 5.0}
_FRACTURE = {
    "toughness": lognormal(0.2, 2500),
    "largest_stress_mpa": lognormal(0.1, 300),
    "yield_strength_mpa": 355.0,
    "tensile_strength_mpa": 500.0,
    "residual_stress_mpa": 100.0,
}
_TOE = {"weld_toe": {"thickness_mm": 30.0, "attachment_length_mm": 25.0}, "aspect_ratio": 0.5}
_TWO_CHANNELS = {
    "/crack": CRACK,
    "/loads.channels": [
        {"name": name, "column": "tower", "detail": {"curve": CURVE, "stress_concentration": factor}}
        for name, factor in (("tower", 1.2), ("door", 1.5))
    ],
}
_CLEAN = {"age_years": 10.0, "found": False, "detection": DETECTION}


def _detection(base, at):
    yield from change(base, at, "mean_mm")
    yield from change(base, at, "x0_mm b", given={f"/{at}": {"x0_mm": 1.2, "b": 0.9}})


def _law(at, given):
    yield from change("crack", at, given=given, paris_c=4e-13, paris_m=3.05, threshold=30.0)
    yield from change("crack", at, "paris_c2", given=given | _HIGH_STRESS | _TWO_SLOPES, paris_m2=2.95)


def _model(at, given):
    """The keys that the section and each weld have alike."""
    yield from _law(at, given | {"paris_c": CRACK["paris_c"]})
    yield from _law(f"{at}.later_law", given | {f"/{at}.later_law": _LATER})
    yield from change(
        "crack", f"{at}.later_law", "change_age_years", given=given | {f"/{at}.later_law": _LATER}
    )
    yield from change(
        "crack", f"{at}.fracture", " ".join(_FRACTURE), given=given | {f"/{at}.fracture": _FRACTURE}
    )
    yield from change(
        "crack",
        at,
        "geometry_factor",
        given=given,
        initial_depth_mm=0.2,
        critical_depth_mm=20.0,
        geometry_table=[[0.1, 1.2], [30, 0.9]],
    )
    yield from change(
        "crack",
        at,
        "aspect_ratio weld_toe.attachment_length_mm",
        given=given | _TOE,
        **{"weld_toe.thickness_mm": 40.0, "weld_toe.bending_share": 0.5},
    )


ENTRIES = [
    *_model("crack", {}),
    *_model("crack.welds.door", {"/crack.welds": [{"name": "door"}]}),
    *change("crack", "crack", "stress_range_mpa cycles_per_year", target_beta=2.0, target_basis="cumulative"),
    *change("inspected crack", "crack", miss_correlation=0.7),
    *change(
        "sized crack",
        "crack.methods.1",
        given={"/crack.stress_range_mpa": lognormal(0.1, 28), "/design.life_years": 30.0},
        sizing_error_mm=1.5,
    ),
    *change("channel detail", "crack", given=_TWO_CHANNELS, channel="tower"),
    *change(
        "channel detail",
        "crack.welds.1",
        given=_TWO_CHANNELS | {"/crack.welds": [{"name": "seam"}]},
        channel="door",
    ),
    *change(
        "channel detail",
        "crack.inspections.1",
        given=_TWO_CHANNELS | {"/crack.inspections": [_CLEAN]},
        channel="door",
    ),
    *change("channel detail", "loads.channels.door.detail.curve", given=_TWO_CHANNELS, welded=False),
    *change(
        "growth tests",
        "crack.growth_tests",
        "stress_range_mpa geometry_factor",
        cycles_unit=2.0,
        width_mm=50.0,
    ),
    *columns("growth tests", "crack.growth_tests", "cycles depth", specimen=renamed),
    *change("detail", "crack", given={"/crack": CRACK}, calibrate="geometry_factor"),
    *change(
        "two welds",
        "crack",
        "welds.flange.stress_ratio",
        shared=["paris_c"],
        **{"welds.2.name": "ring", "inspections.1.weld": "flange"},
    ),
    *change("inspected crack", "crack.inspections.1", "age_years found"),
    *change("sized crack", "crack.inspections.1", "depth_mm sizing_error_mm repaired"),
    *change(
        "farm life",
        "crack.inspections.1",
        given={
            "/loads.channels": [{"name": "tower", "unit": "MPa", "detail": {"curve": CURVE}}],
            "/crack": CRACK
            | {"inspections": [{"age_years": 10.0, "found": False, "detection": DETECTION, "turbine": "A"}]},
        },
        turbine="B",
    ),
    *_detection("inspected crack", "crack.inspections.1.detection"),
    *_detection("crack", "crack.methods.1.detection"),
    *change("crack", "crack.methods.1", name="visual"),
]
