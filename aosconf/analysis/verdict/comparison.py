"""From a difference to a decision: one side is better, they are equivalent, or it is open."""

import math
from dataclasses import dataclass, replace
from typing import Self

from scipy.special import stdtr, stdtrit

from aosconf.analysis.verdict.difference import Difference, capped_difference, difference
from aosconf.analysis.verdict.samples import Sample

ALPHA = 0.05  # the chance of a wrong claim, over a campaign's first verdict and all later ones
FEWEST_RUNS = 6  # for any claim: five that all point one way do so by chance once in 16 times
FIRST, SECOND, EQUIVALENT, UNDECIDED = "first", "second", "equivalent", "undecided"
# The numbers of runs after which a sequential test may decide: 6, 8, 12, 16, 24, ..., 4096.
LOOKS = tuple(size * 2**doublings for doublings in range(10) for size in (6, 8))


def alpha_at(extensions: int) -> float:
    """The part of ALPHA for the verdict after so many extensions: 3.5%, 1%, 0.25%, 0.1%, ..."""
    if extensions == 0:
        return 0.7 * ALPHA
    return 1.2 * ALPHA / (extensions * (extensions + 1) * (extensions + 2))


def share_of_look(runs: int) -> float:
    """The part of a sequential test's alpha at which it looks after so many runs.

    Most goes to the sizes at which a gain of the default margin can be told from none. The looks
    share their earlier runs, so together they err less often than the sum of their parts.
    """
    return 0.14 * min(1, runs / 24, 256 / runs)


@dataclass(frozen=True)
class Rule:
    """What a comparison is held to."""

    margin: float  # the smallest difference that matters
    extensions: int = 0
    choices: float = 1  # among how many comparisons this one was picked for its result
    sides: int = 2  # 1 if each direction is a question of its own
    look: int = 0  # in a sequential test, one of LOOKS

    @property
    def alpha(self) -> float:
        share = share_of_look(self.look) if self.look else 1
        return alpha_at(self.extensions) * share / self.choices

    def among(self, choices: float) -> Self:
        return replace(self, choices=max(1, choices))


@dataclass(frozen=True, kw_only=True)
class Gain:
    """By how much the first side's mean cost is lower than the second's."""

    gain: float
    runs: int  # of the side that has fewer
    margin: float
    p: float  # of no gain, scaled so that it is significant at ALPHA
    low: float  # the confidence interval, which excludes 0 if p is significant
    high: float
    at_least: float  # one-sided bounds, which the tests against the margin use
    at_most: float

    @property
    def has_interval(self) -> bool:
        return math.isfinite(self.high - self.low)

    @property
    def is_significant(self) -> bool:
        return self.p <= ALPHA

    @property
    def gains_little(self) -> bool:
        """Whether the first side is shown to gain less than the margin."""
        return self.at_most < self.margin

    @property
    def outcome(self) -> str:
        """A difference that is shown to be within the margin is none, even if it is significant."""
        if self.gains_little and self.at_least > -self.margin:
            return EQUIVALENT
        if self.is_significant:
            return FIRST if self.gain > 0 else SECOND
        return UNDECIDED


@dataclass(frozen=True, kw_only=True)
class Comparison(Gain):
    """A gain, with what it was worked out from."""

    difference: Difference
    rule: Rule

    @classmethod
    def without_runs(cls, rule: Rule) -> "Comparison":
        return _tested(Difference(gain=0.0, error=math.inf), rule)


def compare(first: Sample, second: Sample, rule: Rule, linked: bool = False) -> Comparison:
    """A t-test of the difference, and two one-sided ones against the margin."""
    plain = _tested(difference(first, second, linked), rule)
    if plain.outcome != UNDECIDED or not (rest := capped_difference(first, second, linked)):
        return plain
    capped = _tested(rest, rule)
    if not capped.is_significant:
        return plain
    if plain.gain > 0:
        return replace(plain, p=capped.p, low=capped.low, at_least=capped.at_least)
    return replace(plain, p=capped.p, high=capped.high, at_most=capped.at_most)


def quantile(freedom: float, tail: float) -> float:
    """The value that Student's t exceeds with a given chance."""
    return -float(stdtrit(freedom, tail))


def _tested(found: Difference, rule: Rule) -> Comparison:
    gain, error = found.gain, found.error if found.runs >= FEWEST_RUNS else math.inf
    # A few repeats may agree by chance, so no claim is stronger than their runs alone allow.
    errors = [(error, found.freedom), (found.run_error, found.run_freedom)]
    tails = [float(stdtr(freedom, -abs(gain) / size)) for size, freedom in errors if size]
    # A few near-equal differences give a huge t, but are no rarer than as many heads in a row.
    tail = max([*tails, found.least_p / 2])
    p = min(1.0, tail * rule.sides * ALPHA / rule.alpha) if gain else 1.0
    reach, bound = (
        max(size * quantile(freedom, rule.alpha / sides) for size, freedom in errors)
        for sides in (rule.sides, 1)
    )
    low, high = gain - reach, gain + reach
    if p > ALPHA:
        low, high = min(low, 0), max(high, 0)
    return Comparison(
        difference=found,
        rule=rule,
        gain=gain,
        runs=found.runs,
        margin=rule.margin,
        p=p,
        low=low,
        high=high,
        at_least=gain - bound,
        at_most=gain + bound,
    )
