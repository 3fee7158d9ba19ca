"""Seeded sets of points."""

import numpy as np

import pyindicators as pi
from pyindicators._types import Floats


def sphere(n: int, m: int, seed: int = 1) -> Floats:
    points = np.abs(np.random.default_rng(seed).standard_normal((n, m)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def linear(n: int, m: int) -> Floats:
    return np.random.default_rng(1).dirichlet(np.ones(m), n)


def inverted(n: int, m: int) -> Floats:
    return 1 - sphere(n, m)


def lattice(n: int, m: int) -> Floats:
    """Part of the smallest simplex lattice that has n points, which is full of ties."""
    divisions = n - 1 if m == 2 else 1
    while len(points := pi.simplex_lattice(m, divisions)) < n:
        divisions += 1
    return np.random.default_rng(1).permutation(points)[:n]


def uniform(n: int, m: int) -> Floats:
    return np.random.default_rng(1).random((n, m))
