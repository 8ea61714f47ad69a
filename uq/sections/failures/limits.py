"""The limits of the method that bear on this record."""

from uq.engine.run import Run
from uq.sections.failures import FAILURES
from uq.sections.failures.state import FleetFit

_FEW_DOWNTIMES = 30


def state(run: Run, fit: FleetFit) -> None:
    record, section = fit.inputs.record, run.keys(FAILURES)
    run.out.assume(
        "Failure rates are per calendar year, standstill included, and cover only the subassemblies in the "
        "record. Subassemblies and years are taken as independent: a storm that hits many, "
        "or one turbine that keeps failing, makes the true intervals of totals wider."
    )
    watched = record.spans["end"].max() - record.spans["start"].min()
    if record.has_ages and section.forecast_years > 2 * watched:
        run.out.warn(
            "long-forecast",
            f"The forecast looks {section.forecast_years} years ahead from a record of {watched:.2g}. "
            "A power law cannot both fall and rise, so it shows no wear that has not yet begun.",
        )
    if record.has_downtime and (timed := record.downtimes["failures"].sum()) < _FEW_DOWNTIMES:
        run.out.assume(
            f"Only {timed:.0f} failures have a downtime. Its intervals are too narrow if rare, "
            "very long stops have not yet occurred."
        )
