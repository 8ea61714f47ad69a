"""The records beside the fitted climate, overall and by direction."""

from contextlib import suppress

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from uq.arrays import Floats
from uq.errors import InputError
from uq.sampling.bootstrap import Blocks
from uq.wind.climate import WindClimate
from uq.wind.turbulence import Turbulence
from uq.wind.wakes import sector_of
from uq.wind.weibull_fit import fit_weibull

_USUAL_SECTORS = 12
_COMPASS_POINTS = (4, 8, 16)
_INTENSITY_FROM = 5.0  # m/s; in lighter wind the intensity says little about loads


def wind_histogram(wind: Floats, climate: WindClimate) -> pd.DataFrame:
    counts = np.bincount(wind.astype(np.intp))
    edges = np.arange(len(counts) + 1.0)
    shares = {"measured": counts / len(wind), "fitted": climate.bin_probabilities(edges)[0]}
    return pd.DataFrame({"wind_from": edges[:-1], "wind_to": edges[1:], **shares})


def _plotting_positions(count: int) -> Floats:
    """Probabilities evenly spread in normal space, out to the ends of a sample of this size."""
    return ndtr(np.linspace(-1, 1, 61) * ndtri(1 - 1 / count))


def wind_quantiles(wind: Floats, climate: WindClimate) -> pd.DataFrame:
    probability = _plotting_positions(len(wind))
    fitted = climate.wind_from_normal(ndtri(probability))[0]
    return pd.DataFrame(
        {"probability": probability, "measured": np.quantile(wind, probability), "fitted": fitted}
    )


def sigma_quantiles(wind: Floats, sigma: Floats, turbulence: Turbulence) -> pd.DataFrame:
    """Sigma through the Rosenblatt transform, which is standard normal if the model holds."""
    probability = _plotting_positions(len(wind))
    normal = turbulence.to_normal(wind, sigma[:, None]).ravel().clip(-38, 38)
    return pd.DataFrame({"fitted": ndtri(probability), "measured": np.quantile(normal, probability)})


def largest_cdf_gap(wind: Floats, climate: WindClimate, calm_threshold: float) -> float:
    """The Kolmogorov distance above the calms."""
    speeds, counts = np.unique(wind, return_counts=True)
    above = 1 - np.cumsum(counts) / len(wind)
    fitted = climate.exceedance(speeds)[0]
    gaps = np.maximum(np.abs(above - fitted), np.abs(above + counts / len(wind) - fitted))
    return float(gaps[speeds > calm_threshold].max())


def turbulence_bins(wind: Floats, sigma: Floats, edges: Floats, turbulence: Turbulence) -> pd.DataFrame:
    groups = pd.DataFrame({"wind": wind, "sigma": sigma}).groupby(np.digitize(wind, edges))
    centres = groups["wind"].mean().to_numpy()
    mean, deviation = turbulence.moments(centres)
    return pd.DataFrame(
        {
            "wind_from": edges[:-1],
            "wind_to": edges[1:],
            "wind_speed": centres,
            "records": groups.size().to_numpy(),
            "measured_mean": groups["sigma"].mean().to_numpy(),
            "measured_std": groups["sigma"].std().to_numpy(),
            "measured_p90": groups["sigma"].quantile(0.9).to_numpy(),
            "fitted_mean": mean[0],
            "fitted_std": deviation[0],
            "fitted_p90": turbulence.quantile(centres, [0.9]).ravel(),
        }
    )


def turbulence_curves(turbulence: Turbulence) -> pd.DataFrame:
    """The coefficient of each power of the wind speed, in each curve of the first draw."""
    names = ("mean", "std") if turbulence.family == "lognormal" else ("scale", "shape")
    curves = {names[0]: pd.Series(turbulence.level[0]), names[1]: pd.Series(turbulence.spread[0])}
    table = pd.DataFrame(curves).fillna(0.0)
    return table.assign(power=turbulence.powers[: len(table)]).sort_values("power")[["power", *names]]


def compass_points(direction: Floats) -> int | None:
    """The number of points of a vane that logs only those of the compass."""
    logged = np.unique(direction[np.isfinite(direction)])
    for points in _COMPASS_POINTS:
        step = 360 / points
        if logged.size > points // 2 and np.all(np.abs((logged + step / 2) % step - step / 2) <= 0.51):
            return points
    return None


def sector_labels(direction: Floats, sectors: int | None) -> tuple[np.ndarray, int]:
    """Each record's sector, or -1 without a direction, and the number of sectors."""
    count = sectors or compass_points(direction) or _USUAL_SECTORS
    return np.where(np.isfinite(direction), sector_of(np.nan_to_num(direction), count), -1), count


def within_arc(direction: Floats, arc: tuple[float, float]) -> np.ndarray:
    """Whether each direction lies clockwise from the first bearing and short of the second."""
    return (direction - arc[0]) % 360 < ((arc[1] - arc[0]) % 360 or 360)


def sector_table(
    records: pd.DataFrame, sectors: int, calm_threshold: float, blocks: Blocks, rng: np.random.Generator
) -> pd.DataFrame:
    """Each sector's share and its own Weibull. `records` has `wind_speed`, `sigma` and `sector`."""
    wind, sector = records["wind_speed"].to_numpy(), records["sector"].to_numpy()
    known = sector >= 0
    sums = blocks.sums(known, np.maximum(sector, 0), sectors)
    totals = blocks.resample(sums, 1000, rng)
    low, high = np.quantile(totals / np.maximum(totals.sum(axis=1, keepdims=True), 1), [0.05, 0.95], axis=0)
    strong = records[wind >= _INTENSITY_FROM]
    table = pd.DataFrame(
        {
            "direction": np.arange(sectors) * 360 / sectors,
            "records": sums.sum(axis=0).astype(int),
            "share": sums.sum(axis=0) / known.sum(),
            "share_p05": low,
            "share_p95": high,
        }
    )
    table["mean_wind_speed"] = records.groupby("sector")["wind_speed"].mean()
    table["mean_intensity"] = (strong["sigma"] / strong["wind_speed"]).groupby(strong["sector"]).mean()
    table[["weibull_scale", "weibull_shape"]] = [
        _weibull_or_none(wind[sector == number], calm_threshold) for number in range(sectors)
    ]
    return table


def _weibull_or_none(wind: Floats, calm_threshold: float) -> tuple[float, float]:
    with suppress(InputError):
        climate = fit_weibull(wind, calm_threshold).estimate
        return climate.scale[0], climate.shape[0]
    return np.nan, np.nan


def tail_speeds(wind: Floats, climate: WindClimate, probability: float) -> tuple[float, float]:
    """The measured and the fitted speed that is not exceeded with this probability."""
    return float(np.quantile(wind, probability)), climate.wind_from_normal([ndtri(probability)]).item()
