"""Drives knobs from a loop written in Python: a user's algorithm, or a `Controller` on its own."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aosconf.control.controls import Controls
from aosconf.control.declaration import KnobSpec
from aosconf.control.generation import Constant, Generation, best_after, constant, new_generation
from aosconf.control.knob import Knob, observe, propose
from aosconf.core.calls import entry_point
from aosconf.core.errors import InputError, unknown
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config, Integer
from aosconf.core.rng import seeded
from aosconf.core.struct import Struct, bind


class KnobSet(Struct):
    knobs: list[Knob]  # those that a controller drives
    count: int
    generation: Generation
    spread: Constant
    is_first: bool = True


class Steering:
    """Proposes values of several knobs for the next offspring, and teaches their controllers.

    `propose_one` and `observe_one` are `propose` and `observe` for a single offspring, with plain
    values in place of arrays. Each makes one compiled call, or none if all knobs are static.

    Args:
        specs: The knobs.
        config: A full configuration of them.
        seed: Of the controllers' random numbers.
        capacity: The most offspring in one proposal.
        labels: What to return for each option of a categorical knob, if not its name.
        dimension: Of the problem. Only a population size may depend on it.

    Attributes:
        controls: The knobs, by name.
        state: All that changes during a run.
        pending: How many offspring were proposed last, or 0 once they have been observed.
        is_static: Whether no knob has a controller.
        unset: The declared features of the state that have not been given a value yet.
    """

    def __init__(
        self,
        specs: Iterable[KnobSpec],
        config: Config,
        seed: int,
        *,
        capacity: int = 10_000,
        labels: Mapping[str, Sequence[Any]] | None = None,
        dimension: int = 1,
    ) -> None:
        specs = tuple(specs)
        self._size = Integer("size", 1, "", valid=(1, capacity))
        self.controls = controls = Controls(specs, config, capacity, dimension)
        self._readers = [_Reader(s, controls[s.name], (labels or {}).get(s.name)) for s in specs]
        driven = [reader for reader in self._readers if not reader.knob.is_static]
        self._template = {r.name: r.one(r.values.item(0)) for r in self._readers}
        self._singles = [(r.name, r.values.data, r.one) for r in driven]
        self.pending = 0
        self.is_static = not driven

        spread = Constant(value=0.0)
        features = specs[0].features if specs else ()
        generation = new_generation(seeded(seed), capacity, bind(constant, spread), len(features))
        self._places = {feature.name: place for place, feature in enumerate(features)}
        self._declared, self.unset = generation.declared.data, list(self._places)
        self._effort, self._first_effort = generation.effort, generation.effort.data
        self._parents, self._offspring = generation.parents, generation.offspring
        self._first_parent, self._first_offspring = self._parents.data, self._offspring.data
        knobs = [reader.knob for reader in driven]
        self.state = KnobSet(knobs=knobs, count=len(knobs), generation=generation, spread=spread)
        self._propose = entry_point(propose_all, self.state, int, float)
        self._observe = entry_point(observe_all, self.state, float, bool)
        self._observe_alone: dict[str, Callable[[float, bool], None]] = {}

    def set_state(self, state: Mapping[str, float]) -> None:
        """Values of declared features, which hold until they are given again."""
        try:
            for name, value in state.items():
                self._declared[self._places[name]] = value  # type: ignore[call-overload]
                if not math.isfinite(value):
                    raise TypeError
        except AttributeError:
            raise InputError(f"the state must be a dict of numbers, not {state!r:.60}.") from None
        except KeyError:
            if not self._places:
                raise InputError(f"the feature {name!r} of the state is not declared.") from None
            raise unknown("feature of the state", name, self._places) from None
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{name} must be a finite number, not {value!r:.60}.") from None
        if self.unset:
            self.unset = [name for name in self.unset if name not in state]

    def require_state(self, names: Iterable[str] | None = None) -> None:
        """Raise InputError if one of these features, or of all, has had no value yet."""
        if missing := [name for name in self.unset if names is None or name in names]:
            raise InputError(
                f"the state has no value for {', '.join(missing)} yet. Give each declared feature "
                "with the first proposal, and again whenever it changes."
            )

    def propose_one(self, progress: float) -> dict[str, Any]:
        """Each knob's value for one offspring. `progress` is the share of the budget spent."""
        values = self._template.copy()
        if not self.is_static:
            self._propose(1, progress)
            for name, proposed, convert in self._singles:
                values[name] = convert(proposed[0])
        self.pending = 1
        return values

    def observe_one(
        self, parent: float, offspring: float, spread: float = 0.0, effort: Any = None
    ) -> None:
        """The costs of the one offspring that was proposed, and of its parent."""
        try:
            self._first_parent[0], self._first_offspring[0] = parent, offspring  # type: ignore[call-overload]
            is_plain = self.pending == 1
            if effort is not None:
                self._first_effort[0] = effort
                is_plain = is_plain and 0 <= effort < math.inf
        except (TypeError, ValueError):
            is_plain = False
        if not is_plain:
            self.observe(parent, offspring, spread, effort)
            return
        self.pending = 0
        if not self.is_static:
            self._observe(spread, effort is not None)

    def propose(self, size: int, progress: float) -> dict[str, NDArray[Any]]:
        """Each knob's values for `size` offspring, in new arrays."""
        if type(size) is not int or not 1 <= size <= self._parents.size:
            size = self._size.parse(size)
        self._propose(size, progress)
        self.pending = size
        return {reader.name: reader.many(size) for reader in self._readers}

    def observe(
        self,
        parents: ArrayLike,
        offspring: ArrayLike,
        spread: float = 0.0,
        effort: ArrayLike | None = None,
    ) -> None:
        """The cost of each offspring that was proposed, and of its parent or of their one parent.

        Lower is better, and NaN is the worst. `spread` is the population's moment of inertia.
        `effort` is what each offspring took to make, or what all of them took each.
        """
        self._take(parents, offspring, effort)
        self.pending = 0
        self._observe(spread, effort is not None)

    def observe_apart(
        self, offspring: Mapping[str, ArrayLike], spread: float, effort: ArrayLike | None
    ) -> None:
        """`observe`, with other costs for each knob that is named. The parents cost 0."""
        state = self.state
        for name, costs in offspring.items():
            if name not in self._observe_alone:
                knobs = [self.controls[name]]
                alone = KnobSet(
                    knobs=knobs, count=1, generation=state.generation, spread=state.spread
                )
                self._observe_alone[name] = entry_point(observe_all, alone, float, bool)
            self._take(0.0, costs, effort)
            state.generation.best_so_far = 0.0
            self._observe_alone[name](spread, effort is not None)
        self.pending = 0

    def _take(self, parents: ArrayLike, offspring: ArrayLike, effort: ArrayLike | None) -> None:
        size = self.pending
        if size == 0:
            raise InputError("observe needs a proposal: call propose before each call.")
        self._parents[:size] = _costs("parents", parents, size, may_be_shared=True)
        self._offspring[:size] = _costs("offspring", offspring, size, may_be_shared=size == 1)
        if effort is not None:
            self._effort[:size] = efforts = _costs("effort", effort, size, may_be_shared=True)
            if not (efforts.min() >= 0 and efforts.max() < math.inf):
                raise InputError(f"effort must be finite and at least 0, not {effort!r:.60}.")

    def sample(self) -> dict[str, float]:
        """One row of a trace: what each controller chose since the last row."""
        return self.controls.sample()


