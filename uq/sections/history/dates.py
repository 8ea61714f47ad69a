"""Holds the ages of a study against the dates of its records and its turbines, and says how they are read."""

import numpy as np

from uq.constants import DAYS_PER_YEAR
from uq.engine.run import Run
from uq.errors import InputError
from uq.life.dated import held_ratios, own_part, periods_lived
from uq.life.operation import Operation
from uq.life.timeline import periods_by_start
from uq.sampling.time_blocks import date_of, days_of
from uq.sections.farm import FARM
from uq.sections.loads.state import LoadState
from uq.sections.scada import SCADA

_ROUNDING_YEARS = 1.0  # an age is often given in whole years
_NOTABLE_SHARE = 0.05  # of the records
_MOST_TOLD = 3


def first_ages_of(run: Run) -> dict[str, float]:
    """Return the farm's age on the first day of each turbine that its list gives one."""
    farm, now = run.output_if_any(FARM), run.timeline.age_years
    ages = farm.first_ages(run.timeline) if farm else {}
    for name, age in ages.items():
        if age < -_ROUNDING_YEARS / 4:
            cause = f"turbine {name} was commissioned {-age:.1f} years before history.commissioned"
            raise InputError(
                cause,
                "Give the day of the first turbine there, and count every age from it.",
                at="history.commissioned",
            )
        if now is not None and age > now:
            cause = f"the farm is said to be {now:g} years old, but turbine {name} came at age {age:.1f}"
            raise InputError(
                cause, "Count the age from the first turbine's day.", at="life_extension.age_years"
            )
    return {name: age for name, age in ages.items() if age > 0}


def require_one_age(run: Run, loads: LoadState) -> None:
    """Refuse records that were made when the turbines were older than they are said to be now."""
    age, zero, scada = run.timeline.age_years, loads.timeline._day_zero, run.output_if_any(SCADA)
    ends = [one.rows.time.max() for one in loads.turbines if one.rows.time is not None]
    ends += [own.last for own in scada.turbines.values()] if scada else []
    if age is None or zero is None or not ends:
        return
    if (reached := (float(days_of(max(ends))) - zero) / DAYS_PER_YEAR) > age + _ROUNDING_YEARS:
        first = "history.commissioned" if run.timeline._day_zero is not None else "the first was commissioned"
        raise InputError(
            f"the turbines are said to be {age:g} years old, "
            f"but their records run until {np.datetime64(max(ends), 'D')}, {reached:.1f} years after {first}",
            "Correct the age or the date.",
            at="life_extension.age_years",
        )


def describe_dates(run: Run, loads: LoadState) -> None:
    """Say which periods the records are taken to hold, and where that cannot be known or undone."""
    timeline, held, unknown, undated = loads.timeline, dict[str, None](), dict[str, None](), dict[str, None]()
    recorded = [one.recorded for one in loads.turbines if one.recorded]
    for records in recorded if timeline.now or timeline._day_zero is not None else ():
        for share, period in periods_lived(timeline, records):
            own = own_part(timeline, period._operation) if records.shows_states else Operation()
            ratios = held_ratios(timeline, period, records.turbine) if records.holds_loads else []
            if share > _NOTABLE_SHARE and (
                own != Operation() or ratios or (period._derated and records.shows_states)
            ):
                (undated if timeline._day_zero is None else held)[period.name] = None
                if own.shares and len({0.0, *periods_by_start(timeline, records.turbine)}) > 1:
                    unknown[period.name] = None
    if recorded and timeline.now:
        when = "at their dates" if timeline._day_zero is not None else "as if they ended now"
        run.out.assume(
            f"The recorded years count as they happened, {when}. Other years have the long-term wind, the "
            "usual availability of the records, and the operation of their own period."
        )
    if held:
        run.out.assume(
            f"The records were made in the period {_listed(held)}, so they hold its operation already. As "
            "far as they show it, it is taken out of them for the other periods."
        )
    if unknown and timeline._day_zero is not None:
        run.out.warn(
            "records-within-period",
            f"The records were made in the period {_listed(unknown)}, whose shares do not say how the "
            "turbines ran before. Periods without shares of their own are taken to be like the records. "
            "Give them theirs.",
        )
    if undated:
        run.out.warn(
            "records-undated",
            f"If the records are recent, they were made in the period {_listed(undated)} and show it "
            "already. Without history.commissioned they have no age, so the period is applied on top of "
            "them, and they stand for the years before it. Give history.commissioned.",
        )
    episodes = [
        f"{turbine.name}, " * bool(turbine.name) + f"{kind} from {date_of(start)} to {date_of(end - 1)}"
        for turbine in loads.turbines
        if turbine.episodes and turbine.rows.lent_by is None
        for kind, start, end in turbine.episodes.found
    ]
    if episodes:
        more = f"; and {len(episodes) - _MOST_TOLD:,} more" * (len(episodes) > _MOST_TOLD)
        run.out.warn(
            "load-record-episodes",
            f"In the load records this counts once, and is not taken to recur in other years: "
            f"{'; '.join(episodes[:_MOST_TOLD])}{more}. To have it recur, give a period its downtime_share "
            "or shares.",
        )


def _listed(names: dict[str, None]) -> str:
    return " and ".join(map(repr, names))
