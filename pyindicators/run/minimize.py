"""One call from a problem to a front."""

import os
from collections.abc import Callable
from concurrent.futures import Executor

from pyindicators._files import PathLike
from pyindicators._types import ArrayLike
from pyindicators.algorithms.base import Algorithm
from pyindicators.algorithms.registry import get_algorithm
from pyindicators.indicators.named import Indicator
from pyindicators.problems.base import Problem
from pyindicators.problems.registry import get_problem
from pyindicators.run.driver import Driver
from pyindicators.run.result import Result
from pyindicators.run.run import Run
from pyindicators.search.base import DEFAULT_BUDGET


def minimize(
    problem: Problem | str,
    algorithm: Algorithm | str = "auto",
    max_evals: int | None = None,
    seed: int | None = None,
    *,
    initial: ArrayLike | None = None,
    on_failure: str = "raise",
    max_time: float | None = None,
    target: tuple[str | Indicator, float] | None = None,
    callback: Callable[[Run], object] | None = None,
    history: bool = False,
    check_every: int | None = None,
    executor: Executor | None = None,
    batch_size: int | None = None,
    checkpoint: PathLike | None = None,
    checkpoint_seconds: float = 10,
) -> Result:
    """Run an algorithm on a problem. The same seed gives the same run.

    max_evals: never exceeded. It defaults to 50,000, or to no limit if `max_time` is given.
    initial: rows of variables that are evaluated first.
    on_failure: "raise" an EvaluationError on an exception or NaN, or count and "skip" the point.
    max_time: in seconds.
    target: an indicator and the value at which to stop, such as ("igd+", 0.01).
    callback: called with the run; a true result stops it.
    history: record the front. It, `target` and `callback` act every `check_every` evaluations,
        by default pop_size.
    executor: evaluates `batch_size` points at a time, by default pop_size.
    checkpoint: a file that is written every `checkpoint_seconds` and at the end. If it is there
        already, the run goes on from it.

    >>> result = minimize("dtlz2", "mihps", max_evals=2000, seed=1)
    >>> result.n_evals, result.F.shape[1]
    (2000, 3)
    """
    problem = get_problem(problem) if isinstance(problem, str) else problem
    if any(kind.__module__ == "pymoo.core.problem" for kind in type(problem).__mro__):
        from pyindicators.problems.pymoo_bridge import from_pymoo

        problem = from_pymoo(problem)
    algorithm = algorithm if isinstance(algorithm, Algorithm) else get_algorithm(algorithm)
    if max_evals is None and max_time is None:
        max_evals = DEFAULT_BUDGET
    run = algorithm.start(
        problem, seed, max_evals=max_evals, initial=initial, on_failure=on_failure
    )
    if checkpoint is not None and os.path.isfile(checkpoint):
        from pyindicators.run.checkpoint import load_run

        run = load_run(checkpoint, problem, algorithm)
        if seed is not None and seed != run.seed:
            raise ValueError(f"{checkpoint} was saved with seed {run.seed}, not {seed}")
        run.on_failure, run.max_evals = on_failure, None
    return Driver(
        run,
        max_evals,
        max_time=max_time,
        target=target,
        callback=callback,
        history=history,
        check_every=check_every,
        executor=executor,
        batch_size=batch_size,
        checkpoint=checkpoint,
        checkpoint_seconds=checkpoint_seconds,
    ).drive()
