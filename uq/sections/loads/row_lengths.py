"""How many cycles each DEL of a table stands for, and how long its row lasts."""

import numpy as np

from uq.arrays import Floats
from uq.engine.run import Run
from uq.errors import InputError
from uq.io.table import Table
from uq.sections.loads.schema import Loads

_TEN_MINUTES = 600.0
_RUN_SECONDS = (5.0, 20_000.0)  # an n_eq outside these is no length of a simulation


def equivalent_cycles(table: Table, loads: Loads) -> Floats:
    """A table that `uq del` wrote says its own n_eq, and the study must not contradict it."""
    stated = _stated(table, "n_eq")
    if stated is None and loads.n_eq is None:
        remedy = "Give the number of cycles that the table's DELs were computed with, such as 600 or 1e7."
        raise InputError("this is required but missing", remedy, at="loads.n_eq")
    if stated is None:
        return np.full(len(table.frame), loads.n_eq)
    if loads.n_eq is not None and (other := ~np.isclose(loads.n_eq, stated, rtol=1e-3)).any():
        cause = f"{table.label} holds DELs for n_eq = {stated[other][0]:g}, but the study says {loads.n_eq:g}"
        raise InputError(cause, "Correct the study, or count the cycles again.", at="loads.n_eq")
    return stated


def row_seconds(run: Run, loads: Loads, table: Table, n_eq: Floats) -> Floats:
    given, stated = loads.record_seconds, _stated(table, "seconds")
    if given and stated is not None and not np.allclose(given, stated, rtol=0.02):
        run.out.warn(
            "row-length-assumed",
            f"{table.label} says that its rows last {_span(stated)}, but record_seconds = {given:g} wins.",
        )
    seconds = np.full(len(n_eq), given) if given else stated
    if not loads.is_simulated:
        usual = _of_records(
            run, table, float(np.median(n_eq)), None if seconds is None else float(np.median(seconds))
        )
        return np.full(len(n_eq), usual) if seconds is None else seconds
    return _of_simulations(run, table, n_eq) if seconds is None else seconds


def _stated(table: Table, name: str) -> Floats | None:
    values = table.by_row.get(name)
    if values is None or np.isnan(values).all():
        return None
    if not (usable := (values > 0) & np.isfinite(values)).all():
        cause = table.row_numbers.in_files(f"row {table.frame.index[usable.argmin()]} has no usable {name}")
        raise InputError(cause, "Fill it in, or take the column out and give it in the study.", table.label)
    return values


def _of_records(run: Run, table: Table, n_eq: float, known: float | None) -> float:
    step = table.step_seconds
    seconds = known or (n_eq if step == n_eq else _TEN_MINUTES)
    if step is None or abs(step - seconds) < 0.02 * seconds:
        return seconds
    if step < seconds or (known is None and n_eq != _TEN_MINUTES):
        cause = f"the records are {step:g} s apart, but are taken to last {seconds:g} s"
        raise InputError(cause, "Say how long each record lasts.", at="loads.record_seconds")
    run.out.warn(
        "row-length-assumed",
        f"The records are {step:g} s apart; each is taken to last {seconds:g} s (record_seconds).",
    )
    return seconds


def _of_simulations(run: Run, table: Table, n_eq: Floats) -> Floats:
    """Nothing states their length. Unless it is told otherwise, `uq del` counts one cycle for each second."""
    ten_minutes = np.full(len(n_eq), _TEN_MINUTES)
    if np.allclose(n_eq, _TEN_MINUTES, rtol=1e-3):
        return ten_minutes
    may_be_seconds = _RUN_SECONDS[0] <= n_eq.min() and n_eq.max() <= _RUN_SECONDS[1]
    is_chosen = np.ptp(n_eq) == 0 and np.log10(n_eq[0]).is_integer()  # such as 1000
    text = f"{table.label} does not say how long its simulations last"
    if "n_eq" in table.by_row and may_be_seconds and not is_chosen:
        run.out.warn(
            "row-length-assumed",
            f"{text}. Each is taken to last its n_eq, {_span(n_eq)}; if not, give loads.record_seconds.",
        )
        return n_eq
    run.out.warn(
        "run-length-doubtful" if may_be_seconds else "row-length-assumed",
        f"{text}. Each is taken to last 600 s, though n_eq is {n_eq[0]:g}; if not, "
        "give loads.record_seconds.",
    )
    return ten_minutes


def _span(seconds: Floats) -> str:
    return " to ".join(dict.fromkeys(f"{end:.4g}" for end in (seconds.min(), seconds.max()))) + " s"
