"""The `run` of an algorithm with several objectives, whose solutions have a row of costs each."""

import math
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from aosconf.algorithms.declared.objectives import Indicators
from aosconf.algorithms.declared.run import Run
from aosconf.control.credit import Accountant
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.errors import InputError
from aosconf.core.pareto import is_nondominated
from aosconf.core.usercode import mistake

_GROWTH = 1.1  # of the evaluations, from one measurement of the front to the next


class ParetoRun(Run):
    """Its front is the non-dominated set of all solutions that it reports within the budget.

    The record sees that front's indicator in place of a best cost.
    """

    def __init__(
        self, *arguments: Any, accountant: Accountant, indicators: Indicators, indicator: str
    ) -> None:
        super().__init__(*arguments)
        self._accountant, self._indicators, self._indicator = accountant, indicators, indicator
        self._front = np.empty((0, indicators.reference.size))
        self._unmeasured: list[FloatMatrix] = []
        self._due = 0.0

    @property
    def best(self) -> NoReturn:
        raise mistake("with several objectives there is no run.best.")

    def observe(
        self,
        parents: ArrayLike,
        offspring: ArrayLike,
        spread: float = 0.0,
        *,
        effort: ArrayLike | None = None,
        survived: ArrayLike | None = None,
    ) -> None:
        steering = self._steering
        try:
            costs, seen = self._accountant.judge(
                parents, offspring, survived, steering.pending, self._proposed
            )
            steering.observe_apart(seen, spread, effort)
        except InputError as error:
            raise mistake(str(error)) from None
        self._enter_rows(costs)

    def count(self, costs: ArrayLike) -> None:
        try:
            rows = self._accountant.count(costs)
        except InputError as error:
            raise mistake(str(error)) from None
        self._enter_rows(rows)

    def conclude(self) -> dict[str, Any]:
        """Once the algorithm has ended: its `front` and `indicators`, as a `Result` has them."""
        if self._unmeasured:
            self._record.enter_last(self._measure())
        front = self._front[np.lexsort(self._front.T[::-1])]
        return {
            "front": [{"costs": row} for row in (self._sign * front).tolist()],
            "indicators": self._indicators.values(front),
        }

    def _proposed(self, knob: str) -> Floats:
        return self._steering.controls[knob].values

    def _enter_rows(self, rows: FloatMatrix) -> None:
        record, costs = self._record, [math.inf] * len(rows)
        if not record.is_over and len(kept := rows[: record.meter.limit - record.evaluations]):
            self._unmeasured.append(kept)
            if (reached := record.evaluations + len(kept)) >= self._due:
                costs[len(kept) - 1] = self._measure()
                self._due = min(_GROWTH * reached, record.meter.limit)
        self._enter(costs, math.inf)

    def _measure(self) -> float:
        points = np.vstack([self._front, *self._unmeasured])
        points = points[np.isfinite(points).all(axis=1)]
        self._front, self._unmeasured = points[is_nondominated(points)], []
        return self._indicators.cost(self._indicator, self._front) if len(points) else math.inf
