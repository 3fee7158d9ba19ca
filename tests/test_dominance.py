from math import inf

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import pyindicators as pi
from tests import twins
from tests.sets import COARSE, grid, point_sets, sphere


@given(point_sets(40, (1, 7), st.one_of(COARSE, st.sampled_from([0.0, -0.0, inf, -inf]))))
def test_ranks_follow_the_definition(A):
    expected = twins.ranks(np.clip(A, -9, 9))
    assert_array_equal(pi.pareto_rank(A), expected)
    assert_array_equal(pi.is_nondominated(A), expected == 0)
    first_copy = [not (A[:i] == row).all(axis=1).any() for i, row in enumerate(A)]
    assert_array_equal(pi.is_nondominated(A, keep_duplicates=False), (expected == 0) & first_copy)


@pytest.mark.parametrize("m", [2, 3, 4, 9])
@pytest.mark.parametrize("kind", ["ties", "uniform", "front", "skewed"])
def test_large_sets_agree_with_moocore(m, kind):
    A = {
        "ties": grid(5000, m, 9),
        "uniform": grid(5000, m, 10**9),
        "front": np.round(sphere(5000, m), 3),
        "skewed": 2 ** (grid(5000, m, 1800) - 900),
    }[kind]
    expected = moocore.pareto_rank(A)
    assert_array_equal(pi.pareto_rank(A, workers=2), expected)
    assert_array_equal(pi.is_nondominated(A), expected == 0)


def test_integers_beyond_doubles_stay_apart():
    assert pi.pareto_rank(np.array([[2**60 + 1, 0], [2**60, 0]])).tolist() == [1, 0]
