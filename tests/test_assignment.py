from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import pyindicators as pi
from tests.sets import MIXED, grid, point_sets


def check(cost, maximize=False):
    rows, cols = pi.linear_assignment(cost, maximize=maximize)
    assert len(set(rows)) == len(set(cols)) == min(cost.shape)
    assert (np.diff(rows) > 0).all()
    assert cost[rows, cols].sum() == pytest.approx(
        cost[linear_sum_assignment(cost, maximize)].sum()
    )


@settings(max_examples=200)
@given(point_sets(9, (1, 9), st.one_of(MIXED, st.just(inf))))
def test_small_matrices_with_forbidden_entries(cost):
    try:
        linear_sum_assignment(cost)
    except ValueError:
        with pytest.raises(ValueError, match="no complete assignment"):
            pi.linear_assignment(cost)
    else:
        check(cost)


@pytest.mark.parametrize("shape", [(150, 150), (70, 203), (203, 70), (0, 3)])
@pytest.mark.parametrize("steps", [1, 3, 10**6])
def test_large_matrices(level, shape, steps):
    check(grid(*shape, steps) - 5)
    check(grid(*shape, steps), maximize=True)


@pytest.mark.parametrize(("entry", "cause"), [(np.nan, "NaN at row 0"), (-inf, "infinitely good")])
def test_entries_without_meaning(entry, cause):
    with pytest.raises(ValueError, match=cause):
        pi.linear_assignment([[entry, 1], [1, 1]])
