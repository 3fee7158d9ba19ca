"""`make fuzz`: any bytes give well-formed fronts that survive a round trip, or a ValueError."""

import gzip
import io
import sys
import tempfile
import warnings
from pathlib import Path

import atheris
import numpy as np

with atheris.instrument_imports(include=["pyindicators"]):
    from pyindicators.io.reading import read_fronts
    from pyindicators.io.writing import text_lines

TEXTS = [
    "1 2.5\n3 4e-2\n\n# next\n5 6D+00\n",
    'Title\n,algorithm,"a b",run\n0,x,"1,5",1\n1,y,"2,5",2\n',
    "a;b\r\n1.234,5;-inf\r\n;\r\n2;3\r\n",
    ',number,values_0,values_1,params_x,state\n0,0,1,2,"a\nb",COMPLETE\n1,1,,,c,PRUNED\n',
    "# NumberOfVariables=1\n# NumberOfObjectives=2\n# NumberOfConstraints=1\n"
    "# Constraint.1.Definition=Between(0.0,1.0)\n//NFE=1\n0 1 2 0.5\n#\n",
    "% function evaluation | 2 objectives | 1 variables\n7\t1\t4\t0.5\t\n",
]


def read_anything(content):
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            fronts = read_fronts(io.BytesIO(content), max_bytes=2**20)
            text = "\n".join(text_lines(fronts)) if len({F.shape[1] for F in fronts}) == 1 else None
            again = fronts if text is None else read_fronts(io.StringIO(text))
    except ValueError as error:
        assert str(error).startswith("the stream"), error
        return
    assert fronts
    for front, copy in zip(fronts, again, strict=True):
        assert front.ndim == 2
        assert front.size
        assert np.array_equal(front, copy)


def seeds():
    for save in (np.save, np.savez):
        buffer = io.BytesIO()
        save(buffer, np.eye(2))
        yield buffer.getvalue()
    for text in TEXTS:
        yield from (text.encode(), text.encode("utf-16"), gzip.compress(text.encode()))


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds()):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([*sys.argv, "-max_len=600", "-timeout=10", corpus], read_anything)
        atheris.Fuzz()
