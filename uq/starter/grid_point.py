"""Chooses the point and the level of a gridded file, where the user has not."""

from dataclasses import replace

import numpy as np

from uq.io.channels import folded
from uq.io.raw import reading
from uq.io.words import says, words_of
from uq.starter.columns import HIGHEST_HUB
from uq.starter.headings import columns_for
from uq.starter.look import Look
from uq.starter.turbine_lists import positions_of

_AXES = {"latitude": r"x?lat|latitude", "longitude": r"x?long?|longitude"}


def _axis_of(name: str) -> str | None:
    return next((axis for axis, pattern in _AXES.items() if says(words_of(name), pattern)), None)


def at_the_farm(look: Look, layout: Look) -> Look:
    """Return a look at the point nearest to the middle of the layout, if the point was only guessed."""
    places = positions_of(layout)
    if "only_rows" not in look.guessed or "latitude" not in places:
        return look
    middle = {axis: (f"{np.nanmedian(layout.values(at)):.4f}",) for axis, at in places.items()}
    rows = tuple((name, middle.get(_axis_of(name) or "", own)) for name, own in look.options.rows)
    with reading(look.path):
        return Look.at(look.path, replace(look.options, rows=rows)) if rows != look.options.rows else look


def at_one_point(look: Look) -> Look:
    """Return a look at the middle of the grid, at the level that is likeliest to be a hub's."""
    from uq.io.netcdf import other_dimensions

    winds = columns_for("wind_speed", look.words) or [
        at for at, own in enumerate(look.words) if says(own, "u|eastward")
    ]
    given = {folded(name) for name, _ in look.options.rows}
    axes = other_dimensions(look.path, look.names[winds[0]]) if winds else {}
    chosen, spans = {}, []
    for name, values in axes.items():
        if folded(name) in given or values.dtype.kind not in "fiu":
            continue
        if _axis_of(name):
            chosen[name] = values[tuple(size // 2 for size in values.shape)]
        elif says(words_of(name), r"height\w*|z"):
            chosen[name] = values[values <= max(HIGHEST_HUB, values.min())].max()
        else:
            continue
        spans.append(f"{name} {chosen[name]:g} (of {np.nanmin(values):g} to {np.nanmax(values):g})")
    if not chosen:
        return look
    rows = tuple((name, (f"{value:.7g}",)) for name, value in chosen.items())
    found = Look.at(look.path, replace(look.options, rows=look.options.rows + rows))
    found.guessed["only_rows"] = f"The site lies at {' and '.join(spans)} in the grid of {look.path.name}."
    return found
