"""The `run` that a declared algorithm is given: its knobs, its budget and its record."""

import math
import time
from collections.abc import Mapping
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aosconf.algorithms.declared.record import Record
from aosconf.algorithms.declared.values import Values, as_costs, numeric_choices
from aosconf.control.steering import Steering
from aosconf.core.domains import Domain
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.core.usercode import mistake

_NUMBERS = frozenset({float, int, np.float64, np.float32, np.int64, np.int32})
_MOST_IDLE_LOOKS = 10_000  # at `done`, with no evaluation in between
_MOST_BLIND_STEPS = 10  # after the end, by a loop that has never looked at `done`
_MOST_LATE_STEPS = 100_000  # by one that has, and may be finishing an inner loop
_FOR_ROWS = " To report a row of costs for each solution, declare objectives= and reference=."


class Run:
    """One run of a declared algorithm. aosconf makes it and passes it to the function.

    Attributes:
        seed: For the algorithm's random numbers, a whole number below 2^31 in a campaign.
        config: The configuration. Read the parameters that are declared `static` here.
    """

    def __init__(
        self,
        domains: Mapping[str, Domain],
        sign: float,
        instance: str | None,
        config: Config,
        seed: int,
        steering: Steering,
        record: Record,
    ) -> None:
        self._instance = instance
        self.seed = seed
        self.config: dict[str, Any] = Values(domains, config)
        self._steering = steering
        self._numeric = numeric_choices(domains)
        self._sign = sign
        self._record = record
        self._looks = self._late_steps = 0
        self._next_check, self._evaluations_at_check = _MOST_IDLE_LOOKS, 0

    def __deepcopy__(self, memo: object) -> "Run":
        """Libraries such as pymoo copy an algorithm with its operators, which may hold the run."""
        return self

    @cached_property
    def instance(self) -> str | None:
        """The full path of the instance's file, or else its name. None without instances."""
        return self._instance

    @cached_property
    def rng(self) -> np.random.Generator:
        """numpy's default generator, seeded with `seed`."""
        return np.random.default_rng(self.seed)

    @property
    def done(self) -> bool:
        """Whether the budget is spent or the optimum reached. The main loop must end then."""
        self._looks += 1
        if self._looks == self._next_check:
            self._check_advance()
        record = self._record
        return record.is_over or (record.is_timed and time.perf_counter() >= record.deadline)

    @property
    def evaluations(self) -> int:
        """How many costs `observe` and `count` have been given."""
        return self._record.evaluations

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, from 0 to 1."""
        return self._record.progress()

    @property
    def best(self) -> float:
        """The best cost so far, or the highest value if the algorithm maximises."""
        return self._sign * self._record.best

    @overload
    def propose(self, *, state: Mapping[str, float] | None = None) -> dict[str, Any]: ...

    @overload
    def propose(
        self, size: int, *, state: Mapping[str, float] | None = None
    ) -> dict[str, NDArray[Any]]: ...

    def propose(
        self, size: int | None = None, *, state: Mapping[str, float] | None = None
    ) -> dict[str, Any]:
        """The knobs' values for the next offspring. Each call needs a call of `observe`.

        Args:
            size: The number of offspring, up to 10,000. Leave it out for one.
            state: The value of each declared feature. One that is left out keeps its last value.

        Returns:
            For each knob that is not `static`, an array of `size` values, or a single value.
        """
        steering, record = self._steering, self._record
        if steering.pending:
            raise mistake(
                "propose was called again, but run.observe(parent_costs, offspring_costs) "
                "was not called for the last proposal. Call it whether or not they improve."
            )
        try:
            if state is not None:
                steering.set_state(state)
            if steering.unset:
                steering.require_state()
            if size is None:
                return steering.propose_one(record.evaluations * record.share_of_one)
            values = steering.propose(size, record.evaluations * record.share_of_one)
        except InputError as error:
            raise mistake(str(error)) from None
        return values | {name: values[name].astype(kind) for name, kind in self._numeric.items()}

    def observe(
        self,
        parents: ArrayLike,
        offspring: ArrayLike,
        spread: float = 0.0,
        *,
        effort: ArrayLike | None = None,
        survived: ArrayLike | None = None,
    ) -> None:
        """Report how the proposed offspring did. Each counts as one evaluation.

        With several objectives, each cost here and in `count` is a row of costs.

        Args:
            parents: The cost that each offspring has to beat, or one cost for all of them.
            offspring: Their costs, in the order of the proposed values. NaN is the worst.
            spread: The population's moment of inertia, for a policy or the fuzzy variant a.
            effort: What each offspring took to make, such as evaluations or seconds; by default 1.
                Controllers then reward the gain for each unit. It is not taken from the budget.
            survived: With several objectives, for the credit `survival`: whether each offspring
                was kept, or a number from 0 on that weighs its success.
        """
        steering, record = self._steering, self._record
        if survived is not None:
            raise mistake(f"survived is for several objectives.{_FOR_ROWS}")
        if type(offspring) in _NUMBERS and type(parents) in _NUMBERS and steering.pending == 1:
            parent, cost = self._sign * float(parents), self._sign * float(offspring)  # type: ignore[arg-type]
            try:
                steering.observe_one(parent, cost, spread, effort)
            except InputError as error:
                raise mistake(str(error)) from None
            if record.evaluations < record.due and not (cost < record.best or parent < record.best):
                record.evaluations += 1  # all that most evaluations need
            else:
                self._enter([cost], parent)
            return
        before, after = as_costs(parents, self._sign), as_costs(offspring, self._sign)
        try:
            steering.observe(before, after, spread, effort)
        except InputError as error:
            raise mistake(str(error) + _FOR_ROWS * (after.ndim > 1)) from None
        self._enter(after.ravel().tolist(), float(np.fmin.reduce(before, axis=None)))

    def count(self, costs: ArrayLike) -> None:
        """Report evaluations that no knob caused, such as those of the first population.

        Args:
            costs: One cost, or a list of them.
        """
        counted = as_costs(costs, self._sign)
        if counted.ndim > 1:
            raise mistake(
                f"count takes one cost or a list of them, not the shape {counted.shape}.{_FOR_ROWS}"
            )
        self._enter(counted.ravel().tolist(), math.inf)

    def _enter(self, costs: list[float], parent: float) -> None:
        if self._record.is_over:
            self._late_steps += 1
            if self._late_steps > (_MOST_LATE_STEPS if self._looks else _MOST_BLIND_STEPS):
                raise mistake(
                    f"the run ended after {self._record.spent:,} evaluations, but this loop goes "
                    "on. Write it as `while not run.done:`."
                )
        self._record.enter(costs, parent)

    def _check_advance(self) -> None:
        if self.evaluations == self._evaluations_at_check and not self._record.is_timed:
            raise mistake(
                "this loop would never end, since it reports no costs. "
                "Call run.observe(parent_costs, offspring_costs) in it."
            )
        self._next_check += _MOST_IDLE_LOOKS
        self._evaluations_at_check = self.evaluations
