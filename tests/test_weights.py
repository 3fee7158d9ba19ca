from math import comb

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import pyindicators as pi


def check(weights, size, m):
    assert weights.shape == (size, m)
    assert weights.min() >= 0
    assert np.allclose(weights.sum(axis=1), 1)
    assert size == 1 or pdist(weights).min() > 1e-6


@pytest.mark.parametrize(("m", "divisions"), [(2, 119), (3, 14), (5, 5), (10, 3), (1, 4)])
def test_simplex_lattice(m, divisions):
    weights = pi.simplex_lattice(m, divisions)
    check(weights, comb(divisions + m - 1, m - 1), m)
    assert np.allclose(weights * divisions, np.rint(weights * divisions))


def test_two_layers_share_no_vector():
    check(pi.two_layer_lattice(10, 3, 2), 275, 10)
    check(pi.two_layer_lattice(3, 6, 1), 28, 3)


@pytest.mark.parametrize("design", [pi.uniform_weights, pi.hammersley_weights])
@pytest.mark.parametrize("m", [2, 3, 7, 15])
@pytest.mark.parametrize("size", [1, 2, 17, 100, 266])
def test_any_exact_number(design, m, size):
    check(design(m, size), size, m)


@pytest.mark.parametrize("design", [pi.uniform_weights, pi.hammersley_weights])
def test_designs_are_more_even_than_chance(design):
    random = np.random.default_rng(1).dirichlet(np.ones(4), 100)
    assert pi.riesz_energy(design(4, 100)) < 0.7 * pi.riesz_energy(random)
