import math
import re

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr, ndtri

import uq
from studies import lognormal, records, records_study

MODEL = {"miner_sum": lognormal(0.3), "load_factor": lognormal(0.1)}


def farm(design_del, **sections):
    """Turbine B has a constant DEL of 1.2, and A one of 1."""
    frame = pd.concat([records(np.full(300, size), turbine=name) for name, size in (("A", 1.0), ("B", 1.2))])
    return records_study(
        frame, design={"del_1hz": design_del, "life_years": 20}, reliability=MODEL, **sections
    )


def year_lost(design_del):
    miner, load = math.log1p(0.3**2), math.log1p(0.1**2)
    mean, std = (
        math.log(20 * (design_del / 1.2) ** 4) - miner / 2 + 4 * load / 2,
        math.sqrt(miner + 16 * load),
    )
    failed = ndtr((np.log(np.arange(1, 200)) - mean) / std)
    return 2 + int(np.argmax(-ndtri(np.diff(failed) / (1 - failed[:-1])) < 3.3))


@pytest.mark.parametrize(("design_del", "word"), [(2.0, "PASS"), (1.6, "FAIL")])
def test_the_first_page_and_the_terminal_give_the_decision(design_del, word, tmp_path):
    result = uq.run(farm(design_del), tmp_path / "out")
    first_page = (tmp_path / "out" / "report.html").read_text("utf-8").split("</header>")[0]
    assert first_page.count("<figure") == 1
    for text in (result.summary(), first_page, result._repr_html_()):
        assert f"{word}." in text
        assert "on turbine B" in text
        assert f"in year {year_lost(design_del)}" in text
        assert "median" not in text


@pytest.mark.parametrize(("end", "word"), [(0, "FAIL"), (-1, "PASS")])
def test_a_plan_is_judged_at_its_own_end(end, word):
    extension = {"age_years": 10, "end_age_years": year_lost(2.0) + end}
    summary = uq.run(farm(2.0, life_extension=extension)).summary()
    assert re.findall("PASS|FAIL", summary) == [word]
    assert f"The target is lost: in year {year_lost(2.0)}" in summary


def test_a_turbine_past_its_design_life_is_judged_on_the_coming_year():
    age = year_lost(2.0) + 3
    assert (
        f"FAIL. Running until age {age + 1} fails"
        in uq.run(farm(2.0, life_extension={"age_years": age})).summary()
    )


def test_a_scenario_that_turns_the_verdict_is_named():
    scenarios = [
        {"name": "thicker", "set": {"design.del_1hz": 2.0}},
        {"name": "thinner", "set": {"design.del_1hz": 1.5}},
    ]
    assert "Scenarios that pass: thicker\n" in uq.run(farm(1.6, scenarios=scenarios)).summary()


def test_a_failed_deterministic_check_is_the_one_verdict():
    summary = uq.run(farm(2.0, margins={"partial_factor": 1.8})).summary()
    assert re.findall("PASS|FAIL", summary) == ["FAIL"]
    assert "FAIL. The deterministic check fails" in summary
    assert "S-N reliability: At the planned end" in summary


def test_no_strength_gives_no_verdict():
    summary = uq.run(records_study(records(np.full(300, 2.0)))).summary()
    assert not re.findall("PASS|FAIL", summary)
    assert "The long-term 1 Hz DEL" in summary


def test_the_terminal_keeps_under_300_words_and_counts_what_it_leaves_out():
    result = uq.run(farm(1.6, title="word " * 500))
    cautions = [f"Doubt {number} " + "word " * 50 for number in range(20)]
    result.alerts.extend(cautions)
    result.warnings.extend(cautions)
    summary = result.summary()
    assert len(summary.split()) < 295
    assert "FAIL." in summary
    assert f"lists {len(result.alerts) - summary.count('Caution:')} more cautions" in summary


def test_a_notebook_gets_figures_and_tidy_draws_from_a_stored_result(tmp_path):
    name = "<b>[x]"
    uq.run(
        farm(1.6, title=name, scenarios=[{"name": name, "set": {"design.del_1hz": 2.0}}]), tmp_path / "out"
    )
    result = uq.load_result(tmp_path / "out")
    assert isinstance(result, uq.Result)
    assert "<b>" not in result._repr_html_()
    figures = result.figures()
    assert len(figures) == (tmp_path / "out" / "report.html").read_text("utf-8").count("<figure")
    assert next(iter(figures.values()))._repr_png_().startswith(b"\x89PNG")
    lives = (
        result.to_frame()
        .query("quantity == 'lifetime_years'")
        .pivot(index="draw", columns="scenario", values="value")
    )
    assert (lives[name] / lives[""]).to_numpy() == pytest.approx((2.0 / 1.6) ** 4)


def test_the_result_of_a_function_shows_itself_too():
    result = uq.propagate(lambda a: 2 * a, {"a": lognormal(0.1)}, draws=200, budget=False)
    assert "90% interval" in result.summary()
    assert len(result.figures()) == 1
    assert result.to_frame()["value"].mean() == pytest.approx(2, rel=0.01)
