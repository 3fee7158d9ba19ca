"""Problems by name."""

import inspect
import re
from typing import Any

from pyindicators._names import check_options, look_up
from pyindicators.problems import dtlz, imop, lame, viennet, wfg, zdt
from pyindicators.problems.benchmark import Benchmark

PROBLEMS: dict[str, type[Benchmark]] = {
    name.lower().replace("minus", "minus-"): member
    for suite in (zdt, dtlz, wfg, lame, viennet, imop)
    for name, member in vars(suite).items()
    if name[0] != "_" and isinstance(member, type) and member.__module__ == suite.__name__
}


def get_problem(name: str, **options: Any) -> Benchmark:
    """A test problem by name. "lame-0.5" is short for "lame" with gamma=0.5, and so for "mirror".

    >>> get_problem("minus-dtlz2", n_obj=5)
    <minus-dtlz2: 14 variables, 5 objectives>
    """
    if with_gamma := re.fullmatch(r"(lame|mirror)-(\d*\.?\d+(?:e[-+]?\d+)?)", str(name).lower()):
        name, gamma = with_gamma[1], float(with_gamma[2])
        if options.setdefault("gamma", gamma) != gamma:
            raise ValueError(f"the name gives gamma={gamma:g}, but gamma is {options['gamma']!r}")
    kind = look_up("problem", name, PROBLEMS)
    check_options(name, options, inspect.signature(kind).parameters)
    return kind(**options)
