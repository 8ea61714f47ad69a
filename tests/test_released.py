"""What users stored with an earlier release must still open. Add to `released/`; never rewrite it."""

from pathlib import Path

import pytest

import uq
from uq.study.loading import load_study

RELEASED = Path(__file__).parent / "released"


@pytest.mark.parametrize("folder", sorted(RELEASED.glob("result-*")), ids=lambda path: path.name)
def test_a_result_opens_and_reruns(folder):
    result = uq.load_result(folder)
    assert len(result.quantities["lifetime_years"].draws) == result.provenance["draws"]
    assert len(result.tables["reliability_by_year"]) == 40
    again = uq.run(folder)
    assert {name: again.values[name] for name in result.values} == pytest.approx(result.values)


@pytest.mark.parametrize("path", sorted(RELEASED.glob("studies-*/*.toml")), ids=lambda path: path.stem)
def test_a_study_is_still_accepted(path):
    assert load_study(path).study.title


def test_a_saved_posterior_gives_what_it_gave():
    result = uq.run({"format": 1, "failures": {"posterior": str(RELEASED / "posterior-1.nc")}}, cache=False)
    assert result.values["observed_failure_rate"] == pytest.approx(43 / 40)
    assert list(result.tables["failure_trends"]["beta_p50"]) == pytest.approx([0.7853855, 1.3709746])
    assert "synthetic" in result.alerts[0]


@pytest.mark.parametrize("folder", sorted(RELEASED.glob("result-*")), ids=lambda path: path.name)
def test_a_result_shows_itself_compares_and_packs(folder, cli, tmp_path):
    result = uq.load_result(folder)
    assert "Fatigue life" in result.summary()
    assert result.figures() and len(result.to_frame())
    assert cli("pack", folder, "--out", tmp_path / "old.zip")[0] == 0
    assert "The numbers are the same." in cli("run", tmp_path / "old.zip", "--out", tmp_path / "new")[1]
    status, output, _ = cli("compare", folder, tmp_path / "new")
    assert status == 0
    assert "answers are the same." in output


@pytest.mark.parametrize("pack", sorted(RELEASED.glob("pack-*.zip")), ids=lambda path: path.stem)
def test_a_pack_reruns_to_its_numbers(pack, cli, tmp_path):
    status, output, _ = cli("run", pack, "--out", tmp_path / "again")
    assert status == 0
    assert "The numbers are the same." in output
