"""Fronts to files, so that they read back to the bit."""

import io
import os
from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import Any

import numpy as np

from pyindicators._core.support import as_points
from pyindicators._files import PathLike, replacing
from pyindicators._types import ArrayLike, Floats

_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def write_fronts(
    path: PathLike, fronts: ArrayLike | Sequence[ArrayLike], *, prefix: str = "f"
) -> None:
    """Write one set of points, or a list of sets. The file is written whole or not at all.

    The suffix picks the format: .csv or .tsv with the header f1, f2, ... (or another `prefix`),
    .npy, .npz, and otherwise rows with blank lines between sets. A further .gz, .bz2 or .xz
    compresses it.
    """
    if not prefix.isalpha():
        raise ValueError(f"prefix must be letters, not {prefix!r}")
    given: Any = fronts
    several = (
        isinstance(given, list | tuple | np.ndarray) and len(given) > 0 and np.ndim(given[0]) == 2
    )
    sets = [as_points(front, "a front") for front in (given if several else [given])]
    if len({front.shape[1] for front in sets}) > 1:
        raise ValueError("the fronts of one file must have the same number of objectives")
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    compressor = _COMPRESSORS.get(suffix)
    content = _content(sets, os.path.splitext(stem)[1] if compressor else suffix, prefix)
    with replacing(path) as stream:
        stream.write(import_module(compressor).compress(content) if compressor else content)


def text_lines(sets: list[Floats], delimiter: str = " ", prefix: str = "f") -> Iterator[str]:
    numbered = len(sets) > 1 and delimiter != " "
    if delimiter != " ":
        yield delimiter.join(
            [f"{prefix}{k + 1}" for k in range(sets[0].shape[1])] + ["set"] * numbered
        )
    for number, front in enumerate(sets):
        if number and not numbered:
            yield ""
        for row in front.tolist():
            yield delimiter.join(map(repr, row + [number] * numbered))


def _content(sets: list[Floats], suffix: str, prefix: str) -> bytes:
    if suffix not in (".npy", ".npz"):
        lines = text_lines(sets, {".csv": ",", ".tsv": "\t"}.get(suffix, " "), prefix)
        return "".join(f"{line}\n" for line in lines).encode()
    buffer = io.BytesIO()
    if suffix == ".npz":
        np.savez(buffer, *sets)
    elif len({front.shape for front in sets}) > 1:
        raise ValueError("a .npy file cannot hold sets of different sizes; use .npz")
    else:
        np.save(buffer, sets[0] if len(sets) == 1 else np.stack(sets))
    return buffer.getvalue()
