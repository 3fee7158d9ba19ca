"""Attainment against its definition, counted on the grid of all coordinates."""

import itertools

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import pyindicators as pi
from pyindicators.attainment import (
    attainment_difference,
    attainment_probability,
    attainment_surfaces,
    vorobev_deviation,
    vorobev_expectation,
)
from tests.sets import COARSE, points, sphere

WILD = st.one_of(COARSE, st.sampled_from([-np.inf, np.inf, 0.0, -0.0, 1.7e308, -1.7e308]))


def run_lists(n_obj, elements=COARSE):
    return st.lists(points(n_obj, 6, elements, least=0), min_size=1, max_size=5)


def counts(runs, goals):
    return sum((run[:, None] <= goals).all(axis=2).any(axis=0).astype(int) for run in runs)


def lattice(runs):
    axes = [np.unique(column) for column in np.vstack(runs).T]
    return np.array(list(itertools.product(*axes))).reshape(-1, len(axes))


def rows(array):
    return sorted(map(tuple, array.tolist()))


@given(st.sampled_from([2, 3]).flatmap(lambda m: run_lists(m, WILD)))
def test_surfaces_are_the_best_goals_of_each_level(runs):
    goals = lattice(runs)
    attained = counts(runs, goals)
    surfaces = attainment_surfaces(runs)
    assert len(surfaces) == len(runs)
    for level, surface in enumerate(surfaces, 1):
        reached = goals[attained >= level]
        assert rows(surface) == rows(reached[pi.is_nondominated(reached)])
        assert_array_equal(attainment_surfaces(runs, 100 * level / len(runs))[0], surface)


@pytest.mark.parametrize("n_obj", [2, 3])
@pytest.mark.parametrize("decimals", [1, 2, 15])
def test_long_staircases_agree_with_moocore(n_obj, decimals):
    rng = np.random.default_rng(decimals)
    runs = [sphere(150, n_obj, seed) * (1 + seed / 50) for seed in range(4)]
    # Cliffs keep every step of their staircases, and a curve keeps only one.
    runs += [np.column_stack([sphere(300, 2, s), rng.random(300)])[:, :n_obj] for s in range(3)]
    runs += [np.outer(rng.random(30), [1, 0.4, -1][:n_obj]) + [0, 0.3, 1.2][:n_obj]]
    runs = [run.round(decimals) for run in runs]
    theirs = moocore.eaf(np.vstack(runs), np.repeat(range(8), [len(run) for run in runs]))
    for level, surface in enumerate(attainment_surfaces(runs), 1):
        assert rows(surface) == rows(theirs[theirs[:, -1] == 12.5 * level, :-1])


@given(st.integers(1, 4).flatmap(lambda m: st.tuples(run_lists(m, WILD), points(m, 20, WILD))))
def test_probability_counts_runs(case):
    runs, goals = case
    assert_array_equal(attainment_probability(runs, goals), counts(runs, goals) / len(runs))


@given(run_lists(2), run_lists(2), st.tuples(st.booleans(), st.booleans()))
def test_rectangles_tile_the_difference(a, b, maximize):
    signs = np.where(maximize, -1, 1)
    lower, upper, difference = attainment_difference(
        [run * signs for run in a], [run * signs for run in b], maximize=maximize
    )
    goals = np.array(list(itertools.product(np.arange(8) + 0.5, repeat=2)))
    inside = ((lower[:, None] < goals * signs) & (goals * signs < upper[:, None])).all(axis=2)
    assert inside.sum(axis=0).max() <= 1
    assert inside.any(axis=1).all()
    assert difference.all()
    expected = counts(a, goals) / len(a) - counts(b, goals) / len(b)
    assert_allclose(difference @ inside, expected, atol=1e-15)


@given(st.sampled_from([2, 3]).flatmap(run_lists))
def test_vorobev_by_counting_cells(runs):
    cells = np.array(list(itertools.product(range(1, 6), repeat=runs[0].shape[1])))
    attained = counts(runs, cells)
    level = max(
        t for t in range(1, len(runs) + 1) if (attained >= t).sum() >= attained.sum() / len(runs)
    )
    mirrored = [-run for run in runs]
    surface, percentile = vorobev_expectation(mirrored, -6, maximize=True)
    assert percentile == 100 * level / len(runs)
    assert_array_equal(counts([-surface], cells), attained >= level)
    expected = np.mean([(counts([run], cells) != (attained >= level)).sum() for run in runs])
    assert vorobev_deviation(runs, 6) == pytest.approx(expected)
    assert vorobev_deviation(mirrored, -6, surface, maximize=True) == pytest.approx(expected)


def test_percentiles_keep_their_order_and_directions_their_sign():
    runs = [[[1, 9]], [[2, 8]], [[3, 7]], []]
    found = attainment_surfaces(runs, [50, 0, 100, 26, 25], maximize=[False, True])
    assert [surface.tolist() for surface in found] == [[[2, 8]], [[1, 9]], [], [[2, 8]], [[1, 9]]]
    assert attainment_surfaces(runs, []) == []


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: attainment_surfaces([]), "at least one run"),
        (lambda: attainment_surfaces(3), "one for each run"),
        (lambda: attainment_surfaces([[1, 2], [3, 4]]), r"runs\[0\] must be a 2-D array"),
        (lambda: attainment_surfaces([[[1, 2]], [[1, np.nan]]]), r"runs\[1\] has NaN"),
        (lambda: attainment_surfaces([[[1, 2]], [[1, 2, 3]]]), "differ in their number"),
        (lambda: attainment_surfaces([[[1, 2, 3, 4]]]), "2 or 3 objectives"),
        (lambda: attainment_surfaces([[[1, 2]]], [101]), "from 0 to 100"),
        (lambda: attainment_surfaces([[[1, 2]]], np.nan), "from 0 to 100"),
        (lambda: attainment_probability([[[1, 2]]], [[1, 2, 3]]), "3 objectives"),
        (lambda: attainment_difference([[[1, 2, 3]]], [[[1, 2, 3]]]), "need 2 objectives"),
        (lambda: vorobev_deviation([[[1, -np.inf]]], 2), "infinite"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
