"""Yearly shutdowns: expected from the site's wind, and observed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.errors import InputError
from uq.sampling.statistics import interval_columns, with_error
from uq.sections.shutdowns import SHUTDOWNS, Shutdowns
from uq.sections.shutdowns.observed import Observed, check_observed, observe, report_observed
from uq.sections.site import SITE
from uq.sections.turbine import TURBINE
from uq.wind.climate import WindClimate, weibull_scale
from uq.wind.shutdowns import GUIDELINE, RECOMMENDED, shutdown_counts

_MOST_CURVE_DRAWS = 2000
_RAYLEIGH_SHAPE = 2.0
_QUANTITIES = {
    "cut_out": ("shutdowns_per_year", "Shutdowns a year at cut-out"),
    "near_cut_out": ("shutdowns_per_year:near_cut_out", "Shutdowns a year near cut-out"),
    "cut_in": ("shutdowns_per_year:cut_in", "Shutdowns a year at cut-in"),
}


@dataclass(frozen=True, eq=False)
class ShutdownDraws:
    """`expected` holds the formula's draws by kind, and is empty without a site."""

    expected: dict[str, Floats]
    observed: Observed | None


def check(run: Run, section: Shutdowns) -> None:
    if run.keys_if_any(SITE) is None and not section.is_observed:
        cause = "shutdowns follow from the site's wind"
        raise InputError(cause, "Add a [site], or give counts, records or series.")
    check_observed(run, section)


@SHUTDOWNS.gives
def sample(run: Run, section: Shutdowns) -> ShutdownDraws:
    site = run.output_if_any(SITE)
    expected = {} if site is None else _expected(run, site)
    for kind, draws in expected.items():
        name, label = _QUANTITIES[kind]
        run.out.quantity(name, draws, "", label, headline=kind == "cut_out")
        run.share(f"shutdowns.{kind}", draws)
    for kind in GUIDELINE:
        run.share(f"shutdowns.guideline_{kind}", GUIDELINE[kind])
        run.share(f"shutdowns.recommended_{kind}", RECOMMENDED[kind])
    observed = observe(run, section) if section.is_observed else None
    if observed is not None:
        draws = observed.rate.quantile(run.rng("shutdowns.observed", "site").random(run.size))
        run.out.quantity(
            "shutdowns_per_year:observed", draws, "", "Observed shutdowns a year", headline=site is None
        )
        run.share("shutdowns.observed", draws)
    return ShutdownDraws(expected, observed)


def report(run: Run, section: Shutdowns, state: ShutdownDraws) -> None:
    for kind in GUIDELINE:
        run.out.value(f"guideline_shutdowns:{kind}", GUIDELINE[kind])
        run.out.value(f"recommended_shutdowns:{kind}", RECOMMENDED[kind])
    if state.observed is not None:
        report_observed(run, section, state.observed)
    if not state.expected:
        return
    run.out.given |= run.keys(TURBINE).model_dump(include={"cut_in", "cut_out"})
    run.out.facts["near_cut_out_speeds"] = ", ".join(f"{speed:g}" for speed in _speeds(run)["near_cut_out"])
    some = run.output(SITE).rows(slice(_MOST_CURVE_DRAWS))
    run.out.table("shutdowns_by_shape", _by_shape(run, some))
    for kind, draws in _at_shape(run, some, _RAYLEIGH_SHAPE).items():
        run.out.value(f"rayleigh_shutdowns:{kind}", *with_error(np.median, draws))
    run.out.assume(
        "Expected shutdowns follow "
        f"the IFORM formula with a return period of {section.return_period_years:g} years and turbulence "
        f"at its {section.turbulence_quantile:.4g} quantile. It is a design allowance from the wind alone: "
        "it knows no controller, and no stops for faults or curtailment."
    )
    for kind in ("cut_out", "cut_in"):
        share, error = with_error(np.mean, state.expected[kind] == 0)
        run.out.value(f"outside_contour_share:{kind}", share, error)
        if share:
            run.out.warn(
                "outside-contour",
                f"{kind.replace('_', '-').capitalize()} "
                f"at {_speeds(run)[kind][0]:g} m/s lies outside the {section.return_period_years:g}-year "
                f"contour{'' if share == 1 else f' in {share:.1%} of the draws'}. The formula has no root "
                f"there: shutdowns are rarer than {2 / section.return_period_years:g} a year, "
                "and count as 0.",
            )


def _speeds(run: Run) -> dict[str, list[float]]:
    turbine = run.keys(TURBINE)
    near = run.keys(SHUTDOWNS).near_cut_out_speeds or [max(turbine.cut_out - below, 0) for below in (2, 1, 0)]
    return {"cut_out": [turbine.cut_out], "near_cut_out": near, "cut_in": [turbine.cut_in]}


def _expected(run: Run, climate: WindClimate) -> dict[str, Floats]:
    section = run.keys(SHUTDOWNS)
    return {
        kind: shutdown_counts(climate, speeds, section.return_period_years, section.turbulence_quantile).sum(
            axis=1
        )
        for kind, speeds in _speeds(run).items()
    }


def _at_shape(run: Run, site: WindClimate, shape: float) -> dict[str, Floats]:
    """The counts if the site kept its mean wind but had this Weibull shape."""
    windy_mean, shapes = site.mean_wind_speed / (1 - site.calm_share), np.full_like(site.shape, shape)
    return _expected(run, WindClimate(weibull_scale(windy_mean, shapes), shapes, site.calm_share))


def _by_shape(run: Run, site: WindClimate) -> pd.DataFrame:
    return pd.DataFrame(
        {"kind": kind, "weibull_shape": shape, **interval_columns(draws)}
        for shape in np.linspace(*run.keys(SHUTDOWNS).shape_range, 33).round(12)
        for kind, draws in _at_shape(run, site, shape).items()
    )
