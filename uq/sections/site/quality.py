"""How well a fitted site matches its records, and what the records lack."""

import numpy as np
import pandas as pd

from uq.constants import DAYS_PER_YEAR
from uq.engine.keys import Varying
from uq.engine.run import Run
from uq.sampling.years import FEWEST_YEARS
from uq.sections.anemometer import ANEMOMETER
from uq.sections.site.schema import Site
from uq.sections.site.state import Measured
from uq.sections.turbine import TURBINE
from uq.wind import fit_quality
from uq.wind.turbulence_fit import FEWEST_IN_BIN, sigma_faults

_POOR_CDF_GAP = 0.05
_TAIL_PROBABILITY = 0.999
_POOR_TAIL_RATIO = 1.1
_POOR_SIGMA_TAIL = 0.5  # in standard normal units, at the 99% point
_UNEVEN_SEASONS = 1.5
_UNLIKELY_MEAN = 14.0  # m/s


def report_fit(run: Run, site: Site, measured: Measured) -> None:
    wind, estimate = measured.records["wind_speed"].to_numpy(), measured.fit.estimate
    run.out.value("site_records", len(wind))
    run.out.value("fitted_weibull_scale", estimate.scale[0])
    run.out.value("fitted_weibull_shape", estimate.shape[0])
    run.out.value("measured_mean_wind_speed", wind.mean())
    run.out.value("site_block_days", measured.fit.resampling.block_days)
    run.out.table("site_wind_histogram", fit_quality.wind_histogram(wind, estimate))
    run.out.table("site_wind_quantiles", fit_quality.wind_quantiles(wind, estimate))
    _judge_wind(run, site, measured)
    _judge_period(run, site, measured)
    _describe_height(run, site, measured)
    if measured.fit.turbulence is not None:
        _report_turbulence(run, site, measured)
    if measured.sectors and measured.records["sector"].max() >= 0:
        _report_sectors(run, site, measured)


def _judge_wind(run: Run, site: Site, measured: Measured) -> None:
    wind, estimate = measured.records["wind_speed"].to_numpy(), measured.fit.estimate
    gap = fit_quality.largest_cdf_gap(wind, estimate, site.calm_threshold)
    run.out.value("site_cdf_gap", gap)
    if gap > _POOR_CDF_GAP:
        text = f"One Weibull fits the wind poorly: its distribution is up to {gap:.1%} off the records'."
        run.out.warn("weibull-misfit", text)
    seen, fitted = fit_quality.tail_speeds(wind, estimate, _TAIL_PROBABILITY)
    if max(seen / fitted, fitted / seen) > _POOR_TAIL_RATIO:
        run.out.warn(
            "weibull-misfit",
            f"The wind exceeded {1 - _TAIL_PROBABILITY:.1%} of the time is {seen:.1f} m/s "
            f"in the records and {fitted:.1f} m/s in the fit. "
            "Contours and storm shutdowns rest on that tail.",
        )
    if calms := int((wind <= site.calm_threshold).sum()):
        run.out.warn(
            "calms" if site.calm_threshold else "zero-winds",
            f"{calms:,} of {len(wind):,} wind speeds ({calms / len(wind):.2%}) are "
            f"{f'at most {site.calm_threshold:g} m/s' if site.calm_threshold else 'zero'}. "
            "They count as calms and are left out of the Weibull; remove any that stand for a dead sensor.",
            size=calms / len(wind),
        )
    if wind.mean() > _UNLIKELY_MEAN:
        text = f"The measured mean wind is {wind.mean():.1f} m/s, beyond almost any site. Check its unit."
        run.out.warn("wind-implausible", text)


