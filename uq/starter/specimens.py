"""Drafts [sn_tests] from a laboratory's table of fatigue tests."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from uq.errors import InputError
from uq.io.raw import counted
from uq.io.specimen_words import BOUND, outcome_heading, ratio_heading, stress_headings
from uq.io.words import says, stress_measure, words_of
from uq.starter.answers import question
from uq.starter.draft import Draft, some
from uq.starter.look import Look
from uq.starter.paths import written
from uq.starter.sources import files_with, largest, recognise, write_format, write_units
from uq.starter.survey import Group, cycles_column

_FEWEST_CYCLES_OF_A_RUN_OUT = 1e6
_SERIES = r"^(test )?(series|serie|batch|lot|lab|laboratory|charge)( id| no)?$"
_KIND = r"material\w*|werkstoff|detail|lay ?up|environment|joint|geometry"
_CONDITION = r"temp\w*|thickness|dicke|freq\w*|valid\w*"


def write_specimens(draft: Draft, groups: Sequence[Group]) -> None:
    look, names = largest(groups).look, list(largest(groups).look.names)
    cycles, stresses = cycles_column(look), stress_headings(names)
    assert cycles is not None
    stated = [
        names.index(stresses[own]) for own in ("range", "amplitude", "maximum", None) if own in stresses
    ]
    if not (found := look.answer("range") or stated):
        numbers = [look.name(at) for at in range(len(names)) if at != cycles and look.numbers(at) is not None]
        raise question(
            "these seem to be fatigue tests, but no heading names a stress", "range", numbers, look.path
        )
    stress, places = found[0], {"range": found[0], "cycles": cycles}
    series = next((name for name in names if says(words_of(name), _SERIES)), None)
    for role, heading in (
        ("ratio", ratio_heading(names)),
        ("run_out", outcome_heading(names)),
        ("series", series),
    ):
        own = look.answer(role)
        if own := own if own is not None else [names.index(heading)] if heading else []:
            places[role] = own[0]
    _vet(look, places)
    columns = {role: look.name(at) for role, at in places.items()}
    paths = files_with(draft, groups, columns.values())
    recognise(draft, "Fatigue tests", paths)
    draft.table("[sn_tests]")
    draft.guess("Each row is one specimen, tested at constant amplitude.")
    draft.key("table", written(paths, draft.folder))
    if rivals := [repr(names[at]) for at in stated if at != stress]:
        draft.guess(f"The stress is {columns['range']!r}, and not {some(rivals)}.", noted=False)
    draft.key("columns", columns)
    if stress_measure(names[stress]) is None:
        draft.guess(
            f"{columns['range']!r} is a range. Its heading does not say, and an amplitude would double it.",
            'The others are "amplitude", and "maximum" with a stress_ratio.',
        )
        draft.key("stress", "range")
    is_bare = not look.unit(stress, "MPa") and "range" not in look.options.units
    if is_bare:
        draft.guess(f"{columns['range']!r} is in MPa.")
    write_units(draft, look, columns, {"range": "MPa"} if is_bare else {})
    write_format(draft, look)
    if "run_out" not in columns:
        _write_end_of_tests(draft, look, cycles)
    varied = [
        at for at, words in enumerate(look.words) if says(words, _CONDITION) and len(look.distinct(at)) > 1
    ]
    if varied:
        draft.guess(
            f"The tests share one curve, though they differ in {some([repr(names[at]) for at in varied])}."
        )


def _write_end_of_tests(draft: Draft, look: Look, at: int) -> None:
    """Specimens do not fail at a round million of cycles. Tests are stopped there."""
    lives, is_marked = look.values(at), any(re.search(BOUND, text) for text in look.distinct(at))
    longest = float(np.nanmax(lives))
    count, is_round = int(np.sum(lives == longest)), float(f"{longest:.1g}") == longest
    if longest >= _FEWEST_CYCLES_OF_A_RUN_OUT and is_round and not is_marked:
        draft.guess(f"The longest {counted(count, 'test')}, of just {longest:,.0f} cycles, ended unbroken.")
        draft.key("run_out_cycles", longest)


def _vet(look: Look, places: dict[str, int]) -> None:
    for at, words in enumerate(look.words):
        kinds = look.distinct(at) if says(words, _KIND) and at not in places.values() else []
        if len(kinds) > 1 and look.position(look.names[at]) not in map(
            look.position, dict(look.options.rows)
        ):
            remedy = (
                f"Which is meant? Answer with {look.options.spelt_rows({look.name(at): kinds[0]})}, or with "
                f'--column "series={look.name(at)}" if they are batches of one kind.'
            )
            raise InputError(f"the tests differ in {look.names[at]!r}: {some(kinds)}", remedy, look.path)
    if look.answer("range") or look.answer("cycles"):
        return
    stress, name = np.abs(look.values(places["range"])), look.name(places["range"])
    tests = pd.DataFrame({"stress": stress, "cycles": look.values(places["cycles"])})
    groups = tests.groupby(
        np.nan_to_num(look.values(places["ratio"])).round(1) if "ratio" in places else np.zeros(len(tests))
    )
    ranks = (groups.rank() - groups.rank().groupby(groups.ngroup()).transform("mean")).dropna()
    if (ranks["stress"] * ranks["cycles"]).sum() > 0:
        raise question(
            f"the life rises with {name!r}, so that is no stress of a fatigue test", "range", [], look.path
        )
    steps = np.diff(stress)
    if len(places) == 2 and len(steps) > 5 and steps[0] != 0 and np.allclose(steps, steps[0], rtol=1e-3):
        cause = f"{name!r} goes in even steps, so this may be a spectrum of cycles and not tests"
        remedy = (
            "A spectrum goes into [detail.spectrum] of a study. If these are tests, "
            f'answer with --column "range={name}".'
        )
        raise InputError(cause, remedy, look.path)
