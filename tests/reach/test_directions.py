"""Each input that bears on damage, age or operation moves the answers that it must, the way that it must."""

import numpy as np
import pytest
from reach.directions import DOWN, ROWS, SAME, SOME, UP
from reach.lives import LIVES, answers
from reach.running import with_keys

_WORDS = {UP: "rise", DOWN: "fall", SAME: "stay"}
_TOLERANCE = 1e-4  # above that of the searches and of rounding, and far below any change in the table


def _cases():
    """The normal suite takes the rows that several kinds of loads share, each in one kind, in turn."""
    for number, row in enumerate(ROWS):
        usual = [life for life in row.lives if life in SOME]
        for life in row.lives:
            is_quick = not row.given and len(usual) > 1 and life == usual[number % len(usual)]
            yield pytest.param(
                row, life, id=f"{row.name}-{life}", marks=[] if is_quick else [pytest.mark.slow]
            )


def _answers(runner, study):
    return answers(runner.result(study), "other" if "scenarios" in study else "")


@pytest.mark.parametrize(("row", "life"), list(_cases()))
def test_an_input_moves_the_answers(row, life, runner):
    study = with_keys(LIVES[life], row.given)
    before, after = _answers(runner, study), _answers(runner, with_keys(study, row.keys))
    wrong = []
    for answer in row.moves:
        if answer == "farm" and "farm" not in study:
            continue
        old, new = before[answer], after[answer]
        if np.sign(new - old) * (abs(new - old) > _TOLERANCE * abs(old)) != row.moves[answer]:
            wrong.append(f"{answer} should {_WORDS[row.moves[answer]]}: {old:.5g} to {new:.5g}")
    assert not wrong, "; ".join(wrong)


def test_no_two_rows_have_one_name():
    assert len({row.name for row in ROWS}) == len(ROWS)
