"""A synthetic load response, for SCADA that comes without any loads."""

from uq.engine.library import data_folder
from uq.starter.channels import write_channels
from uq.starter.draft import Draft
from uq.starter.load_names import Load

_TABLE = "synthetic-simulations.csv.gz"
_SLOPES = {"tower": 4.0, "blade": 10.0, "shaft": 6.0}  # as in the study that the table is of


def write_stand_in(draft: Draft, has_shear: bool) -> None:
    draft.copies[_TABLE] = data_folder("studies") / "farm-life" / _TABLE
    draft.synthetic = "The loads are a stand-in. Remove this once [load_response] reads your own."
    draft.table("[load_response.simulations]")
    draft.placeholder(
        f"No simulations or DELs were given, so the load response is synthetic: {_TABLE} describes no real "
        "turbine, and neither does any load, life or verdict of this study.",
        "Give a table of your own runs here, or add it to `uq new --from`.",
    )
    draft.key("table", _TABLE)
    shear = {"shear": "shear"} if has_shear else {}
    draft.key("columns", {"wind_speed": "wind", "wind_std": "sigma"} | shear | {"state": "state"})
    draft.key("n_eq", 600)
    draft.lines.append("")
    slopes = ", ".join(f"m = {slope:g} for the {name}" for name, slope in _SLOPES.items())
    draft.placeholder(f"The components and their S-N slopes are those of the synthetic table: {slopes}.")
    loads = [Load(at, name, name, "", slope, True) for at, (name, slope) in enumerate(_SLOPES.items())]
    write_channels(draft, loads)
