import re
from pathlib import Path

import numpy as np
import pytest

import uq
from studies import records, records_study
from uq.results.notices import Notice, warning_kinds

SOURCE = "\n".join(path.read_text("utf-8") for path in Path(uq.__file__).parent.rglob("*.py"))


def test_every_code_in_the_source_is_listed_and_every_listed_one_is_used():
    used = set(re.findall(r'(?:\.warn[(,]|Notice\()\s*"([a-z0-9-]+)"', SOURCE))
    assert len(used) > 100 and used <= warning_kinds().keys()
    # Stored results still hold the codes that nothing gives now.
    stored_only = ["allowance-ignores-crack", "crack-left-out"]
    assert [code for code in warning_kinds() if f'"{code}"' not in SOURCE] == stored_only


def test_the_code_and_the_size_make_a_caution_and_not_the_words():
    assert Notice("few-blocks", "Any words.").is_caution
    assert not Notice("calms", "The answer is in doubt.", 1.0).is_caution
    assert [Notice("case-hours", "", size).is_caution for size in (0.09, 0.11)] == [False, True]
    with pytest.raises(LookupError):
        Notice("no-such-code", "")


def test_a_stored_result_keeps_its_codes(tmp_path, no_figures):
    result = uq.run(records_study(records(np.ones(200))), out=tmp_path / "out")
    stored = uq.load_result(tmp_path / "out")
    assert "short-blocks" in result.warning_codes and len(result.warning_codes) == len(result.warnings)
    assert list(stored.warning_codes) == list(result.warning_codes)
