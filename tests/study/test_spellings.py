"""An older spelling and the current one give one result, and messages name what was written."""

import numpy as np
import pytest

import uq
from studies import lognormal, records
from uq.study.loading import load_study

SCATTER = {"miner_sum": lognormal(0.25), "load_factor": lognormal(0.1)}


def pair(rng):
    """Return one random study in its older spelling, and in the current one."""
    states = rng.choice(["operating", "standstill", "event"], 600, p=[0.8, 0.15, 0.05])
    frame = records(rng.lognormal(0, 0.2, 600), state=states).rename(columns={"del": "Mx"})
    age, past, future, assumed = int(rng.integers(6, 16)), *rng.uniform(0.9, 1.2, 3)
    operation = {"downtime_share": rng.uniform(0, 0.2), "stops_per_year": rng.uniform(0, 500)}
    columns, later = (
        {"time": "time", "state": "state"},
        {"name": "later", "from_age": 4, "stops_per_year": 900},
    )
    loads = {"table": frame, "n_eq": 600, "wohler_exponent": 3, "unit": "MPa", "block_days": 1}
    older = {"format": 1, "draws": 100, "reliability": SCATTER, "margins": {"partial_factor": 1.2}}
    channel, current = {"name": "Mx", "assumed_del_1hz": assumed}, dict(older)
    if rng.random() < 0.5:
        older["design"], channel["design_del_1hz"] = {"del_1hz": 1.8}, 1.8
    else:
        older["detail"] = channel["detail"] = {"curve": {"model": "dnv-d-free"}, "stress_concentration": 6}
    older["loads"] = loads | {"columns": columns | {"del": "Mx"}, "operation": operation}
    older["history"] = {"periods": [later]}
    older["life_extension"] = {"age_years": age, "assumed_del_1hz": assumed}
    older["life_extension"] |= {"past_load_ratio": past, "future_load_ratio": future}
    current["loads"] = loads | {"columns": columns, "channels": [channel]}
    current["life_extension"] = {"age_years": age}
    current["history"] = {
        "periods": [
            operation | {"name": "as studied", "from_age": 0, "load_ratio": past},
            operation | later | {"load_ratio": past},
            operation | later | {"name": "coming", "from_age": "now", "load_ratio": future},
        ]
    }
    return older, current


def assert_same(first, second):
    assert first.values == pytest.approx(second.values, rel=1e-9) and first.facts == second.facts
    assert first.quantities.keys() == second.quantities.keys()
    for name, quantity in first.quantities.items():
        np.testing.assert_allclose(quantity.draws, second.quantities[name].draws, rtol=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_two_spellings_give_one_result(seed):
    assert_same(*map(uq.run, pair(np.random.default_rng(seed))))


def test_a_scenario_and_a_sweep_take_either_spelling_on_either_study():
    older, current = pair(np.random.default_rng(2))
    keys = ["design.del_1hz", "loads.channels.Mx.design_del_1hz"]
    assert "design" in older
    lives = [
        uq.run(study | {"scenarios": [{"name": "s", "set": {key: 2.5}}], "sweeps": [sweep]})
        for study in (older, current)
        for key in keys
        for sweep in [{"name": "w", "key": key, "values": [2.5]}]
    ]
    expected = uq.run(current, overrides={keys[1]: 2.5}).quantities["lifetime_years"].p50
    for result in lives:
        assert result.quantities["lifetime_years[s]"].p50 == pytest.approx(expected)
        assert result.tables["sweeps"].set_index("quantity").loc["lifetime_years", "p50"] == pytest.approx(
            expected
        )


def test_an_older_set_works_on_a_bundled_study():
    results = [
        uq.run("demo", overrides={"draws": 100, key: 9.0})
        for key in ("design.del_1hz", "loads.channels.del_fa.design_del_1hz")
    ]
    assert_same(*results)
    assert results[0].tables["margins"]["design_del_1hz"].item() == 9


@pytest.mark.parametrize(
    "key", ["design.del_1hz", "loads.operation.downtime_share", "life_extension.future_load_ratio"]
)
def test_a_message_names_the_key_as_it_was_written(key):
    older = pair(np.random.default_rng(2))[0]
    with pytest.raises(uq.InputError) as fault:
        uq.run(older, overrides={key: -1})
    assert key in str(fault.value)
    listed = uq.run(older, overrides={key: lognormal(0.05, 0.1 if "share" in key else 1.5)})
    assert key in set(listed.tables["uncertain_inputs"].iloc[:, 0])


def test_an_uncertain_older_key_is_one_draw_in_all_its_periods():
    older = pair(np.random.default_rng(2))[0]
    del older["reliability"]
    older["loads"] |= {"bootstrap": "none", "year_to_year_cov": 0}
    ratio, both = lognormal(0.1), {"from": "inputs.ratio"}
    keys = ("life_extension.past_load_ratio", "life_extension.future_load_ratio")
    older["life_extension"] |= {"age_years": 150, "future_load_ratio": 1}
    own = uq.run(older | {"design": {"del_1hz": 1.2}}, overrides={keys[0]: ratio})
    linked = uq.run(
        older | {"design": {"del_1hz": 1.2}, "inputs": {"ratio": ratio}}, overrides={keys[0]: both}
    )
    assert own.quantities["lifetime_years"].cov == pytest.approx(
        linked.quantities["lifetime_years"].cov, rel=0.05
    )


def test_the_long_term_del_takes_in_only_an_operation_of_the_whole_life():
    older, current = pair(np.random.default_rng(2))

    def long_term(study, *periods):
        return uq.run(study | {"history": {"periods": list(periods)}}).quantities["del_1hz"].p50

    idle, run = {"name": "idle", "from_age": 0, "stops_per_year": 5000}, {"name": "run", "from_age": 4}
    assert long_term(current, idle, run) == long_term(current) != long_term(current, idle)
    assert long_term(older, idle, run) == long_term(older) != long_term(current)


def test_the_older_ages_are_those_of_the_timeline():
    study = load_study({"format": 1, "life_extension": {"age_years": 12}, "running_on": {"years": 8}})
    assert study.outline.timeline.end_age_years == 20
    with pytest.raises(uq.InputError, match="Give the age once"):
        load_study({"format": 1, "life_extension": {"age_years": 12}, "crack": {"age_years": 15}})
