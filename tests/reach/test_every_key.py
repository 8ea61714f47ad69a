"""Each key of the schema changes the result of a study where it applies, or the run says that it has none."""

import re

import pytest
from reach import keys_of_cracks, keys_of_life, keys_of_loads, keys_of_reading, keys_of_upkeep, keys_of_wind
from reach.running import differences, said_to_have_no_effect
from reach.schema_keys import leaves

from uq.errors import InputError
from uq.study.reporting import render

ENTRIES = [
    entry
    for part in (keys_of_wind, keys_of_loads, keys_of_life, keys_of_cracks, keys_of_upkeep, keys_of_reading)
    for entry in part.ENTRIES
]


def test_every_key_has_an_entry():
    lacking = sorted(leaves().keys() - {entry.key for entry in ENTRIES})
    assert not lacking, f"Add an entry to tests/reach/keys_of_*.py for: {', '.join(lacking)}"


def test_every_entry_names_a_key():
    unknown = sorted({entry.key for entry in ENTRIES} - leaves().keys())
    assert not unknown, f"The schema has no key {', '.join(unknown)}"


def _figures(result):
    return re.findall(r'data:image[^"]+', render(result))


@pytest.mark.slow
@pytest.mark.parametrize("entry", ENTRIES, ids=[entry.key for entry in ENTRIES])
def test_a_key_changes_the_result_or_is_said_to_have_no_effect(entry, runner):
    study, changed = entry.studies(runner.folder)
    before = runner.outcome(study) if entry.mends else runner.result(study)
    after = runner.outcome(changed)
    is_idle = said_to_have_no_effect(after, entry.path)
    if isinstance(after, InputError) and not is_idle:
        if not (entry.refusal and re.search(entry.refusal, after.cause)):
            raise after
    elif entry.expect == "in report":
        words = entry.path if entry.to is True else "".join(entry.to)
        assert render(after).lower().count(words.lower()) > render(before).lower().count(words.lower())
    elif entry.expect == "in figures":
        assert _figures(before) == _figures(before) != _figures(after)
    elif isinstance(after, InputError):
        assert entry.expect != "change", f"it should act here, but: {after}"
    else:
        moved = ["the refusal"] if isinstance(before, InputError) else differences(before, after)
        assert moved or is_idle, "nothing changes, and the run does not say so"
        assert not (moved and is_idle), f"it is said to have no effect, but changes {moved[:5]}"
        assert entry.expect in ("either", "change" if moved else "no effect")
