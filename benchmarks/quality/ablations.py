"""The default without one of its mechanisms."""

from typing import Any

import pyindicators as pi
from pyindicators._core.adaptive import OPERATORS
from pyindicators.algorithms.adaptive.plan import Plan


def changed(**rules: Any) -> pi.Algorithm:
    """`Auto` under a plan in which these attributes are replaced."""
    algorithm: pi.Algorithm = type("Changed", (pi.Auto,), {"_plan": type("Plan", (Plan,), rules)})()
    return algorithm


def _without(left_out: str) -> pi.Algorithm:
    return changed(
        weights=lambda plan, name: (0, 0) if name == left_out else Plan.weights(plan, name)
    )


def _evenly(plan: Plan, name: str) -> tuple[float, float]:
    least, most = Plan.weights(plan, name)
    return (min(least + 1 / len(OPERATORS), most),) * 2


ABLATIONS = {
    "nothing": pi.Auto(),
    **{name: _without(name) for name in OPERATORS},
    "choice by gain": changed(weights=_evenly),
    "few parents": changed(n_parents=property(lambda plan: plan.pop_size)),
    "central start": changed(first_width=1),
    "exploring first": changed(is_exploring=False),
    "near mates": changed(local_share=0),
    "niches": changed(n_niches=0),
    "relaxation": changed(relaxation=0),
}
