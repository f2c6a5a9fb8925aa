"""Runs an exported module within aosconf, so that the two cannot differ."""

import functools
import hashlib
import pickle
import sys
from collections.abc import Mapping
from types import ModuleType
from typing import Any

from numpy.typing import ArrayLike

from aosconf.core.errors import InputError


class Control:
    """A configuration at work in your own loop. It can be pickled and copied.

    It gives the same values as the class `Control` that `aosconf export python` writes.
    """

    def __init__(self, source: str, seed: int | None) -> None:
        self._source = source
        self._running = _checked(_module(source).Control, seed)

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
    ) -> None:
        """Learn how the proposed offspring did, in the target's own sign. NaN is the worst.

        Args:
            parent: The cost that each offspring had to beat, or one cost for all of them.
            offspring: Its cost, or a list of them.
            spread: The population's moment of inertia, for a policy or the fuzzy variant a.
            effort: What each offspring took to make, such as evaluations or seconds; by default 1.
        """
        _checked(self._running.observe, parent, offspring, spread, effort=effort)

    def __getstate__(self) -> tuple[str, bytes]:
        return self._source, pickle.dumps(self._running)

    def __setstate__(self, state: tuple[str, bytes]) -> None:
        self._source, packed = state
        _module(self._source)  # in which pickle finds the functions
        self._running = pickle.loads(packed)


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
