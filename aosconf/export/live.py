"""Runs an exported module within aosconf, so that the two cannot differ."""

import copy
import functools
import hashlib
import pickle
import sys
from collections.abc import Mapping
from types import ModuleType
from typing import Any

from numpy.typing import ArrayLike

from aosconf.control.credit import Accountant
from aosconf.core.arrays import Floats
from aosconf.core.errors import InputError
from aosconf.export.module import module_for
from aosconf.export.shipment import Shipment


class Control:
    """A configuration at work in your own loop. It can be pickled and copied.

    It gives the same values as the class `Control` that `aosconf export python` writes.
    With several objectives, each cost is a row of costs.
    """

    def __init__(self, shipment: Shipment, seed: int | None) -> None:
        self._source = module_for(shipment)
        self._running = _checked(_module(self._source).Control, seed)
        self._accountant = None
        if shipment.target.has_several_objectives:
            self._accountant = Accountant(shipment.config, -1.0 if shipment.maximize else 1.0)

    @property
    def config(self) -> dict[str, Any]:
        """The configuration. Read the parameters that are declared `static` here."""
        return dict(self._running.config)

    def propose(
        self,
        progress: float = 0.0,
        state: Mapping[str, float] | None = None,
        *,
        size: int | None = None,
    ) -> dict[str, Any]:
        """The knobs' values for the next offspring.

        Args:
            progress: The share of the budget spent so far, from 0 to 1. Schedules need it.
            state: The declared features of the search, by name. Each holds until it is given again.
            size: The number of offspring, up to 10,000. Leave it out for one.

        Returns:
            For each knob a value, or a list of `size` values. A choice is its option if that is
            a number, a text or the like, and else the option's name.
        """
        values: dict[str, Any] = _checked(self._running.propose, progress, state, size=size)
        return values

    def observe(
        self,
        parent: ArrayLike,
        offspring: ArrayLike,
        spread: float = 0.0,
        *,
        effort: ArrayLike | None = None,
        survived: ArrayLike | None = None,
    ) -> None:
        """Learn how the proposed offspring did, in the target's own sign. NaN is the worst.

        Args:
            parent: The cost that each offspring had to beat, or one cost for all of them.
            offspring: Its cost, or a list of them.
            spread: The population's moment of inertia, for a policy or the fuzzy variant a.
            effort: What each offspring took to make, such as evaluations or seconds; by default 1.
            survived: With several objectives, for the credit `survival`: whether each was kept.
        """
        running = self._running
        if self._accountant:
            _, seen = self._accountant.judge(
                parent, offspring, survived, running._pending, lambda k: running._knobs[k].values
            )
            for knob, costs in seen.items():
                self._teach(knob, costs, spread, effort)
            running._pending = 0
        elif survived is None:
            _checked(running.observe, parent, offspring, spread, effort=effort)
        else:
            raise InputError("survived is for several objectives.")

    def count(self, costs: ArrayLike) -> None:
        """Report solutions that no knob caused. Only a credit for several objectives reads them."""
        if self._accountant:
            self._accountant.count(costs)

    def _teach(self, knob: str, costs: Floats, spread: float, effort: ArrayLike | None) -> None:
        """One knob alone, as `Steering.observe_apart` does: through a copy that has only that."""
        alone = copy.copy(self._running)
        alone._state = state = copy.copy(alone._state)
        state.knobs, state.count, state.generation.best_so_far = [alone._knobs[knob]], 1, 0.0
        values = -costs if _module(self._source).MAXIMIZE else costs
        _checked(alone.observe, 0.0, values, spread, effort=effort)

    def __getstate__(self) -> tuple[str, bytes]:
        return self._source, pickle.dumps((self._running, self._accountant))

    def __setstate__(self, state: tuple[str, bytes]) -> None:
        self._source, packed = state
        _module(self._source)  # in which pickle finds the functions
        self._running, self._accountant = pickle.loads(packed)


def _checked(function: Any, *arguments: Any, **keywords: Any) -> Any:
    try:
        return function(*arguments, **keywords)
    except (TypeError, ValueError) as error:
        raise InputError(str(error)) from None


@functools.cache
def _module(source: str) -> ModuleType:
    name = f"aosconf_control_{hashlib.sha256(source.encode()).hexdigest()[:16]}"
    module = sys.modules[name] = ModuleType(name)
    exec(compile(source, name, "exec"), vars(module))
    return module
