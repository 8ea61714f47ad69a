"""Records of wind that are shorter or longer than the ten minutes over which turbulence is defined."""

from dataclasses import replace

from uq.engine.run import Run
from uq.errors import InputError
from uq.io.table import Table
from uq.io.timeline import duration
from uq.wind import pooling


def in_ten_minutes(run: Run, table: Table) -> Table:
    """Short records with a deviation, pooled to one record for each ten minutes."""
    if not (step := _step_to_pool(run, table)):
        return table
    frame = run.cached(
        "ten-minute records", (table.frame, step), lambda: pooling.to_ten_minutes(table.frame, step)
    )
    if frame.empty:
        cause = f"its records of {duration(step)} fill no ten minutes, over which turbulence is defined"
        raise InputError(cause, "Give ten-minute records, or leave wind_std out.", table.label)
    run.out.warn(
        "records-pooled",
        f"{table.label}: {len(table.frame):,} records of {duration(step)} are pooled to "
        f"{len(frame):,} of ten minutes, "
        "over which turbulence is defined. "
        f"Periods with under {pooling.LEAST_COVERAGE:.0%} of theirs are left out.",
    )
    return replace(table, frame=frame, step_seconds=pooling.TEN_MINUTES)


def with_ten_minute_deviation(run: Run, table: Table) -> Table:
    if not (step := step_of_deviation(run, table)):
        return table
    return replace(table, frame=table.frame.assign(wind_std=pooling.ten_minute_deviation(table.frame, step)))


def step_of_deviation(run: Run, table: Table) -> float | None:
    """Return the step of short records, each of which is to take the deviation of their ten minutes."""
    if not (step := _step_to_pool(run, table)):
        return None
    run.out.warn(
        "deviation-of-ten-minutes",
        f"{table.label}: each record of {duration(step)} takes the wind's deviation over its ten "
        "minutes, over which "
        f"turbulence is defined. In a period with under {pooling.LEAST_COVERAGE:.0%} of its records "
        "it is missing.",
    )
    return step


def _step_to_pool(run: Run, table: Table) -> float | None:
    step = table.step_seconds
    if step is None or "wind_std" not in table.frame:
        return None
    if step > 1.5 * pooling.TEN_MINUTES:
        run.out.warn(
            "deviation-too-long",
            f"{table.label}: the records are {duration(step)} apart. "
            "If the wind's deviation spans that time, "
            "it overstates turbulence, which is defined over ten minutes.",
        )
    if pooling.is_short(step) and "wind_speed" not in table.frame:
        run.out.warn(
            "deviation-too-short",
            f"{table.label}: the deviation over {duration(step)} understates turbulence. "
            "Name wind_speed too, so that it can be pooled to ten minutes.",
        )
        return None
    return step if pooling.is_short(step) else None
