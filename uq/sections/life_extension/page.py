"""The life that is left."""

import math

from uq.reliability.calibration import LATEST_YEAR
from uq.report.blocks import Block, Chapter, Chart, Grid
from uq.report.charts import GREY, Figure, short
from uq.report.farms import is_one_table
from uq.report.numbers import estimate, statistic
from uq.results.result import Result
from uq.sections.reliability.key_figures import governing, life_years, of_the_sn_model, target
from uq.sections.reliability.page import draw_beta, draw_target


def build(result: Result) -> Chapter | None:
    if (age := result.given.get("age_years")) is None:
        return None
    cases = {"Design assumptions": ":design", "This study's loads": ""}
    cases |= {f"From now: {name}": f"[{name}]" for name in result.given.get("scenarios", [])}
    answer = []
    if "years_until_target" in result.values:
        years, designed = (result.values.get(f"years_until_target{suffix}") for suffix in ("", ":design"))
        compared = "" if designed is None else f", against {designed:.0f} under the design's assumptions"
        answer.append(
            f"From age {age:g}, beta stays at or above its target for {years:.0f} more years{compared}."
        )
    if remaining := result.quantities.get("remaining_life_years"):
        answer.append(
            f"Having survived {age:g} years, it has a median time to a fatigue failure of "
            f"{estimate(remaining)}."
        )
    rows = [[name, *_row(result, suffix)] for name, suffix in cases.items()]
    header = ["Case", "Years until beta is below target", "Time to failure, P5", "P50", "P95"]
    blocks: list[Block] = [
        Grid(
            f"From age {age:g}, given survival until then.",
            header,
            rows,
        )
    ]
    if "design_reliability_by_year" in result.tables:
        caption = "Reliability as designed and under this study's loads."
        blocks.append(Chart(caption, lambda f: _curves(f, result, age), 3.6, leads=True))
    return Chapter("Life extension", answer, blocks, key_figures=_key_figures(result, age), is_told=True)


def _key_figures(result: Result, age: float) -> dict[str, str]:
    if is_one_table(result):  # the farm's own chapter gives them
        return {}
    figures = governing(result)
    if (years := result.values.get("years_until_target")) is not None:
        end, lost = result.given["end_age_years"] or max(life_years(result), age + 1), age + years + 1
        is_lost_at_the_end = result.values.get("planned_end_beta", math.inf) < target(result)[1] - 1e-5
        never = years >= LATEST_YEAR
        when = f"in year {min(lost, end) if is_lost_at_the_end else lost:g}"
        figures["The target is lost"] = f"not within {LATEST_YEAR} years" if never else when
        figures[f"Remaining life from age {age:g}, keeping the target"] = (
            f"{years:.0f} years{' or more' * never}"
        )
    elif remaining := result.quantities.get("remaining_life_years"):
        figures["Remaining life that 95% exceed"] = statistic(remaining, "p05")
    return of_the_sn_model(result, figures)


def _row(result: Result, suffix: str) -> list[str]:
    years, left = (
        result.values.get(f"years_until_target{suffix}"),
        result.quantities.get(f"remaining_life_years{suffix}"),
    )
    error = round(result.value_errors.get(f"years_until_target{suffix}", 0))
    first = "n/a" if years is None else f"{years:.0f}{f' ± {error}' if error else ''}"
    return [first, *(statistic(left, name) if left else "n/a" for name in ("p05", "p50", "p95"))]


def _curves(figure: Figure, result: Result, age: float) -> None:
    axes, basis = figure.subplots(), target(result)[0]
    draw_beta(
        axes, result.tables["design_reliability_by_year"], basis, color=GREY, label="Design assumptions"
    )
    draw_beta(axes, result.tables["reliability_by_year"], basis, label="This study's loads", linewidth=2.5)
    if (scenarios := result.tables.get("scenario_reliability_by_year")) is not None:
        for name, curve in list(scenarios.groupby("scenario", sort=False))[:5]:
            draw_beta(axes, curve[curve["year"] >= age], basis, label=short(name))
    axes.axvline(age, color="black", linewidth=0.8, label="Now")
    if end := result.given["end_age_years"]:
        axes.axvline(end, color="black", linestyle="--", linewidth=0.8, label="Planned end")
    draw_target(axes, result)
    axes.set_ylabel(f"{basis.capitalize()} reliability index β")
    figure.legend(loc="outside right upper")