class _Reader:
    """Turns the numbers that a knob holds into the values that a user expects."""

    def __init__(self, spec: KnobSpec, state: Knob, labels: Sequence[Any] | None) -> None:
        self.name, self.knob, self.values = spec.name, state, state.values
        self._kind: type = int if spec.is_integer or spec.choices else float
        self._labels = None
        self.one: Callable[[Any], Any] = self._kind
        if spec.choices:
            labels = spec.choices if labels is None else labels
            self._labels = np.fromiter(labels, dtype=object)
            self.one = {float(index): label for index, label in enumerate(labels)}.__getitem__

    def many(self, size: int) -> NDArray[Any]:
        values: NDArray[Any] = self.values[:size].astype(self._kind)
        return values if self._labels is None else self._labels[values]


def _costs(name: str, given: ArrayLike, size: int, may_be_shared: bool) -> NDArray[np.float64]:
    try:
        costs = np.asarray(given, dtype=float)
        if given is not None and (costs.shape == (size,) or (may_be_shared and not costs.shape)):
            return costs
        found = f"an array of shape {costs.shape}" if costs.shape else repr(given)
    except (TypeError, ValueError):
        found = f"{given!r:.60}"
    items = f"{size} {'number' if name == 'effort' else 'cost'}{'s' * (size > 1)}"
    raise InputError(f"{name} must hold {items}, one for each proposed value, not {found}.")


@kernel
def propose_all(state: KnobSet, size: int, progress: float) -> None:
    """Fill each knob's values for `size` offspring."""
    generation = state.generation
    generation.size, generation.progress = size, progress
    for k in range(state.count):
        propose(state.knobs[k], generation)


@kernel
def observe_all(state: KnobSet, spread: float, has_effort: bool) -> None:
    """Teach each knob the costs that the generation holds."""
    generation = state.generation
    parents, offspring = generation.parents, generation.offspring
    worst = -math.inf
    for i in range(generation.size):
        if math.isnan(parents[i]):
            parents[i] = math.inf
        if math.isnan(offspring[i]):
            offspring[i] = math.inf
        if parents[i] < math.inf:
            worst = max(worst, parents[i])
        generation.best_so_far = min(generation.best_so_far, parents[i])
    if state.is_first:
        generation.worst_initial, state.is_first = worst, False
    state.spread.value, generation.has_effort = spread, has_effort
    for k in range(state.count):
        observe(state.knobs[k], generation)
    generation.best_so_far = best_after(generation)
