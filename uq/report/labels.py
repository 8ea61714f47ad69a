"""Plain words for the names of a result and the keys of a study."""

import re

_PHRASES = {
    "design.del_1hz": "design DEL", "design_del_1hz": "design DEL", "del_1hz": "1 Hz DEL",
    "annual_beta": "annual reliability index in the last design year",
    "cumulative_beta": "cumulative reliability index over the design life",
    "planned_end_beta": "reliability index at the planned end",
    "sampled_beta": "reliability index by the sampled check",
    "target_met": "the design life passes (1) or fails (0)",
    "plan_passes": "the plan passes (1) or fails (0)",
    "safety_factor": "safety factor", "design_damage": "Miner sum on the characteristic curve",
    "curve.scatter": "scatter of the S-N curve", "wohler_exponent": "S-N slope",
    "curve.from_tests": "S-N constant from the tests", "bias_cov": "bias of the simulations",
    "transfer_cov": "difference between two turbines", "measured.gauge_cov": "error of the gauges",
    "turbine_wind_cov": "error of each turbine's wind", "year_to_year_cov": "scatter between years",
    "worst_angle_deg": "worst angle in degrees", "paris_c2": "Paris constant at high K",
    "paris_c": "Paris constant", "paris_m": "Paris slope", "sn_m": "slope of the tested S-N curve",
    "needs_inspection": "an inspection is needed (1) or not (0)", "age_years": "age in years",
    "sn_tests.m": "slope of the tested S-N curve", "sn_tests.log_a": "log10 a of the tested S-N curve",
    "sn_tests.std": "scatter of the tests in log10 N", "sn_tests.limit_mean": "mean of ln fatigue limit",
    "sn_tests.limit_std": "scatter of ln fatigue limit",
    "site_over_design": "site's DEL over the design's",
    "life_years": "life in years", "block_days": "block length in days", "per_year": "a year",
}  # fmt: skip
_WORDS = {
    "del": "DEL", "dels": "DELs", "sn": "S-N", "cov": "CoV", "std": "deviation", "mwh": "MWh", "kwh": "kWh",
    "kw": "kW", "mm": "in mm", "mpa": "in MPa", "deg": "in degrees", "scada": "SCADA", "iec": "IEC",
    "weibull": "Weibull", "miner": "Miner", "rayleigh": "Rayleigh", "p90": "P90", "cdf": "CDF",
    "rhat": "R-hat", "ess": "effective sample size", "iform": "IFORM", "isorm": "ISORM",
}  # fmt: skip
_PARTS = {
    "planned_end": "by the planned end", "median_life": "median life", "worst_alone": "the worst alone",
    "cut_in": "at cut-in", "cut_out": "at cut-out", "near_cut_out": "near cut-out",
}  # fmt: skip
_PHRASE = re.compile(rf"(?<![a-z])({'|'.join(map(re.escape, _PHRASES))})(?![a-z])")


def plain_label(name: str) -> str:
    """
    >>> plain_label("years_until_target:design"), plain_label("reliability.sn_constant")
    ('Years until target: design', 'Reliability: S-N constant')
    """
    key, colon, part = name.partition(":")
    text = ": ".join(map(_in_words, _PHRASE.sub(lambda found: _PHRASES[found[1]], key).split(".")))
    # What follows a colon may be the user's own name for a channel, which keeps its spelling.
    return text[:1].upper() + text[1:] + (f": {_PARTS.get(part, part)}" if colon else "")


def _in_words(key: str) -> str:
    return " ".join(_WORDS.get(word, word) for word in key.split("_"))
