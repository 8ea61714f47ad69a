"""What the first page says of the reliability in the design life."""

from uq.reliability.calibration import LATEST_YEAR
from uq.report.numbers import number, statistic, value
from uq.results.result import Result


def life_years(result: Result) -> float:
    return float(result.given["life_years"])


def target(result: Result) -> tuple[str, float]:
    """Its basis and its beta."""
    return tuple(result.given["target"])


def beta_in_words(result: Result, name: str) -> str:
    beta = result.values[name]
    return number(beta, result.value_errors[name], 4 if abs(beta - target(result)[1]) < 0.01 else 3)


def of_the_sn_model(result: Result, figures: dict[str, str]) -> dict[str, str]:
    return {label + " (S-N model)" * ("crack" in result.given): text for label, text in figures.items()}


def key_figures(result: Result) -> dict[str, str]:
    values, basis = result.values, target(result)[0]
    if "target_met" not in values or "age_years" in result.given:
        return {}
    figures = governing(result)
    if result.facts.get("first_year_below_target") != "not found":
        lost = values.get("first_year_below_target")
        by = f", by {name}" if (name := result.facts.get("first_below_target")) else ""
        figures["The target is lost"] = (
            f"in year {lost:.0f}{by}" if lost else f"not within {LATEST_YEAR} years"
        )
    when = "in" if basis == "annual" else "by"
    figures[f"Failure probability {when} year {life_years(result):g}"] = value(
        result, f"{basis}_failure_probability", digits=2
    )
    if {"safety_factor", "achieved_safety_factor"} <= values.keys():
        needed, achieved = value(result, "safety_factor"), value(result, "achieved_safety_factor")
        figures["Safety factor on the mean load"] = f"{achieved}, where the target needs {needed}"
    if (name := "safety_factor:characteristic_turbulence") in values:
        figures["Needed on the loads at the 90% turbulence (IEC)"] = value(result, name)
    figures["Fatigue life that 95% exceed"] = statistic(result.quantities["lifetime_years"], "p05")
    return of_the_sn_model(result, figures)


def governing(result: Result) -> dict[str, str]:
    if not (channel := result.facts.get("governing_channel")):
        return {}
    turbine, table = result.facts["governing_turbine"], result.tables["components"]
    figures = {"Governing component": channel + (f" on turbine {turbine}" if turbine else "")}
    if len(table) > 1 and "meets_target" in table and "age_years" not in result.given:
        below = int((~table["meets_target"]).sum())
        figures[f"Below the target in year {life_years(result):g}"] = (
            f"{below:,} of {len(table):,} components"
        )
    return figures
