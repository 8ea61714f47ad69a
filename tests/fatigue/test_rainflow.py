from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from uq import InputError
from uq.fatigue import RainflowCounter, count_cycles, damage_equivalent_load

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
ASTM_COUNTS = {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
# Few levels make ties and flat peaks common.
signals = st.lists(st.integers(-6, 6), min_size=1, max_size=300)


def tally(cycles, with_means=False):
    counts = Counter()
    for size, mean, count in zip(cycles.ranges, cycles.means, cycles.counts, strict=True):
        counts[(size, mean) if with_means else size] += count
    return dict(counts)


@pytest.mark.parametrize(
    ("signal", "expected"),
    [
        (ASTM, ASTM_COUNTS),
        (np.array(ASTM, np.int32) * 100_000, {size * 100_000: n for size, n in ASTM_COUNTS.items()}),
        (np.array([-128, 127], np.int8), {255: 0.5}),
        ([0, 2, 2, 0], {2: 1}),
        ([0, 1], {1: 0.5}),
        ([1, 2, 3, 4, 5], {4: 0.5}),
        ([7, 7, 7], {}),
        (pd.Series(ASTM, index=np.linspace(0.5, 9, 9)), ASTM_COUNTS),
    ],
)
def test_reference_counts(signal, expected):
    assert tally(count_cycles(signal)) == expected
    damage = sum(count * float(size) ** 4 for size, count in expected.items())
    assert damage_equivalent_load(signal, m=4, n_eq=1) == pytest.approx(damage**0.25, rel=1e-12)


def test_a_gap_is_an_error_that_names_its_position():
    signal = [0, 1, 5, np.nan, 1, 0, 2, 0]
    with pytest.raises(InputError, match="position 3"):
        count_cycles(signal)
    with pytest.raises(InputError, match=r"row 1 .* position 3"):
        damage_equivalent_load([np.zeros(8), signal], 4, 1)
    with pytest.raises(InputError, match="position 1"):
        damage_equivalent_load(np.ma.masked_equal([0, -999, 1], -999), 4, 1)
    counter = RainflowCounter()
    counter.feed([0, 1])
    with pytest.raises(InputError, match="position 5"):
        counter.feed(signal)


def test_joining_finds_low_frequency_cycles():
    first, second = [0, 1, 0, 1], [10, 11, 10, 11]
    assert sum(damage_equivalent_load([first, second], 4, 1) ** 4) == pytest.approx(3)
    assert damage_equivalent_load(first + second, 4, 1) ** 4 == pytest.approx(7322.5)


def test_goodman():
    for sign in (1, -1):
        assert damage_equivalent_load(sign * np.array([200, 300, 200]), 4, 1, ultimate=500) == pytest.approx(
            200
        )
    with pytest.raises(InputError, match="reaches the ultimate"):
        count_cycles([200, 300, 200], ultimate=250)


def test_gate_drops_small_ranges_only():
    assert tally(count_cycles(ASTM, gate=6)) == {6: 0.5, 8: 1, 9: 0.5}


@pytest.mark.parametrize("decimals", [0, 2, 12])
@pytest.mark.parametrize("length", [3, 65, 66, 67, 5000])
def test_ranges_and_means_match_the_rainflow_package(decimals, length):
    rng = np.random.default_rng(length)
    signal = (0.3 * rng.normal(size=length).cumsum() + 3 * rng.normal(size=length)).round(decimals)
    expected = Counter()
    for size, mean, count, _, _ in rainflow.extract_cycles(signal):
        expected[size, mean] += count
    assert tally(count_cycles(signal), with_means=True) == dict(expected)
    slopes = np.array([1, 3, 4.5, 10, 20])
    peer = [sum(n * size**m for (size, _), n in expected.items()) for m in slopes]
    np.testing.assert_allclose(damage_equivalent_load(signal, slopes, 7), np.divide(peer, 7) ** (1 / slopes))


@given(signals, st.lists(st.integers(0, 300), max_size=6))
def test_chunks_count_as_the_whole(signal, cuts):
    counter = RainflowCounter()
    parts = [counter.feed(chunk) for chunk in np.split(np.array(signal), sorted(cuts))]
    assert tally(sum(parts, counter.finish()), True) == tally(count_cycles(signal), True)


@given(signals)
def test_cycles_add_up_to_the_distance_travelled(signal):
    assert 2 * damage_equivalent_load(signal, 1, 1) == pytest.approx(np.abs(np.diff(signal)).sum())


@given(signals)
def test_a_repeated_residue_gives_the_damage_of_one_more_repeat(signal):
    def damage(series, **options):
        return damage_equivalent_load(series, 3, 1, **options) ** 3

    assert damage(signal, residue="repeat") == pytest.approx(
        damage(signal * 3) - damage(signal * 2), abs=1e-6
    )


def test_rows_give_the_same_on_any_number_of_threads():
    rows = np.random.default_rng(0).normal(size=(40, 30_000))
    single = [damage_equivalent_load(row, 4, 600) for row in rows]
    assert damage_equivalent_load(rows, 4, 600, workers=3).tolist() == single
    assert damage_equivalent_load(np.asfortranarray(rows), 4, 600, workers=1).tolist() == single


def test_batches_from_several_threads_share_their_helpers_and_keep_their_own_rows():
    batches = [np.random.default_rng(seed).normal(size=(35, 30_000)) for seed in range(4)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda rows: damage_equivalent_load(rows, 4, 600, workers=2), batches))
    assert np.array_equal(found, [[damage_equivalent_load(row, 4, 600) for row in rows] for rows in batches])


def test_a_steep_slope_on_large_loads_does_not_overflow():
    assert damage_equivalent_load([0, 1e12, 0], 40, 1) == pytest.approx(1e12)


@pytest.mark.parametrize(
    ("signal", "m", "n_eq"),
    [([], 4, 1), ([0, 1], 0, 1), ([0, 1], 4, 0), (["a"], 4, 1), ([1j, 2], 4, 1), (3, 4, 1)],
)
def test_nonsense_is_refused(signal, m, n_eq):
    with pytest.raises(InputError):
        damage_equivalent_load(signal, m, n_eq)


@given(st.integers(1, 300), st.data(), st.sampled_from([np.nan, np.inf, -np.inf]))
def test_a_bad_sample_is_found_wherever_it_is(length, data, bad):
    signal = np.random.default_rng(length).normal(size=length)
    places = data.draw(st.lists(st.integers(0, length - 1), min_size=1, max_size=6))
    signal[places] = bad
    with pytest.raises(InputError, match=f"position {min(places)} "):
        damage_equivalent_load(signal, 4, 1)
