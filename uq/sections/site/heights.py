"""Holds the heights of a study against those that the headings state, and against the winds."""

from uq.engine.run import Run
from uq.io.table import Table
from uq.io.words import height_in
from uq.sections.site.schema import Site
from uq.sections.turbine import TURBINE
from uq.wind.column_faults import profile_fault

_SAME_HEIGHT = 0.1  # with a usual shear, that is 1.4% of the wind


def check_heights(run: Run, site: Site, table: Table) -> None:
    assert site.columns is not None
    first = "site.measurement_height" if site.measurement_height else "turbine.hub_height"
    taken = [
        (site.columns.wind_speed, first, site.measurement_height or run.keys(TURBINE).hub_height),
        (site.columns.second_wind_speed, "site.second_height", site.second_height),
    ]
    for name, key, height in taken:
        stated = height_in(name or "", needs_unit=True)
        if stated and height and abs(stated - height) > _SAME_HEIGHT * height:
            run.out.warn(
                "column-doubtful",
                f"{name!r} in {table.label} is headed as {stated:g} m, "
                f"but is taken at the {height:g} m of {key}. "
                "Give the heights of the records in [site], with a shear_exponent or a second height.",
            )
    if site.measurement_height and site.second_height:
        roles = ["wind_speed", "second_wind_speed"][
            :: 1 if site.measurement_height > site.second_height else -1
        ]
        if fault := profile_fault(*(table.frame[role].to_numpy(float) for role in roles)):
            run.out.warn(
                "column-doubtful",
                f"{getattr(site.columns, roles[0])!r} in {table.label} {fault}. "
                "Check that the heights are not swapped.",
            )
