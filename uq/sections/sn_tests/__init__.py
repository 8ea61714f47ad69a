"""An S-N curve from fatigue tests."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.sn_tests.schema import SnTests

if TYPE_CHECKING:
    from uq.sections.sn_tests.stage import Tested

SN_TESTS: "Section[SnTests, Tested]" = Section(
    SnTests, "answer", uses=("curve_deviations",), checks="S-N curves from tests"
)
