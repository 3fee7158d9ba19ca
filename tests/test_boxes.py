from itertools import product
from math import inf

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import pyindicators as pi
from pyindicators.boxes import dominated_boxes, nondominated_boxes
from tests.sets import grid, point_sets, sphere

BOTH = pytest.mark.parametrize("split", [dominated_boxes, nondominated_boxes])


def assert_tiled(A, ref, probes):
    """Each probe lies in exactly one box, and of the right kind."""
    inside = (probes < ref).all(axis=1)
    dominated = (probes[:, None] >= A).all(axis=2).any(axis=1)
    for split, wanted in ((dominated_boxes, dominated), (nondominated_boxes, ~dominated)):
        lower, upper = split(A, ref)
        assert (lower < upper).all()
        hits = ((lower <= probes[:, None]) & (probes[:, None] < upper)).all(axis=2).sum(axis=1)
        assert_array_equal(hits, wanted & inside)


def local_upper_bounds(A, ref):
    """From the definition: the highest corners that have no point strictly below them."""
    corners = np.array(list(product(*([*column, ref] for column in A.T))))
    free = corners[~(corners[:, None] > A).all(axis=2).any(axis=1)]
    return free[pi.is_nondominated(free, maximize=True)]


@given(point_sets(25, (1, 5), st.sampled_from([-inf, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, inf])))
@example(np.array([[-inf, -inf, 0]]))
@example(np.array([[1, -inf, 1], [0, 1, -inf], [-inf, 2, 2]]))
def test_boxes_tile_every_cell_of_a_grid(A):
    assert_tiled(A, 3, np.array(list(product([-1, 0, 1, 2, 3], repeat=A.shape[1]))))


@pytest.mark.parametrize(("n", "m"), [(3000, 2), (1000, 3), (300, 4), (100, 5), (25, 7)])
@pytest.mark.parametrize("steps", [12, 10**6])
def test_large_fronts(n, m, steps):
    A = np.round(sphere(n, m) * steps)
    assert_tiled(A, steps, np.vstack([grid(150, m, steps), A[:25], A[:25] - 1]))
    volume = pi.hypervolume(A, steps)
    lower, upper = dominated_boxes(A, steps)
    assert (upper - lower).prod(axis=1).sum() == pytest.approx(volume, rel=1e-12)
    lower, upper = nondominated_boxes(A, steps)
    rest = (upper - np.maximum(lower, 0)).prod(axis=1).sum()
    assert rest == pytest.approx(steps**m - volume, rel=1e-11)


@pytest.mark.parametrize(("n", "m"), [(30, 2), (15, 3), (9, 4), (6, 5)])
def test_there_is_one_box_for_each_local_upper_bound_which_is_the_least_possible(n, m):
    A = sphere(n, m)
    upper = nondominated_boxes(A, 2)[1]
    assert sorted(upper.tolist()) == sorted(local_upper_bounds(A, 2).tolist())
    assert len(dominated_boxes(A, 2)[0]) < len(upper)


@pytest.mark.parametrize(("m", "count"), [(3, 23), (4, 59), (5, 130)])
def test_slivers_between_ties_are_joined(m, count):
    """Optuna 5.1 splits these lattices into that many boxes."""
    assert len(nondominated_boxes(pi.simplex_lattice(m, 5), 1.1, max_boxes=count)[0]) <= count


def test_ties_never_add_boxes_in_three_objectives():
    A = pi.simplex_lattice(3, 30)
    assert len(nondominated_boxes(np.vstack([A, A, A + 1]), 3)[0]) <= 2 * len(A) + 1


@BOTH
def test_maximized_objectives_mirror_the_boxes(split):
    A, signs = sphere(20, 3), np.array([1, -1, 1])
    ends = np.array(split(A, 2)) * signs
    lower, upper = split(A * signs, 2 * signs, maximize=signs < 0)
    assert_array_equal(lower, ends.min(axis=0))
    assert_array_equal(upper, ends.max(axis=0))


@BOTH
@pytest.mark.parametrize("far", [1e30, np.finfo(float).max, inf])
def test_far_rows_and_far_reference_points_change_nothing_else(split, far):
    A = sphere(30, 4)
    usual = np.array(split(A, 2))
    assert_array_equal(split(np.vstack([A, np.full(4, far), [0, 0, 0, far]]), 2), usual)
    assert_array_equal(split(A, far), np.where(usual == 2, far, usual))


def test_no_points_leave_one_box():
    assert np.array(nondominated_boxes([], [1, 2])).tolist() == [[[-inf, -inf]], [[1, 2]]]
    assert dominated_boxes([], [1, 2])[0].shape == (0, 2)


@BOTH
def test_the_limit(split, monkeypatch):
    A = sphere(40, 4)
    count = len(split(A, 2)[0])
    assert len(split(A, 2, max_boxes=count)[0]) == count
    with pytest.raises(ValueError, match=f"limit of {count - 1} boxes"):
        split(A, 2, max_boxes=count - 1)
    monkeypatch.setattr("pyindicators.boxes.MOST_ENTRIES", 80_000)
    with pytest.raises(ValueError, match="limit of 2,000 boxes"):
        split(sphere(500, 40), 2)


@BOTH
def test_bad_input_is_named(split):
    with pytest.raises(ValueError, match="NaN at row 0, column 1"):
        split([[0, np.nan]], 2)
    with pytest.raises(ValueError, match="ref has 3 objectives"):
        split([[0, 1]], [2, 2, 2])


@BOTH
@pytest.mark.parametrize("constant", [0, 2])
def test_a_large_set_is_refused_from_its_first_rows(split, constant, monkeypatch):
    A, sizes, sweep = sphere(5000, 9), [], pi.boxes.boxes
    A[:, :constant] = 0
    monkeypatch.setattr("pyindicators.boxes.MOST_ENTRIES", 18_000)
    monkeypatch.setattr("pyindicators.boxes.boxes", lambda *a: sizes.append(len(a[0])) or sweep(*a))
    with pytest.raises(ValueError, match="5,000 points"):
        split(A, 2)
    assert sizes == [1024]


@BOTH
def test_many_copies_and_dominated_rows_change_nothing(split):
    A = sphere(10, 4)
    assert_array_equal(split(np.repeat(np.vstack([A + 0.1, A]), 300, axis=0), 2), split(A, 2))
