"""The result of one run."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

from aosconf.core.parameters import Config


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a run found and spent.

    Attributes:
        best: The best cost found.
        error: `best` minus the optimal or best-known cost, or None if none is known.
        evaluations: The evaluations spent.
        seconds: The time that the search took, without loading or compiling.
        solution: The solution whose cost is `best`. Of a Pareto front, it is the member that
            dominates the most on its own.
        config: The whole configuration, with its defaults filled in.
        history: The course of the search, as (evaluation, best cost) pairs.
        hits: For a continuous problem with a known optimum, the evaluation that first reached
            each of the errors 10^2, 10^1.8, ..., 10^-8, or None for one that was not reached.
        front: For a problem with several objectives, the solutions on the Pareto front, each
            with its objectives. `best` is then the front's negated hypervolume. A declared
            algorithm's have only their `costs`, and if it declares a known front and no reference
            point, `best` is IGD+ in units of that front's range.
        indicators: For a declared algorithm with several objectives, the `hypervolume` of its
            front, and `igd+` if the true front is known, both in the objectives' own units.
        trace: For a run with `trace=True`, columns that show the knobs' values over time.
        cost: The number that a declared algorithm returned, if it did.
        cost_is_best: With `cost`, whether that is the best of the costs that the algorithm
            reported. If not, `best`, `history` and `hits` are of another quantity than `cost`.
        valid: For a problem with hard constraints, whether `solution` keeps them all. If not, the
            run found no valid solution, and `best` is the cost of an invalid one, without any
            penalty. `history` and `trace` show the costs of valid solutions only.
        broken: With `valid`, how many hard constraints `solution` breaks.
        violations: With `valid`, the first 10,000 of those, each with a sentence as `message`.
    """

    best: float
    error: float | None
    evaluations: int
    seconds: float
    solution: list[Any]
    config: Config
    history: list[tuple[int, float]]
    hits: list[int | None] | None = None
    front: list[dict[str, Any]] | None = None
    indicators: dict[str, float] | None = None
    trace: dict[str, list[float | None]] | None = None
    cost: float | None = None
    cost_is_best: bool | None = None
    valid: bool | None = None
    broken: int | None = None
    violations: list[dict[str, Any]] | None = None

    def negated(self) -> Self:
        """With each cost's sign changed, as a maximised value is shown. `error` stays."""
        if self.indicators:  # which have one sign, whatever that of the objectives
            return replace(self, cost=self.cost and -self.cost)
        trace = self.trace and self.trace | {"best": [v and -v for v in self.trace["best"]]}
        history = [(evaluation, -cost) for evaluation, cost in self.history]
        cost = self.cost and -self.cost
        return replace(self, best=-self.best, history=history, trace=trace, cost=cost)

    def as_json(self) -> dict[str, Any]:
        """The fields that this run has, as strict JSON holds them."""
        fields = {k: v for k, v in vars(self).items() if v is not None or k == "error"}
        fields["history"] = [(evaluation, _finite(cost)) for evaluation, cost in self.history]
        if self.indicators:
            fields["indicators"] = {name: _finite(v) for name, v in self.indicators.items()}
        return fields | {
            name: _finite(fields[name]) for name in ("best", "error", "cost") if name in fields
        }


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
