from dataclasses import replace

import numpy as np
import pytest

import uq
from studies import lognormal, records, records_study
from uq.results.differences import beyond_error, differences

pytestmark = pytest.mark.usefixtures("no_figures")


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    records(np.random.default_rng(0).lognormal(0, 0.3, 600)).to_csv("dels.csv", index=False)
    model = {"miner_sum": lognormal(0.3), "load_factor": lognormal(0.1)}
    loads = {"table": "dels.csv", "year_to_year_cov": 0.1}
    return records_study(records([1]), draws=800, loads=loads, design={"del_1hz": 1.7}, reliability=model)


def test_another_seed_changes_no_answer_beyond_its_error(study):
    first, *others = (uq.run(study, overrides={"seed": seed}) for seed in range(12))
    alarms = [beyond_error(differences(first, other))[0] for other in others]
    assert sum(map(bool, alarms)) <= 1, alarms


def test_a_change_is_named_with_what_it_moved(study, cli):
    uq.run(study, "a")
    uq.run(study, "b", {"design.del_1hz": 1.87})
    status, output, _ = cli("compare", "a", "b")
    assert status == 0
    assert "the study's design.del_1hz has changed from 1.7 to 1.87" in output
    assert "Fatigue life (lifetime_years)" in output
    assert "(del_1hz)" not in output
    changed, _ = beyond_error(differences(uq.load_result("a"), uq.load_result("b")))
    life = next(one for one in changed if (one.name, one.statistic) == ("lifetime_years", "p50"))
    assert life.after / life.before == pytest.approx(1.1**4)


def test_paired_draws_show_a_change_that_is_smaller_than_either_error(study):
    first, second = uq.run(study), uq.run(study, overrides={"design.del_1hz": 1.7001})
    life = first.quantities["lifetime_years"]
    assert second.quantities["lifetime_years"].mean - life.mean < life.mc_error["mean"]
    assert ("lifetime_years", "mean") in [
        (d.name, d.statistic) for d in beyond_error(differences(first, second))[0]
    ]


def test_a_changed_file_and_a_new_section_are_named(study, cli):
    uq.run(study, "a")
    assert "No input has changed.\n\nAll" in cli("compare", "a", "a")[1]
    records(np.random.default_rng(1).lognormal(0, 0.3, 600)).to_csv("dels.csv", index=False)
    uq.run(study | {"life_extension": {"age_years": 10}}, "b")
    output = cli("compare", "a", "b")[1]
    assert "dels.csv has changed" in output
    assert "life_extension.age_years has changed from nothing to 10" in output
    assert "Remaining life (remaining_life_years)" in output.split("Only in the second:")[1]


def test_nor_does_it_where_draws_are_few_or_whole_numbers():
    first, *others = (
        uq.run(
            "reference-farm", overrides={"seed": seed, "draws": 32, "scenarios": [], "availability.years": 2}
        )
        for seed in range(6)
    )
    alarms = [beyond_error(differences(first, other))[0] for other in others]
    assert sum(map(bool, alarms)) <= 1, alarms


def test_the_diagnostics_of_a_sampler_are_no_answers():
    first = uq.run(records_study(records(np.ones(20)), draws=8))
    results = [
        replace(first, values=values, value_errors=dict.fromkeys(values, 0.0))
        for values in ({"failure_model_ess_bulk": ess, "rate": ess} for ess in (900.0, 1100.0))
    ]
    assert [one.name for one in beyond_error(differences(*results))[0]] == ["rate"]
