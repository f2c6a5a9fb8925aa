"""How much more would probably settle a comparison that is undecided."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from scipy.special import ndtr

from aosconf.analysis.verdict.comparison import Comparison, quantile

CHANCE = 0.8  # what "probably" means
_TESTING = 0.25  # the usual share of test runs in a campaign's work
_RUN_FACTORS = (1, 2, 3, 4, 6, 8, 12, 16)
_REPEAT_FACTORS = (1, 1.5, 2, 3, 4, 6, 8, 12, 20)


@dataclass(frozen=True)
class Extension:
    """The totals to extend a campaign to, as the scenario's keys."""

    repeats: int
    test_runs: int


def extension(comparisons: Sequence[Comparison], test_runs: int) -> Extension | None:
    """The least extension that would probably settle all these comparisons.

    None if that is out of reach, or if the runs so far are too few to say.
    """
    if not all(comparison.has_interval for comparison in comparisons):
        return None
    now = max(comparison.difference.repeats for comparison in comparisons)
    plans = itertools.product(_REPEAT_FACTORS if now > 1 else (1,), _RUN_FACTORS)
    for more_repeats, more_runs in sorted(plans, key=lambda plan: _effort(*plan)):
        if math.prod(_chance(c, more_repeats, more_runs) for c in comparisons) >= CHANCE:
            return Extension(math.ceil(now * more_repeats), test_runs * more_runs)
    return None


def _effort(more_repeats: float, more_runs: float) -> float:
    return more_repeats * (1 - _TESTING + _TESTING * more_runs)


def _chance(comparison: Comparison, more_repeats: float, more_runs: float) -> float:
    """The chance of a decision after the repeats and the runs have grown by these factors.

    The true gain is known only as well as it has been measured, so the new estimate is normal
    about the present one, with the variance that the extension removes.
    """
    now = comparison.difference
    rule = replace(comparison.rule, extensions=comparison.rule.extensions + 1)
    if now.repeats == 1:
        more_repeats = 1
    between = (now.tuning + now.noise / more_runs) / more_repeats
    left = between + now.shared / more_runs + now.instances
    present = max(now.error, now.run_error)
    error, drift = present * math.sqrt(left), present * math.sqrt(max(0, 1 - left))
    if not drift:
        return float(not error and more_runs > 1)  # the runs agree, and are only too few
    freedom = now.freedom * more_runs
    if now.repeats > 1:
        freedom = max(now.repeats * more_repeats - 1, now.freedom * min(more_repeats, more_runs))
    significant = error * quantile(freedom, rule.alpha / rule.sides)
    within = rule.margin - error * quantile(freedom, rule.alpha)
    open_ranges = [(within, significant)]
    if rule.sides == 2:
        open_ranges = [(max(within, 0), significant), (-significant, -max(within, 0))]
    return 1 - sum(
        max(0.0, float(ndtr((high - now.gain) / drift) - ndtr((low - now.gain) / drift)))
        for low, high in open_ranges
    )
