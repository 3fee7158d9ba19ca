"""MATLAB's .mat files, through SciPy."""

import io

from pyindicators._types import Floats


def matlab_bytes(sets: list[Floats]) -> bytes:
    """One set is the matrix F, and several are F1, F2 and so on."""
    from scipy.io import savemat

    buffer = io.BytesIO()
    savemat(buffer, {f"F{k if len(sets) > 1 else ''}": front for k, front in enumerate(sets, 1)})
    return buffer.getvalue()
