"""Credit: what an offspring with several objectives has gained, as one number.

A controller then sees an offspring that beats its parent by that gain, or that fails. So every
controller works with every credit. A credit knows only the costs that the run has reported.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from aosconf.control.catalogue import controllers_for
from aosconf.control.credit.archive import Archive
from aosconf.control.credit.frrmab import FRRMAB
from aosconf.control.credit.rules import CREDITS, SHARE, Brood
from aosconf.control.declaration import KnobSpec
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.errors import InputError
from aosconf.core.parameters import Choice, Config, Parameter, branch, section

_FAILED = 1e-300  # worse than the parent, since some controllers take a tie for a success


def with_credit(spec: KnobSpec) -> KnobSpec:
    """A user's knob, as it is in an algorithm with several objectives."""
    spec = replace(spec, defaults={**spec.defaults, "parent_weight": 1.0})  # no cost is the best
    if not spec.choices:
        return spec
    tuned = (*(spec.tuned_controls or ()), FRRMAB.name)
    return replace(spec, own_controllers=(FRRMAB,), tuned_controls=tuned)


def learning_controls(spec: KnobSpec) -> tuple[str, ...]:
    """The controllers of a knob that need a credit. A policy does for its features of success."""
    return tuple(name for name, kind in controllers_for(spec).items() if kind.is_adaptive)


def credit_parameters(spec: KnobSpec) -> list[Parameter]:
    names = tuple(name for name in CREDITS.names if spec.choices or name != SHARE)
    choice = Choice(CREDITS.name, names[0], CREDITS.doc, choices=names)
    choice = choice.only_if("control", *learning_controls(spec))
    below = {name: CREDITS[name].parameters for name in names}
    return [parameter.under(spec.name) for parameter in branch(choice, below)]


def credits_in(config: Config) -> list[str]:
    """The `KNOB.credit` parameters of a full configuration."""
    return [name for name in config if name.partition(".")[2] == CREDITS.name]


class Accountant:
    """Gives each knob of a run the credit that the configuration names for it.

    Args:
        config: A full configuration.
        sign: What turns the algorithm's numbers into costs.
        objectives: How many there are. Without it, the first row tells.
    """

    def __init__(self, config: Config, sign: float, objectives: int | None = None) -> None:
        knobs = (name.partition(".")[0] for name in credits_in(config))
        self._configs = {knob: section(config, knob) for knob in knobs}
        self._sign, self._objectives = sign, objectives
        self._archive = Archive.empty(self._configs)

    def count(self, given: ArrayLike) -> FloatMatrix:
        """Take note of solutions that no knob caused. Returns their costs."""
        costs = self._rows("the argument of count", given)
        if self._configs:
            self._archive, _ = self._archive.joined_by(costs, {})
        return costs

    def judge(
        self,
        parents: ArrayLike,
        offspring: ArrayLike,
        survived: ArrayLike | None,
        size: int,
        proposed: Callable[[str], ArrayLike],
    ) -> tuple[FloatMatrix, dict[str, Floats]]:
        """Judge the `size` offspring of a proposal, for which a knob had the values `proposed`.

        Returns:
            Their costs; and for each knob the one cost of each that its controller is to see,
            beside a parent that costs 0.
        """
        if not size:
            raise InputError("observe needs a proposal: call propose before each call.")
        before, after = self._rows("parents", parents), self._rows("offspring", offspring)
        if len(after) != size or len(before) not in (1, size):
            raise InputError(
                f"observe needs {size} rows of offspring, one for each proposed value, and as "
                f"many parents or one, not {len(after)} and {len(before)}."
            )
        fates = None if survived is None else _fates(survived, size)
        if not self._configs:
            return after, {}
        values = {knob: np.asarray(proposed(knob))[:size] for knob in self._configs}
        earlier = self._archive
        self._archive, entered = earlier.joined_by(after, values)
        before = np.broadcast_to(before, after.shape)
        brood = Brood(before, after, fates, entered, earlier, self._archive, values)
        return after, {knob: _as_seen(brood, knob, own) for knob, own in self._configs.items()}

    def _rows(self, name: str, given: ArrayLike) -> FloatMatrix:
        costs = _numbers(given)
        if self._objectives is None and costs.ndim and costs.shape[-1] > 1:
            self._objectives = costs.shape[-1]
        if costs.ndim > 2 or costs.shape[-1:] != (self._objectives,):
            found = f"the shape {costs.shape}" if costs.ndim else f"{given!r:.60}"
            raise InputError(
                f"{name} must hold a row of {self._objectives or 'several'} costs for each "
                f"solution, not {found}."
            )
        return np.atleast_2d(self._sign * costs)


def _as_seen(brood: Brood, knob: str, config: Config) -> Floats:
    is_valid = np.isfinite(brood.offspring).all(axis=1)
    gains = CREDITS.chosen(config).function(brood, knob, config) if is_valid.any() else 0.0
    return np.where(is_valid & (gains > 0), -gains, _FAILED)


def _fates(survived: ArrayLike, size: int) -> Floats:
    fates = _numbers(survived).ravel()
    if fates.size != size or not (np.isfinite(fates) & (fates >= 0)).all():
        raise InputError(
            f"survived must hold True, False or a number from 0 on for each of the {size} "
            f"offspring, not {survived!r:.60}."
        )
    return fates


def _numbers(given: ArrayLike) -> np.ndarray:
    """One NaN, for what is no array of numbers."""
    try:
        return np.asarray(given, float)
    except (TypeError, ValueError, OverflowError):
        return np.array(np.nan)