def _judge_period(run: Run, site: Site, measured: Measured) -> None:
    resampling, records = measured.fit.resampling, measured.records
    run.out.assume(
        "The site's uncertainty comes from resampling "
        f"{resampling.blocks.count} blocks of about {resampling.block_days:.3g} days within seasons. "
        "It leaves out sensor error and any trend of the climate."
    )
    if (years := measured.fit.years) is not None:
        run.out.assume(
            f"It includes the scatter between the site's {len(years.weights)} whole years, "
            "widened because they are few."
        )
    elif not isinstance(site.long_term_factor, Varying):
        run.out.warn(
            "no-year-to-year",
            "The site's interval leaves out how the wind changes from year to year. "
            f"Give site.long_term_factor a scatter, or {FEWEST_YEARS} or more years of records.",
        )
    if resampling.too_short:
        text = "The site's records are too short for the memory of the wind, so its intervals are too narrow."
        run.out.warn("short-blocks", text)
    if "time" not in records:
        text = "The site's table has no time column: its rows are taken as consecutive ten-minute records."
        run.out.warn("site-without-time", text)
        if len(records) < 144 * int(DAYS_PER_YEAR):
            text = "The site's records cover less than a year, so the fit describes only their seasons."
            run.out.warn("site-short", text)
        return
    seasons = np.bincount(records["time"].dt.month % 12 // 3, minlength=4)
    if seasons.min() == 0:
        run.out.warn(
            "site-misses-season",
            "The site's records miss a whole season, so the fit is not the climate of a year.",
        )
    elif seasons.max() > _UNEVEN_SEASONS * seasons.min():
        run.out.warn(
            "uneven-seasons",
            f"One season has {seasons.max() / seasons.min():.1f} times as "
            "many of the site's records as another, and the fit leans toward it. Whole years avoid that.",
        )


def _describe_height(run: Run, site: Site, measured: Measured) -> None:
    if measured.shear_exponent is None:
        run.out.assume("The site's records are taken to be at hub height.")
    else:
        label = "Shear exponent"
        run.out.quantity("shear_exponent", np.broadcast_to(measured.shear_exponent, run.size), "", label)
        run.out.assume(
            f"Mean wind is sheared from {site.measurement_height:g} m to {run.keys(TURBINE).hub_height:g} "
            "m by a power law. The Weibull shape and the deviation of the wind do not change with height."
        )
    if run.keys_if_any(ANEMOMETER) is not None and site.spinner is None:
        run.out.warn(
            "section-without-effect",
            "[anemometer] did not correct the site's table. Set site.spinner to true or false.",
        )


def _report_turbulence(run: Run, site: Site, measured: Measured) -> None:
    fit, model = measured.fit.turbulence, measured.fit.estimate.require_turbulence()
    assert fit is not None
    wind, sigma = (measured.records[role].to_numpy(dtype=float) for role in ("wind_speed", "wind_std"))
    for fault, rows in sigma_faults(wind, sigma).items():
        if count := int((rows & (wind > site.calm_threshold)).sum()):
            run.out.warn(
                "site-records-left-out",
                f"The turbulence fit leaves out {count:,} records whose deviation is {fault}.",
            )
    wind, sigma = wind[measured.fit.sigma_used], sigma[measured.fit.sigma_used]
    if fit.edges[-1] - fit.edges[-2] > 1:
        run.out.warn(
            "turbulence-extrapolated",
            f"The turbulence fit joins the bins from {fit.edges[-2]:g} to {fit.edges[-1]:g} m/s to hold "
            f"at least {FEWEST_IN_BIN} records. Above {fit.centres[-1]:.0f} m/s, turbulence is extrapolated.",
        )
    quantiles = fit_quality.sigma_quantiles(wind, sigma, model)
    tail = np.interp(2.326, quantiles["fitted"], quantiles["measured"] - quantiles["fitted"])
    if abs(tail) > _POOR_SIGMA_TAIL:
        run.out.warn(
            "turbulence-misfit",
            f"The {model.family} {'under' if tail > 0 else 'over'}states the highest 1% of turbulence. "
            "Compare the other site.turbulence_distribution before trusting the contour.",
        )
    run.out.table("site_turbulence_bins", fit_quality.turbulence_bins(wind, sigma, fit.edges, model))
    run.out.table("site_turbulence_curves", fit_quality.turbulence_curves(model))
    run.out.table("site_sigma_quantiles", quantiles)
    run.out.table("site_scatter", _scatter(wind * np.median(measured.shear_factor), sigma))


def _scatter(wind: np.ndarray, sigma: np.ndarray) -> pd.DataFrame:
    """Records counted in small cells, which keeps every outlier and a bounded number of points."""
    cells = pd.DataFrame({"wind_speed": (wind * 5).round() / 5, "sigma": (sigma * 25).round() / 25})
    return cells.value_counts(sort=False).rename("records").reset_index()


def _report_sectors(run: Run, site: Site, measured: Measured) -> None:
    records, fit = measured.records, measured.fit
    sigma = records["wind_std"].where(fit.sigma_used) if "wind_std" in records else np.nan
    table = fit_quality.sector_table(
        records.assign(sigma=sigma),
        measured.sectors,
        site.calm_threshold,
        fit.resampling.blocks,
        run.rng("site.sectors", "site"),
    )
    run.out.table("site_sectors", table)
    direction = records["direction"].to_numpy(dtype=float)
    if missing := int(np.isnan(direction).sum()):
        run.out.warn(
            "site-records-left-out", f"The sectors leave out {missing:,} records without a direction."
        )
    if thin := int((table["weibull_shape"].isna() & (table["records"] > 0)).sum()):
        run.out.warn(
            "thin-sectors",
            f"{thin} direction sectors have too few usable records for a Weibull of their own.",
        )
    points = fit_quality.compass_points(direction)
    if points and points % measured.sectors:
        run.out.warn(
            "coarse-vane",
            f"The vane logs only {points} directions, which {measured.sectors} sectors share unevenly. "
            "Remove site.sectors.",
        )
