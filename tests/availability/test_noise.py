"""The storms' noise against NumPy's normal numbers and SciPy's filter."""

import numpy as np
import pytest
from scipy.signal import lfilter

from uq.availability.noise import filter_twice, keys_of


def noise(seed, memory, hours):
    series = np.empty(hours)
    filter_twice(series, memory, keys_of(seed, 1))
    return series


@pytest.mark.parametrize("seed", [0, 2**63 + 5, [7, 1]])
def test_without_memory_it_is_numpys_stream_into_both_tails(seed):
    white = np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed).spawn(2)[1])).standard_normal(
        500_000
    )
    assert white.min() < -4 < 4 < white.max()
    np.testing.assert_allclose(noise(seed, 0.0, len(white)), white, rtol=1e-11)


def test_with_memory_it_is_that_stream_filtered_twice_at_unit_variance():
    series, impulse = noise(3, 0.9, 2000), np.eye(1, 2000)[0]
    twice = np.convolve([1, -0.9], [1, -0.9])
    expected = lfilter([1], twice, noise(3, 0.0, 2000)) / np.linalg.norm(lfilter([1], twice, impulse))
    np.testing.assert_allclose(series[500:], expected[500:], atol=1e-12)
