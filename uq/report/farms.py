"""What the pages of a farm's report agree on."""

from uq.results.result import Result


def is_one_table(result: Result) -> bool:
    """Whether the farm's own chapter lists every component, so that no other need to."""
    table = result.tables.get("farm_life")
    return table is not None and "remaining_years" in table and table["turbine"].nunique() > 1
