"""NumPy's .npy and .npz files, checked before anything is allocated and never unpickled."""

import io
import math
import warnings

import numpy as np

from pyindicators._types import Floats
from pyindicators.io.sources import ReadError, inflation_limit, too_large

NPY, ZIP = b"\x93NUMPY", b"PK\x03\x04"


def read_arrays(content: bytes, max_bytes: int | None) -> list[Floats]:
    """One set for each matrix. An archive that has an array named F is read for that alone."""
    try:
        if content.startswith(NPY):
            return _sets(content)
        import zipfile

        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [
                member for member in archive.infolist() if member.filename == "F.npy"
            ] or archive.infolist()
            if not members or not all(member.filename.endswith(".npy") for member in members):
                raise ReadError("it is a ZIP file, but not a .npz; save a spreadsheet as CSV")
            limit = inflation_limit(len(content), max_bytes)
            if sum(member.file_size for member in members) > limit:
                raise too_large(limit)
            # Reading by the declared size holds a lying header to it.
            return [
                front
                for member in members
                for front in _sets(archive.open(member).read(member.file_size + 1))
            ]
    except (ReadError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib and NumPy each fail in many ways on damaged bytes
        raise ReadError(f"its NumPy data is damaged ({error})") from None


def _sets(content: bytes) -> list[Floats]:
    stream, layout = io.BytesIO(content), np.lib.format
    header = (
        layout.read_array_header_1_0
        if layout.read_magic(stream) == (1, 0)
        else layout.read_array_header_2_0
    )
    with warnings.catch_warnings(action="ignore"):
        shape, by_columns, dtype = header(stream)
    if dtype.kind not in "fiu" or len(shape) not in (2, 3) or min(shape) < 1:
        raise ReadError(f"it holds {dtype} values of shape {shape}, not a matrix of real numbers")
    if math.prod(shape) * dtype.itemsize > len(content) - stream.tell():
        raise ReadError(f"it is cut short of the array of shape {shape} that it announces")
    array = np.frombuffer(content, dtype, math.prod(shape), stream.tell())
    with np.errstate(all="ignore"):
        values = np.array(
            array.reshape(shape, order="F" if by_columns else "C"), np.float64, order="C"
        )
    if np.isnan(values).any():
        raise ReadError(f"it has NaN at index {np.argwhere(np.isnan(values))[0].tolist()}")
    return list(values) if values.ndim == 3 else [values]
