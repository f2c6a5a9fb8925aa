"""A controller on its own, for a user's algorithm."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aosconf.control import knob
from aosconf.control.catalogue import knob_check, knob_parameters
from aosconf.control.controls import Controls
from aosconf.control.declaration import MOST_OPTIONS, KnobSpec
from aosconf.control.generation import Constant, constant, new_generation
from aosconf.core.errors import InputError
from aosconf.core.parameters import Choice, Integer, Real, section
from aosconf.core.rng import seeded
from aosconf.core.schema import Schema
from aosconf.core.struct import bind

_KNOB = "value"
_MOST_OFFSPRING = 10_000_000


class Controller:
    """Proposes a value for each offspring of a generation, and learns from their costs.

        rate = Controller("earpc", bounds=(0.01, 0.5), seed=1)
        values = rate.propose(len(parents))
        rate.observe(parent_costs, offspring_costs)

    Give `choices` for a categorical knob or `bounds` for a numeric one. `parameters` are the
    controller's own, named without a knob: `Controller("aos", choices=..., reward="compass")`.
    A generation has at most `capacity` offspring.
    """

    def __init__(
        self,
        control: str,
        *,
        choices: Sequence[Any] | None = None,
        bounds: tuple[float, float] | None = None,
        integer: bool = False,
        capacity: int = 10_000,
        seed: int | None = None,
        **parameters: Any,
    ) -> None:
        capacity = Integer("capacity", 10_000, "", valid=(1, _MOST_OFFSPRING)).parse(capacity)
        spec = _spec(choices, bounds, integer)
        given = {n if n == _KNOB else f"{_KNOB}.{n}": value for n, value in parameters.items()}
        if choices is not None and _KNOB in given and given[_KNOB] in choices:
            given[_KNOB] = str(list(choices).index(given[_KNOB]))
        try:
            schema = Schema(knob_parameters(spec), [knob_check(spec)])
            config = schema.resolve({f"{_KNOB}.control": control, **given})
        except InputError as error:
            raise InputError(str(error).replace(f"{_KNOB}.", "")) from None
        self.config = section(config, _KNOB)
        self._choices = None if choices is None else np.fromiter(choices, dtype=object)
        self._knob = Controls([spec], config, capacity)[_KNOB]
        self._inertia = Constant(value=0.0)
        rng = seeded(int(np.random.default_rng().integers(2**63)) if seed is None else seed)
        self._generation = new_generation(rng, capacity, bind(constant, self._inertia))
        self._is_first = True

    def propose(self, size: int, progress: float = 0.0) -> NDArray[Any]:
        """Values for `size` offspring. `progress` is the share of the budget spent so far."""
        generation = self._generation
        generation.size = Integer("size", 1, "", valid=(1, generation.parents.size)).parse(size)
        generation.progress = Real("progress", 0.0, "", valid=(0, 1)).parse(progress)
        knob.propose(self._knob, generation)
        values = self._knob.values[: generation.size]
        if self._choices is not None:
            return self._choices[values.astype(int)]
        return values.astype(int if self._knob.is_integer else float)

    def observe(self, parents: ArrayLike, offspring: ArrayLike, spread: float = 0.0) -> None:
        """The cost of each offspring of the last proposal, and of its parent; lower is better.

        Only the fuzzy controller's variant a reads `spread`, the population's moment of inertia.
        """
        generation, size = self._generation, self._generation.size
        if size == 0:
            raise InputError("observe needs a proposal: call propose before each call.")
        before, after = _costs("parents", parents, size), _costs("offspring", offspring, size)
        generation.parents[:size], generation.offspring[:size] = before, after
        if self._is_first:
            generation.worst_initial = before.max(where=before < math.inf, initial=-math.inf)
            self._is_first = False
        generation.best_so_far = min(generation.best_so_far, before.min())
        self._inertia.value = spread
        knob.observe(self._knob, generation)
        generation.best_so_far = min(generation.best_so_far, after.min())
        generation.size = 0


def _spec(
    choices: Sequence[Any] | None, bounds: tuple[float, float] | None, integer: bool
) -> KnobSpec:
    if choices is not None and bounds is None:
        if not 2 <= len(choices) <= MOST_OPTIONS:
            raise InputError(f"a controller needs 2 to {MOST_OPTIONS} choices, not {len(choices)}.")
        return KnobSpec(Choice(_KNOB, "0", "", choices=tuple(map(str, range(len(choices))))))
    if bounds is not None and choices is None:
        kind = Integer if integer else Real
        ends = [kind("a bound", 1, "", valid=(-1e15, 1e15)).parse(end) for end in bounds]
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise InputError(f"bounds must be (low, high) with low below high, not {bounds}.")
        low, high = ends
        return KnobSpec(kind(_KNOB, low, "", valid=(low, high), tune=(low, high)))
    raise InputError("a controller needs either choices or bounds.")


def _costs(name: str, given: ArrayLike, size: int) -> NDArray[np.float64]:
    costs = np.asarray(given, dtype=float)
    if costs.shape != (size,):
        raise InputError(f"{name} must hold {size} costs, one for each proposed value.")
    return np.where(np.isnan(costs), math.inf, costs)
