"""Generated input, rich in ties and duplicates."""

from contextlib import contextmanager

import numpy as np
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from pyindicators._core import vector

COARSE = st.integers(1, 6).map(float)
MIXED = st.one_of(COARSE, st.integers(1, 600).map(lambda value: value / 100))


def points(n_obj, most=12, elements=MIXED, least=1):
    return st.integers(least, most).flatmap(
        lambda n: arrays(float, (n, n_obj), elements=elements, fill=st.nothing())
    )


def point_sets(most=12, objectives=(1, 6), elements=MIXED, least=1):
    return st.integers(*objectives).flatmap(lambda m: points(m, most, elements, least))


def set_pairs(most=20):
    return st.integers(1, 6).flatmap(lambda m: st.tuples(points(m, most, least=2), points(m, most)))


def sphere(n, m, seed=1):
    values = np.abs(np.random.default_rng(seed).standard_normal((n, m)))
    return values / np.linalg.norm(values, axis=1, keepdims=True)


def grid(n, m, steps, seed=1):
    return np.random.default_rng(seed).integers(steps, size=(n, m)).astype(float)


@contextmanager
def capped(level):
    """One vector level, for a test whose slow twin should run only once."""
    before = vector.current()
    vector.cap(level)
    try:
        yield
    finally:
        vector.cap(before)
