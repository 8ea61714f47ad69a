import pytest
from reach.data import write_files
from reach.running import Runner

CRACK_POINTS = 2**11


@pytest.fixture(scope="session")
def _runner(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reach")
    write_files(folder)
    return Runner(folder)


@pytest.fixture
def runner(_runner, monkeypatch):
    # No key sets these sample sizes, and at their own a run takes seconds.
    monkeypatch.setattr("uq.sections.crack.assessment.sample_size", lambda welds: CRACK_POINTS)
    for curve in ("_POINTS_OF_A_CURVE", "_POINTS_OF_A_STRETCH"):
        monkeypatch.setattr(f"uq.sections.crack.findings.{curve}", CRACK_POINTS)
    monkeypatch.setattr("uq.sections.anemometer.stage._REFITS", 8)
    return _runner
