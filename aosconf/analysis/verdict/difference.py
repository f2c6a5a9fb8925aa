"""The difference between two mean costs, with an error that takes in tunings and runs.

Repeats and runs are crossed random factors, as readers and cases are in the analysis of Obuchowski
and Rockette. The variance is that between the repeats' means, plus that of the luck which all
repeats share because they were tested on the same instances and seeds.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from aosconf.analysis.verdict.samples import Sample
from aosconf.core.arrays import FloatMatrix

_WORTH_PAIRING = 0.75  # the share of the runs' noise that may be left after pairing repeats


@dataclass(frozen=True, kw_only=True)
class Difference:
    gain: float  # by how much the first mean cost is lower than the second
    error: float  # its standard error; infinite if the runs are too few to tell
    freedom: float = 1.0  # the degrees of freedom of that error
    run_error: float = 0.0  # the error if all tunings were the same, and its degrees of freedom
    run_freedom: float = 1.0
    runs: int = 0  # of the side that has fewer
    least_p: float = 1.0  # the two-sided chance that so many runs all point one way
    repeats: int = 1
    # The shares of the variance, which say what would reduce it:
    tuning: float = 0.0  # more repeats
    noise: float = 0.0  # more repeats or more runs
    shared: float = 1.0  # more runs
    instances: float = 0.0  # only more instances


def difference(first: Sample, second: Sample, linked: bool = False) -> Difference:
    """`linked` says that repeats of the same number have more in common than their seeds."""
    if min(first.units.min(), second.units.min()) < 2:
        # A single run says nothing of its problem's noise, so the problems become the units.
        problems = np.arange(first.units.size)
        first, second = first.as_units(problems), second.as_units(problems)
    gain = second.mean - first.mean
    if min(first.units.min(), second.units.min()) < 2:
        return Difference(gain=gain, error=math.inf, runs=1)
    # In units of the largest cost, no square overflows or vanishes.
    scale = max(np.abs(first.costs).max(), np.abs(second.costs).max()) or 1.0
    one, other = first.errors / scale, second.errors / scale
    if first.repeats == second.repeats and (linked or _pairing_pays(one, other)):
        series = [((second.means - first.means) / scale, other - one)]
    else:
        series = [(first.means / scale, one), (second.means / scale, other)]
    series = [(means, errors) for means, errors in series if means.size > 1]

    of_runs = first.by_problem((other.mean(axis=0) - one.mean(axis=0)) ** 2)
    unshared = sum(_unshared(errors) for _, errors in series)
    shared = max(0.0, of_runs.sum() - unshared)
    between = [(means.var(ddof=1) / means.size, means.size - 1) for means, _ in series]
    units = np.minimum(first.units, second.units)
    run_freedom = _freedom(list(zip(of_runs, units - 1, strict=True)))
    variance = shared + sum(part for part, _ in between)
    noise = min(unshared, variance - shared)
    differs = first.pooled().costs[0] != second.pooled().costs[0]
    untied = min(first.runs[:, differs].sum(), second.runs[:, differs].sum())
    found = Difference(
        gain=gain,
        error=float(math.sqrt(variance) * scale),
        freedom=_freedom([*between, (shared, run_freedom)]),
        run_error=float(math.sqrt(of_runs.sum()) * scale),
        run_freedom=run_freedom,
        runs=int(min(first.runs.sum(), second.runs.sum())),
        least_p=min(1.0, 2.0 ** (1 - int(untied))),
        repeats=max(len(first.repeats), len(second.repeats)),
    )
    if not variance:
        return found
    # What the repeats share on an instance is taken for its own doing, which more seeds leave.
    lasting = shared if first.of_instances and found.repeats > 1 else 0.0
    return replace(
        found,
        tuning=(variance - shared - noise) / variance,
        noise=noise / variance,
        shared=(shared - lasting) / variance,
        instances=lasting / variance,
    )


def capped_difference(first: Sample, second: Sample, linked: bool = False) -> Difference | None:
    """The difference when the loser's costs are cut off at twice the winner's worst.

    A loser whose costs are orders of magnitude higher also has a huge variance, which hides the
    difference from a t-test. Cutting them off can only shrink the difference, so what is shown of
    the rest holds for the whole. None if there is nothing to cut, or if any cost is negative.
    """
    first_wins = first.mean < second.mean
    winner, loser = (first, second) if first_wins else (second, first)
    cap = max(2 * winner.costs.max(), loser.costs[loser.runs > 0].min())
    if min(winner.costs.min(), loser.costs.min()) < 0 or loser.costs.max() <= cap:
        return None
    loser = replace(loser, costs=np.minimum(loser.costs, cap))
    if loser.mean <= winner.mean:
        return None
    found = difference(*((winner, loser) if first_wins else (loser, winner)), linked)
    if found.repeats == 1:
        return found
    # The cap hides how far apart the loser's tunings are, so only their order is evidence.
    orders = math.comb(len(first.repeats) + len(second.repeats), len(first.repeats))
    return replace(found, least_p=max(found.least_p, 2 / orders))


def _unshared(errors: FloatMatrix) -> float:
    """The variance of the mean over repeats that comes from each repeat's own luck in its runs."""
    return float(errors.var(axis=0, ddof=1).sum() / len(errors))


def _pairing_pays(one: FloatMatrix, other: FloatMatrix) -> bool:
    """Whether repeats of the same number share enough luck to be worth half the freedom."""
    if len(one) == 1:
        return False
    return _unshared(other - one) < _WORTH_PAIRING * (_unshared(one) + _unshared(other))


def _freedom(parts: list[tuple[float, float]]) -> float:
    """Satterthwaite's degrees of freedom of a sum of variances, each given with its own."""
    variances, freedoms = np.array(parts, float).T
    if not variances.any():
        return float(freedoms.sum())
    return float(1 / ((variances / variances.sum()) ** 2 / freedoms).sum())
