import pytest

from uq.sections.crack import assessment, findings


@pytest.fixture(autouse=True)
def _fewer_points(monkeypatch):
    monkeypatch.setattr(assessment, "POINTS", 2**13)
    monkeypatch.setattr(findings, "_POINTS_OF_A_CURVE", 2**11)
    monkeypatch.setattr(findings, "_POINTS_OF_A_STRETCH", 2**11)
