"""The credits. Each gives the gain of every offspring of a proposal, which is 0 for a failure."""

import functools
import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from aosconf.control.credit.archive import Archive
from aosconf.core.arrays import Bools, FloatMatrix, Floats
from aosconf.core.components import Family
from aosconf.core.parameters import Choice, Config
from aosconf.core.pareto import hypervolume, ranges

CREDITS = Family("credit", "What counts as a gain, with several objectives.")
SHARE = "share"
AGAINST = Choice(
    "against",
    "archive",
    "What an offspring is compared with: the non-dominated solutions so far, or its parent.",
    choices=("archive", "parent"),
)

_CROSSED = "Hitomi and Selva 2017"
_REFERENCE = 1.1  # on the scale of `Brood.scaled`
_MOST_FOR_VOLUMES = 4  # objectives; with more, a hypervolume for each offspring is too slow
_SUBPROBLEMS = 100  # at most
_LEAST_WEIGHT = 1e-3


@dataclass(frozen=True)
class Brood:
    """The offspring of one proposal, at least one of which has finite costs."""

    parents: FloatMatrix
    offspring: FloatMatrix
    survived: Floats | None  # as the algorithm reports it
    entered: Bools  # the archive
    before: Archive
    after: Archive
    values: Mapping[str, Floats]  # of each knob

    @functools.cached_property
    def scaled(self) -> tuple[FloatMatrix, FloatMatrix, FloatMatrix]:
        """The parents, the offspring and the earlier archive, on one scale for all objectives.

        The archive and the parents span it from 0 to 1. A failed solution lies at the reference
        point, and so does the one member that stands for an empty archive.
        """
        members = self.before.costs if len(self.before.costs) else np.inf + self.after.costs[:1]
        known = np.vstack([members, self.after.costs, self.parents])
        known = known[np.isfinite(known).all(axis=1)]
        ideal, widths = known.min(axis=0), ranges(known)

        def scale(costs: FloatMatrix) -> FloatMatrix:
            is_valid = np.isfinite(costs).all(axis=1, keepdims=True)
            return np.where(is_valid, (costs - ideal) / widths, _REFERENCE)

        return scale(self.parents), scale(self.offspring), scale(members)


@CREDITS.add(AGAINST, source=_CROSSED)
def dominance(brood: Brood, knob: str, config: Config) -> Floats:
    """1 if it enters the archive, or if it dominates its parent."""
    if config["against"] == "archive":
        return brood.entered.astype(float)
    parents, offspring = brood.parents, brood.offspring
    dominates = (offspring <= parents).all(axis=1) & (offspring < parents).any(axis=1)
    return np.asarray(dominates | ~np.isfinite(parents).all(axis=1), float)


@CREDITS.add(AGAINST, source=_CROSSED)
def indicator(brood: Brood, knob: str, config: Config) -> Floats:
    """The hypervolume that it adds to the archive's or to its parent's. Against an archive with
    five objectives or more, the additive ε by which that falls short of it.
    """
    parents, offspring, archive = brood.scaled
    if config["against"] == "parent":
        return _box(offspring) - _box(np.maximum(offspring, parents))
    gains, reference = np.zeros(len(offspring)), np.full(offspring.shape[1], _REFERENCE)
    for i in np.flatnonzero(brood.entered):
        if reference.size <= _MOST_FOR_VOLUMES:
            shared = hypervolume(np.maximum(archive, offspring[i]), reference)
            gains[i] = _box(offspring[i]) - shared
        else:
            gains[i] = (archive - offspring[i]).max(axis=1).min()
    return np.maximum(gains, 0)


@CREDITS.add(AGAINST, source="Li et al. 2014")
def decomposition(brood: Brood, knob: str, config: Config) -> Floats:
    """Its relative gain on Tchebycheff subproblems: the sum over all that it takes over from the
    archive, or that on the one nearest to its parent.
    """
    parents, offspring, archive = brood.scaled
    directions = _directions(offspring.shape[1])
    if config["against"] == "parent":
        own = directions[(parents @ directions.T).argmax(axis=1)]
        return _relative_gain((parents / own).max(axis=1), (offspring / own).max(axis=1))
    gains = np.zeros(len(offspring))
    if brood.entered.any():
        best = _tchebycheff(archive, directions).min(axis=0)
        found = _tchebycheff(offspring[brood.entered], directions)
        gains[brood.entered] = _relative_gain(best, found).sum(axis=1)
    return gains


@CREDITS.add(source="")
def survival(brood: Brood, knob: str, config: Config) -> Floats:
    """What the algorithm reports as `survived`; without that, 1 if it enters the archive."""
    return brood.entered.astype(float) if brood.survived is None else brood.survived


@CREDITS.add(source="Hadka and Reed 2013", name=SHARE)
def share(brood: Brood, knob: str, config: Config) -> Floats:
    """1 plus the members of the archive that its option has made. It is for a choice only."""
    members: Floats = (brood.values[knob][:, None] == brood.after.origins[knob]).sum(axis=1)
    return members + 1.0


def _box(points: FloatMatrix) -> Floats:
    """The hypervolume of each point on its own."""
    volumes: Floats = np.maximum(_REFERENCE - points, 0).prod(axis=-1)
    return volumes


def _tchebycheff(points: FloatMatrix, directions: FloatMatrix) -> FloatMatrix:
    """The cost of each point (row) on each subproblem (column)."""
    by_objective = map(np.divide.outer, points.T, directions.T)
    return functools.reduce(np.maximum, by_objective)


def _relative_gain(old: np.ndarray, new: np.ndarray) -> np.ndarray:
    return np.asarray(np.maximum(old - new, 0) / np.where(old > 0, old, 1))


@functools.cache
def _directions(objectives: int) -> FloatMatrix:
    """Unit vectors through the finest even lattice on the simplex that has few enough points."""
    steps = 1
    while math.comb(steps + objectives, objectives - 1) <= _SUBPROBLEMS:
        steps += 1
    picks = itertools.combinations_with_replacement(range(objectives), steps)
    weights = np.array([np.bincount(pick, minlength=objectives) for pick in picks]) / steps
    weights = np.maximum(weights, _LEAST_WEIGHT)
    return np.asarray(weights / np.linalg.norm(weights, axis=1, keepdims=True))
