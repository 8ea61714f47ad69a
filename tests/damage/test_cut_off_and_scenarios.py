"""Details whose nominal ranges lie below the cut-off, and what a scenario changes from which day."""

import numpy as np
import pandas as pd
import pytest
from load_sets import Runs, study_of

import uq
from studies import lognormal, records, records_study
from uq.study.reporting import render

SCATTER = {"miner_sum": lognormal(0.3), "load_factor": lognormal(0.1)}


def below_the_cut_off(tmp_path, stress=29, **sections):
    pd.DataFrame({"range": [stress], "cycles": [1e7]}).to_csv(tmp_path / "ranges.csv", index=False)
    detail = {"curve": {"model": "en-80"}, "spectrum": {"table": str(tmp_path / "ranges.csv"), "years": 1}}
    return uq.run({"format": 1, "draws": 200, "detail": detail, "reliability": SCATTER} | sections)


@pytest.mark.parametrize("method", ["auto", "form", "subset"])
def test_a_detail_just_below_its_cut_off_fails(tmp_path, method):
    """The right values are SciPy's integral over the load factor."""
    result = below_the_cut_off(tmp_path, reliability=SCATTER | {"method": method}, calibration={})
    assert result.facts["verdict"] == "FAIL"
    assert result.values["annual_beta"] == pytest.approx(2.60, abs=0.03)
    assert result.values["cumulative_failure_probability"] == pytest.approx(0.067, abs=0.002)
    assert result.values["first_year_below_target"] == 5
    assert result.values["safety_factor"] > result.values["achieved_safety_factor"]
    assert "design_fatigue_factor" not in result.values
    assert result.values["partial_factor_load"] == pytest.approx(result.values["safety_factor"], rel=0.15)
    assert "design fatigue factor of" not in render(result)


def test_a_very_safe_detail_has_a_remaining_life(tmp_path):
    result = below_the_cut_off(tmp_path, 16, life_extension={"age_years": 10, "end_age_years": 25})
    assert result.facts["verdict"] == "PASS" and result.values["planned_end_beta"] > 6
    assert result.values["years_until_target:design"] >= 10


def with_scenario(changes, frame=None, **sections):
    given = {"design": {"del_1hz": 1.5}, "reliability": SCATTER, "life_extension": {"age_years": 10}}
    scenarios = [{"name": "other", "set": changes}]
    frame = records(np.ones(200)) if frame is None else frame
    return uq.run(records_study(frame, scenarios=scenarios, **(given | sections)))


def miner_sum_of_the_scenario(result):
    checks = result.tables["scenario_checks"]
    return checks.loc[checks["check"] == "design check", "value"].item()


def test_a_scenario_can_set_the_older_load_ratio_of_the_past():
    result = with_scenario({"life_extension.past_load_ratio": 1.3, "life_extension.future_load_ratio": 1.1})
    assert miner_sum_of_the_scenario(result) == pytest.approx((1.3**4 + 1.1**4) / 2 / 1.5**4)


def test_a_scenario_says_that_it_cannot_change_a_period_that_is_over():
    periods = [{"name": "early", "from_age": 0, "load_ratio": 1}, {"name": "late", "from_age": 5}]
    changes = {"history.periods.early.load_ratio": 1.3, "history.periods.late.load_ratio": 1.1}
    result = with_scenario(changes, history={"periods": periods})
    assert miner_sum_of_the_scenario(result) == pytest.approx((1 + 1.1**4) / 2 / 1.5**4)
    said = [text for text in result.warnings if "that period is over" in text]
    assert len(said) == 1 and "early.load_ratio" in said[0]


def test_a_scenario_takes_another_column_from_now():
    frame = records(np.ones(200), other=1.2)
    result = with_scenario({"loads.columns.del": "other"}, frame)
    assert miner_sum_of_the_scenario(result) == pytest.approx((1 + 1.2**4) / 2 / 1.5**4)


def test_a_scenarios_mean_stress_correction_holds_from_the_first_day(tmp_path):
    runs = Runs(tmp_path)
    table = runs.table([(runs.write("run.csv"), 8766)], ("file", "hours_per_year"))
    channels = [{"name": "My", "design_del_1hz": 1.3 * runs.rate("run.csv") ** 0.25}]
    loads, changes = {"case_table": table, "channels": channels}, {"loads.ultimate": 4e4, "loads.gate": 2000}
    sections = {"life_extension": {"age_years": 15}}
    scenario = uq.run(study_of(loads, scenarios=[{"name": "other", "set": changes}], **sections))
    alone = uq.run(study_of(loads | {"ultimate": 4e4, "gate": 2000}, **sections))
    assert miner_sum_of_the_scenario(scenario) == pytest.approx(alone.tables["margins"]["miner_sum"].item())


def test_no_share_of_a_scenario_with_a_failing_partial_factor_keeps_the_verdict():
    result = with_scenario({"margins.partial_factor": 1.6}, margins={"partial_factor": 1.2}, allowance={})
    assert (result.facts["verdict"], result.facts["verdict[other]"]) == ("PASS", "FAIL")
    assert not any(own > 0 for name, own in result.values.items() if "keeps_verdict_share" in name)


def test_a_stronger_component_never_shortens_the_life_when_another_then_governs():
    wide = {"miner_sum": lognormal(0.3), "load_factor": lognormal(0.3)}
    channels = [
        {"name": "del", "design_del_1hz": 2.2, "reliability": wide},
        {"name": "blade", "design_del_1hz": 1.55},
    ]
    study = records_study(
        records(np.ones(200), blade=1.0),
        loads={"channels": channels, "columns": {"time": "time"}},
        reliability=SCATTER,
        scenarios=[{"name": "other", "set": {"loads.channels.del.design_del_1hz": 4.0}}],
    )
    result = uq.run(study)
    assert (result.facts["governing_channel"], result.facts["governing_channel[other]"]) == ("del", "blade")
    impact = result.quantities["lifetime_impact[other]"].draws
    assert impact.min() >= 0 and impact.max() > 0
    assert "impact-of-first-failure" in result.warning_codes


def test_a_check_that_fails_before_the_end_shows_its_least_index():
    periods = [
        {"name": "hard", "from_age": 0, "load_ratio": 1.3},
        {"name": "soft", "from_age": 12, "load_ratio": 0.5},
    ]
    sections = {"design": {"del_1hz": 1.6}, "reliability": SCATTER, "margins": {"partial_factor": 1.1}}
    result = uq.run(records_study(records(np.ones(200)), history={"periods": periods}, **sections))
    row = result.tables["checks"].iloc[0]
    by_year = result.tables["reliability_by_year"].set_index("year")["annual_beta"]
    assert row["outcome"] == "FAIL" and row["value"] > 3.3
    assert row["least"] == pytest.approx(by_year.loc[:20].min())
    needed = result.values["safety_factor"] / result.values["achieved_safety_factor"]
    sections["design"] = {"del_1hz": 1.6 * needed}
    sized = uq.run(records_study(records(np.ones(200)), history={"periods": periods}, **sections))
    assert sized.tables["reliability_by_year"]["annual_beta"][:20].min() == pytest.approx(3.3, abs=1e-3)
    assert f"but {row['least']:.2f} before" in render(result)
