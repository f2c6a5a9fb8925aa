"""`minimize` and its peers behind one interface. The peers are not tuned.

A function takes one point, or a row for each point if it is `vectorized`. Each peer has its
defaults, except that it goes on to the end of the budget. They need pip install 'aosconf[peers]'.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize

import aosconf


@dataclass(frozen=True)
class Call:
    function: Callable[[Any], Any]
    vectorized: bool
    box: list[tuple[float, float]]
    budget: int
    seed: int

    @property
    def on_columns(self) -> Callable[[Any], Any]:
        """As scipy calls a function."""
        return (lambda columns: self.function(columns.T)) if self.vectorized else self.function

    def on_rows(self, points: Any) -> list[float]:
        if self.vectorized:
            return list(self.function(np.array(points)).tolist())
        return list(map(self.function, np.array(points)))


def ours(call: Call, **options: Any) -> None:
    options |= {"maxfev": call.budget, "rng": call.seed, "vectorized": call.vectorized}
    aosconf.minimize(call.on_columns, call.box, **options)


def minion(name: str, call: Call) -> None:
    import minionpy

    getattr(minionpy, name)(call.on_rows, call.box, maxevals=call.budget, seed=call.seed).optimize()


def bipop(call: Call) -> None:
    import cma

    (lower, upper), rng = np.transpose(call.box), np.random.default_rng(call.seed)
    options = {"bounds": [lower, upper], "maxfevals": call.budget, "seed": call.seed, "verbose": -9}
    cma.fmin2(
        None,
        lambda: rng.uniform(lower, upper),
        0.2 * (upper - lower).max(),
        options | {"eval_final_mean": False},
        parallel_objective=call.on_rows,
        restarts=20,
        bipop=True,
    )


def scipy_de(call: Call) -> None:
    optimize.differential_evolution(
        call.on_columns,
        call.box,
        maxiter=call.budget // (15 * len(call.box)),
        tol=0,
        vectorized=call.vectorized,
        updating="deferred" if call.vectorized else "immediate",
        rng=call.seed,
    )


def annealing(call: Call) -> None:
    function = (lambda x: call.function(x[None])[0]) if call.vectorized else call.function
    optimize.dual_annealing(
        function, call.box, maxiter=call.budget, maxfun=call.budget, rng=call.seed
    )


OURS = "minimize"
SOLVERS: dict[str, Callable[[Call], None]] = {
    OURS: ours,
    **{name: partial(minion, name) for name in ("ARRDE", "LSRTDE", "RDEX", "jSO", "RCMAES")},
    "cma": bipop,
    "differential_evolution": scipy_de,
    "dual_annealing": annealing,
}
