"""A site fitted to a table of records."""

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.engine.tables import direction_column, in_table, load_table, speed_column
from uq.engine.turbulence import in_ten_minutes
from uq.errors import InputError
from uq.io.table import Column, Table
from uq.sampling.years import share_of_variance
from uq.sections.anemometer import ANEMOMETER
from uq.sections.design import years_of_life
from uq.sections.site.given import compact_draws, given_turbulence
from uq.sections.site.heights import check_heights
from uq.sections.site.schema import Site
from uq.sections.site.state import Measured, SiteDraws
from uq.sections.turbine import TURBINE
from uq.wind.fit_quality import sector_labels, within_arc
from uq.wind.site_fit import SiteFit, fit_site

_STREAM = "site.bootstrap"
_FEWEST_SHEAR_PAIRS = 144
_MOST_SHEAR = 1.0


def read_records(run: Run, site: Site) -> Table:
    named = site.columns
    assert named is not None
    columns = {"wind_speed": speed_column(named.wind_speed)}
    if named.time:
        columns["time"] = Column(named.time, "time")
    if named.turbine:
        columns["turbine"] = Column(named.turbine, "text")
    if named.direction:
        columns["direction"] = direction_column(named.direction)
    for role in ("wind_std", "second_wind_speed"):
        if name := getattr(named, role):
            columns[role] = speed_column(name, required=False)
    table = load_table(run, site, columns, "site", series=named.time is not None)
    check_heights(run, site, table)
    return in_ten_minutes(run, table)


def fitted_site(run: Run, site: Site) -> SiteDraws:
    table = read_records(run, site)
    with in_table(table):
        records, sectors = _prepared(run, site, table.frame)
        options = (site.turbulence_distribution or "lognormal", site.calm_threshold, site.block_days)
        fit = run.cached("site fit", (records, options), lambda: _fit(site, records))
        rng = run.rng(_STREAM, "site")
        drawn = run.cached("site bootstrap", (fit, run.size, rng), lambda: fit.replicates(run.size, rng))
        exponent = _shear_exponent(run, site, records, fit)
    of_scale, of_shape = _other_years(run, fit)
    shear = _shear_factor(run, site, exponent)
    level = run.draw(site.long_term_factor or 1.0) * (run.output(ANEMOMETER).error if site.spinner else 1.0)
    return SiteDraws(
        scale=drawn.scale * of_scale * shear * level,
        shape=drawn.shape * of_shape,
        calm_share=drawn.calm_share,
        turbulence=drawn.turbulence.at_faster_wind(shear)
        if drawn.turbulence
        else given_turbulence(run, site),
        rose=_rose(records, sectors),
        measured=Measured(records, fit, sectors, exponent, shear),
    )


def _other_years(run: Run, fit: SiteFit) -> Floats:
    """Factors on the scale and the shape, as (2, draws)."""
    covariance = run.cached("site years", fit, fit.between_years)
    if covariance is None or fit.years is None:
        return np.ones((2, 1))
    covariance = covariance * share_of_variance(fit.years.recorded, years_of_life(run))
    rng = run.rng("site.years", "year to year")
    return np.exp(rng.multivariate_normal(np.zeros(2), covariance, run.size, method="eigh").T)


def _prepared(run: Run, site: Site, frame: pd.DataFrame) -> tuple[pd.DataFrame, int]:
    """The records to fit, and the number of their sectors: 0 without directions."""
    records = frame.drop(columns="turbine", errors="ignore")
    if site.spinner:
        anemometer = run.output(ANEMOMETER)
        records["wind_speed"] = anemometer.correct(records["wind_speed"].to_numpy())
        if "wind_std" in records:
            records["wind_std"] *= anemometer.calibration.factor
    if "direction" not in records:
        return records, 0
    direction = records["direction"].to_numpy(dtype=float)
    if not np.isfinite(direction).any():
        raise InputError("no record has a direction", "Check the column.", at="site.columns.direction")
    labels, sectors = sector_labels(direction, site.sectors)
    # A vane points anywhere in a calm.
    records["sector"] = np.where(records["wind_speed"] > site.calm_threshold, labels, -1)
    if site.directions is not None:
        kept = within_arc(direction, site.directions)
        run.out.warn(
            "site-records-left-out",
            f"The site is fitted to the {kept.sum():,} of {len(kept):,} records ({kept.mean():.1%}) "
            f"with wind from {site.directions[0]:g} to {site.directions[1]:g} degrees, "
            "as if it always came from there.",
        )
        records = records[kept]
    return records, sectors


def _fit(site: Site, records: pd.DataFrame) -> SiteFit:
    return fit_site(
        records["wind_speed"],
        records.get("wind_std"),
        time=records.get("time"),
        turbulence_distribution=site.turbulence_distribution or "lognormal",
        calm_threshold=site.calm_threshold,
        block_days=site.block_days,
    )


def _rose(records: pd.DataFrame, sectors: int) -> Floats | None:
    if not sectors or records["sector"].max() < 0:
        return None
    counts = np.bincount(records["sector"] + 1, minlength=sectors + 1)[1:]
    return counts / counts.sum()


def _shear_exponent(run: Run, site: Site, records: pd.DataFrame, fit: SiteFit) -> Floats | None:
    """A fitted exponent is resampled with the same blocks as the wind, so that the two stay paired."""
    if site.second_height is None or site.measurement_height is None:
        return None if site.shear_exponent is None else compact_draws(run, site.shear_exponent)
    pairs = records[["wind_speed", "second_wind_speed"]].to_numpy(dtype=float)
    both = (pairs > site.calm_threshold).all(axis=1)
    blocks = fit.resampling.blocks
    sums = np.hstack([blocks.sums(np.where(both, speeds, 0.0)) for speeds in pairs.T])
    first, second = blocks.resample(sums, run.size, run.rng(_STREAM, "site")).T
    if both.sum() < _FEWEST_SHEAR_PAIRS or first.min() == 0:
        cause = f"{both.sum():,} records have wind at both heights, too few to fit the shear"
        raise InputError(cause, "Give both heights over most of the period, or give shear_exponent.")
    if not both.all():
        run.out.warn(
            "site-records-left-out",
            f"The shear leaves out {(~both).sum():,} records that lack wind at one of the heights.",
        )
    return np.log(second / first) / np.log(site.second_height / site.measurement_height)


def _shear_factor(run: Run, site: Site, exponent: Floats | None) -> Floats:
    hub_height = run.keys(TURBINE).hub_height
    if exponent is None or hub_height is None or site.measurement_height is None:
        return np.ones(1)
    if abs(np.median(exponent)) > _MOST_SHEAR:
        cause = f"a shear exponent of {np.median(exponent):.2g} describes no atmosphere"
        raise InputError(cause, "Check the heights and units; it is usually 0.05 to 0.4.", at="[site]")
    return (hub_height / site.measurement_height) ** exponent
