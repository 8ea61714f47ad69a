"""The spinner anemometer's calibration: given, or fitted against a mast."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from uq.arrays import Floats, ratio
from uq.engine.run import Run
from uq.engine.tables import direction_column, in_table, load_table, speed_column
from uq.io.table import Column, Table
from uq.sections.anemometer import ANEMOMETER, CORRECTS_NOTHING, Anemometer
from uq.sections.turbine import TURBINE
from uq.wind.anemometer import Calibration, Induction, MastFit, fit_to_mast
from uq.wind.fit_quality import within_arc
from uq.wind.site_fit import consecutive_times

_REFITS = 300
_STRONG_INDUCTION_LEFT = 0.02


@dataclass(frozen=True, eq=False)
class AnemometerState:
    """The best calibration. In each draw, `factor` is the true one and `error` true wind over corrected."""

    calibration: Calibration
    factor: Floats
    error: Floats
    fit: MastFit | None = None

    def correct(self, wind_speed: ArrayLike) -> Floats:
        """The free wind speed for each reading."""
        return self.calibration.correct(wind_speed)


def check(run: Run, section: Anemometer) -> None:
    if section.table is not None:
        _read(run, section)
    _given_induction(section)


@ANEMOMETER.gives
def sample(run: Run, section: Anemometer) -> AnemometerState:
    factors = run.draw(section.calibration_factor or 1.0)
    factor = float(np.median(factors))
    if section.table is None:
        return AnemometerState(Calibration(factor, _given_induction(section)), factors, factors / factor)
    table, rng = _read(run, section), run.rng("anemometer.bootstrap", "site")
    records, start = _free_wind(run, section, table.frame), run.keys(TURBINE).cut_in
    held = factor if section.calibration_factor else None
    with in_table(table):
        fit = run.cached("spinner fit", (records, start, held, rng), lambda: _fit(records, start, held, rng))
    pick = run.rng("anemometer.draws", "site").integers(_REFITS, size=run.size)
    given = factors / factor
    return AnemometerState(fit.calibration, fit.factors[pick] * given, fit.errors[pick] * given, fit)


def report(run: Run, section: Anemometer, state: AnemometerState) -> None:
    calibration = state.calibration
    run.out.quantity("anemometer_factor", state.factor, "", "Calibration factor of the spinner anemometer")
    reading = np.linspace(0, run.keys(TURBINE).cut_out, 101) / calibration.factor
    run.out.table("anemometer_curve", _induction_table(calibration, reading, calibration.correct(reading)))
    if (curve := calibration.induction) is not None:
        for name, constant in zip("abcd", vars(curve).values(), strict=True):
            run.out.value(f"anemometer_induction:{name}", constant)
        run.out.value("anemometer_peak_induction", curve.peak)
    if state.fit is not None:
        _report_fit(run, state.fit)
    if not (run.has("scada") or run.has("site")) and state.fit is None:
        run.out.warn("section-without-effect", CORRECTS_NOTHING)


def _report_fit(run: Run, fit: MastFit) -> None:
    bins = _induction_table(fit.calibration, fit.reading, fit.mast)
    run.out.table("anemometer_bins", bins.assign(records=fit.counts.astype(int)))
    run.out.value("anemometer_scatter", fit.scatter)
    run.out.assume(
        "The spinner's induction curve starts at cut-in and is fitted to bin means. Its "
        f"uncertainty comes from {_REFITS} refits to resampled blocks of time; the mast is taken as exact."
    )
    left = 1 - fit.calibration.factor * fit.reading[-1] / fit.calibration.correct(fit.reading[-1])
    if left > _STRONG_INDUCTION_LEFT and run.keys(ANEMOMETER).calibration_factor is None:
        run.out.warn(
            "spinner-calibration-short",
            f"The calibration ends at {fit.mast[-1]:.0f} m/s, where the induction is still {left:.0%}, "
            "so it cannot tell the factor from the induction well. Add records of stronger wind.",
        )


def _given_induction(section: Anemometer) -> Induction | None:
    if section.induction is None:
        return None
    induction = Induction(*section.induction.model_dump().values())
    induction.check()
    return induction


def _read(run: Run, section: Anemometer) -> Table:
    named = section.columns
    assert named is not None
    columns = {"spinner": speed_column(named.spinner), "mast": speed_column(named.mast)}
    if named.time:
        columns["time"] = Column(named.time, "time")
    if named.direction:
        columns["direction"] = direction_column(named.direction)
    return load_table(run, section, columns, "anemometer", series=named.time is not None)


def _free_wind(run: Run, section: Anemometer, frame: pd.DataFrame) -> pd.DataFrame:
    records = frame if "time" in frame else frame.assign(time=consecutive_times(len(frame)))
    kept = (records["spinner"] > 0) & (records["mast"] > 0)
    if section.directions:
        kept &= within_arc(records["direction"].to_numpy(dtype=float), section.directions)
    if not kept.all():
        reason = "a zero speed" + (" or wind from outside the free arc" if section.directions else "")
        run.out.warn(
            "spinner-records-left-out",
            f"The spinner's calibration leaves out {(~kept).sum():,} records with {reason}.",
        )
    return records[kept]


def _fit(records: pd.DataFrame, start: float, factor: float | None, rng: np.random.Generator) -> MastFit:
    reading, mast = records["spinner"].to_numpy(), records["mast"].to_numpy()
    return fit_to_mast(reading, mast, records["time"].to_numpy(), start, factor, _REFITS, rng)


def _induction_table(calibration: Calibration, reading: Floats, free: Floats) -> pd.DataFrame:
    calibrated = calibration.factor * reading
    induction = 1 - ratio(calibrated, free, otherwise=1.0)
    return pd.DataFrame(
        {"reading": reading, "calibrated": calibrated, "free_wind": free, "induction": induction}
    )
