"""What a layout or a file of site conditions offers, and the draft of [farm]."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from uq.io.raw import reading
from uq.starter.columns import dated, first_for
from uq.starter.draft import Draft
from uq.starter.farm.signals import numbers_named
from uq.starter.headings import ROLES
from uq.starter.look import Look
from uq.starter.paths import relative
from uq.starter.sources import recognise, write_format
from uq.starter.turbine_lists import SECTOR, name_column, positions_of

DIAMETER = r"(rotor ?)?(diameter|diam|durchmesser)|^(d|rd|rotor)( m)?$"
_OPTIONAL = {
    "rotor_diameter": (DIAMETER, 5, 1500),
    "hub_height": (ROLES["hub_height"].named[0], 5, 1000),
    "sector": (SECTOR, 0, 360),
    "share": (r"^(sector )?(share|frequency|probability)", 0, 1e9),
    "weibull_scale": (r"weibull (scale|a)|^a( m s)?$", 1, 35),
    "weibull_shape": (r"weibull (shape|k)|^k$", 0.5, 12),
    "mean_wind_speed": (
        r"(mean|average|avg|annual) (wind( speed)?|ws)|^wind speed|^v ?(ave|avg|mean)",
        2,
        15,
    ),
    "reference_intensity": (
        r"reference intensity|i ?ref|^ti( 15)?$|ambient (ti|turbulence)|^turbulence",
        0,
        60,
    ),
    "shear": (r"shear|^alpha$", -1, 1.5),
    "density": (r"density|rho", 0.6, 1.7),
}


@dataclass(frozen=True)
class Layout:
    """A table has a `look` and `columns`. A file of site conditions may read `included` files."""

    path: Path
    kind: str
    turbines: list[str]
    gives: set[str]  # any of wind, turbulence, shear, directions, rotor_diameter and cut_out
    look: Look | None = None
    columns: dict[str, str] = field(default_factory=dict)
    included: list[Path] = field(default_factory=list)


def layout_in_table(look: Look, known: Collection[str]) -> Layout:
    """`known` are the turbines of the SCADA."""
    with reading(look.path):
        names = name_column(look, known)
        assert names is not None
        places = {"turbine": names} | positions_of(look)
        for role, (pattern, low, high) in _OPTIONAL.items():
            if (at := numbers_named(look, pattern, low, high)) is not None and at not in places.values():
                places[role] = at
        if "weibull_scale" in places:
            places.pop("mean_wind_speed", None)
        if "sector" not in places:
            places.pop("share", None)
        if (at := first_for(look, "type")) is not None and look.labels(at).nunique() > 1:
            places["turbine_type"] = at
        columns = {role: look.name(at) for role, at in places.items()}
        if days := dated(look, "commissioned"):
            look.times(days)  # settles the order of day and month
            columns["commissioned"] = look.joined(days)
        turbines = list(look.labels(names).dropna().unique())
    offers = {"mean_wind_speed": "wind", "weibull_scale": "wind", "reference_intensity": "turbulence"}
    gives = {(offers | {"sector": "directions"}).get(role, role) for role in columns}
    return Layout(look.path, "Layout", turbines, gives, look, columns)


def write_layout(draft: Draft, layout: Layout | None, has_directions: bool, has_loads: bool) -> None:
    draft.table("[farm]", "Each turbine stands in the wakes of the others." if layout else "")
    if layout is None:
        draft.example(
            "No layout was given. With one, the report has a map and the wakes:", 'table = "layout.csv"'
        )
    elif layout.look is None:
        recognise(
            draft, f"{layout.kind} of {len(layout.turbines):,} turbines", [layout.path, *layout.included]
        )
        draft.key("file", relative(layout.path, draft.folder))
    else:
        recognise(draft, f"{layout.kind} of {len(layout.turbines):,} turbines", [layout.path])
        _write_table(draft, layout, layout.look)
    if layout and not has_directions and "directions" not in layout.gives:
        advice = "Give the time in each sector as direction_shares."
        draft.guess("Nothing gives the wind's direction, so it blows equally often from all sides.", advice)
    if has_loads:
        draft.guess("The wind speeds of all turbines share an error with a CoV of 2%.")
        draft.key("wind_factor", {"dist": "lognormal", "mean": 1, "cov": 0.02})
    else:
        draft.example(
            "To hold the turbulence against the turbines' IEC class, give it:", 'design_class = "IIA"'
        )


def _write_table(draft: Draft, layout: Layout, look: Look) -> None:
    draft.key("table", relative(layout.path, draft.folder))
    draft.guess(
        "The columns are chosen by their headings.", "`uq check` shows how each is read.", noted=False
    )
    draft.key("columns", layout.columns)
    metres = [role for role in ("east", "north", "rotor_diameter", "hub_height") if role in layout.columns]
    if bare := [role for role in metres if not look.unit(look.position(layout.columns[role]) or 0)]:
        draft.guess(f"The lengths in {look.path.name} are in metres.", noted=False)
        draft.key("units", dict.fromkeys(bare, "m"))
    write_format(draft, look)
    if "turbine_type" not in layout.columns and (at := first_for(look, "type")) is not None:
        draft.comment(f"All turbines have one {look.name(at)!r}, so columns.turbine_type is not needed.")
