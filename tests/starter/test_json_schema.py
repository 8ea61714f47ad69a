import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

from uq.errors import InputError
from uq.starter.json_schema import study_schema
from uq.study.loading import load_study

ROOT = Path(__file__).parents[2]
STUDIES = sorted([*ROOT.glob("studies/*/*.toml"), *ROOT.glob("tests/released/studies-*/**/*.toml")])


@pytest.fixture(scope="module")
def faults():
    validator = Draft7Validator(study_schema())

    def of(text):
        as_an_editor_sees_it = json.loads(json.dumps(tomllib.loads(text), default=str))
        return [
            f"{error.json_path}: {error.message}" for error in validator.iter_errors(as_an_editor_sees_it)
        ]

    return of


def test_the_command_prints_a_schema(cli):
    status, printed, _ = cli("schema")
    schema = json.loads(printed, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))
    Draft7Validator.check_schema(schema)
    site = schema["definitions"]["Site"]["properties"]
    assert status == 0 and "Annual mean" in site["mean_wind_speed"]["description"]
    assert "iec-2b" in site["model"]["enum"] and "jcss" not in site["model"]["enum"]


@pytest.mark.parametrize("study", STUDIES, ids=lambda path: "/".join(path.parts[-3:]))
def test_bundled_and_released_studies_are_valid(faults, study):
    assert faults(study.read_text("utf-8")) == []


def test_the_examples_of_the_manual_are_valid(faults):
    pages = [page.read_text("utf-8") for page in ROOT.glob("docs/**/*.md")]
    examples = [block.partition("```")[0] for page in pages for block in page.split("```toml\n")[1:]]
    assert len(examples) > 5
    assert [f for text in examples for f in faults("format = 1\n" * ("format = 1" not in text) + text)] == []


RIGHT = [
    'site.mean_wind_speed = { dist = "normal", mean = 8, cov = 0.05 }',
    'inputs.u = 8\nsite.mean_wind_speed = { from = "inputs.u", times = 1.1 }',
    'detail.curve = { model = "dnv-d-air" }',
    "detail.curve = { m = 3, log_a = 12 }",
    'reliability = { model = "jcss", miner_sum = { cov = 0.08 } }',
    'loads = { case_table = "cases.csv", channel = 3 }',
    'loads = { files = "a.outb", channel = "M", wind_channel = 2, wind_bins = [3, 25] }',
    'scada = { table = ["a", "b"], columns = {}, only_turbines = 7, only_period = [2020-01-01, 2021-01-01] }',
    'scenarios = [{ name = "windy", set = { "site.weibull_shape" = 2.6 } }]',
]
WRONG = [
    "sight.mean_wind_speed = 8",
    "site.mean_windspeed = 8",
    'site.mean_wind_speed = "8"',
    "site.mean_wind_speed = -8",
    'site.mean_wind_speed = { dist = "gauss", mean = 8, std = 1 }',
    "site.mean_wind_speed = { mean = 8, std = 1 }",
    'site.model = "jcss"',
    'site = { table = 3, columns = { wind_speed = "u" } }',
    'site = { table = "a.csv", columns = { time = "t" } }',
    "loads.events = [{ name = 'stop' }]",
    "detail.thickness_mm = 30",
    'design.model = "jcss"',
    "design.life_years = 500",
    "draws = 1.5",
    'loads.channels = [{ name = "M", gate = -1 }]',
    'loads.channels = { name = "M" }',
    'scada = { table = "a", columns = {}, only_period = [2020, 2021] }',
    "scenarios = [{ set = {} }]",
]


@pytest.mark.parametrize("text", RIGHT)
def test_what_a_study_accepts_is_valid(faults, text):
    load_study(tomllib.loads(f"format = 1\n{text}"))
    assert faults(f"format = 1\n{text}") == []


@pytest.mark.parametrize("text", WRONG)
def test_what_a_study_refuses_is_not(faults, text):
    with pytest.raises(InputError):
        load_study(tomllib.loads(f"format = 1\n{text}"))
    assert faults(f"format = 1\n{text}")


def test_a_copied_study_points_at_its_schema(cli, tmp_path):
    assert cli("new", "demo", "--out", tmp_path / "mine")[0] == 0
    directive = (tmp_path / "mine" / "study.toml").read_text("utf-8").splitlines()[0]
    assert json.loads((tmp_path / "mine" / directive.removeprefix("#:schema ")).read_text()) == study_schema()
