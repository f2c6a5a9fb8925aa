"""All arms against each other, with one error rate for all the pairs together."""

import itertools
import math

import numpy as np
import pandas as pd

from aosconf.analysis.verdict.comparison import ALPHA, FIRST, Rule
from aosconf.analysis.verdict.evidence import Evidence
from aosconf.core.arrays import Floats

MOST_PAIRED = 30  # the best arms are compared in all pairs, and the others with the leader


def winner(evidence: Evidence, rule: Rule) -> str | None:
    """The arm that is shown to beat every other.

    This needs no correction for the number of arms. It is one claim, which is wrong only if the
    two-sided test against the true best arm errs.
    """
    leader, *others = list(evidence.means.index) or [""]
    beats = (evidence.here(leader, other, rule).outcome == FIRST for other in others)
    return leader if others and all(beats) else None


def pairs(evidence: Evidence, rule: Rule) -> pd.DataFrame:
    """A row for each two arms, with the one of lower mean as `arm`.

    `difference` is the mean of `other` minus that of `arm`, within `low` to `high`. The intervals
    hold together (Bonferroni), and `p` has Holm's correction. `shown` says whether it is
    significant. `effect` is the difference over its standard deviation between problems, and
    `wins`, `ties` and `losses` count the problems.
    """
    arms = list(evidence.means.index)
    chosen = list(itertools.combinations(arms[:MOST_PAIRED], 2))
    chosen[MOST_PAIRED - 1 : MOST_PAIRED - 1] = [(arms[0], other) for other in arms[MOST_PAIRED:]]
    total = math.comb(len(arms), 2)
    rows = [_row(evidence, *pair, rule, total) for pair in chosen]
    columns = ["arm", "other", "difference", "low", "high", "p", "effect", "wins", "ties", "losses"]
    table = pd.DataFrame(rows, columns=columns)
    alone, leads = table["p"].to_numpy(float), table["arm"].isin(arms[:1]).to_numpy()
    p = holm(np.append(alone, np.ones(total - alone.size)))[: alone.size]
    p[leads] = np.minimum(p[leads], alone[leads].max(initial=0))  # as for the `winner`
    low = table["low"].to_numpy(float)
    # An interval and its test never disagree on whether the difference may be negative.
    table = table.assign(p=p, low=np.where(p <= ALPHA, np.maximum(low, 0), np.minimum(low, 0)))
    table.insert(columns.index("effect"), "shown", p <= ALPHA)
    return table


def holm(p: Floats) -> Floats:
    """Holm's step-down adjustment: the i-th smallest of m becomes max_{j ≤ i} (m − j + 1) p_j."""
    order = np.argsort(p)
    adjusted = np.empty(p.size)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(p.size, 0, -1))
    return np.minimum(adjusted, 1)


def _row(evidence: Evidence, arm: str, other: str, rule: Rule, total: int) -> tuple[object, ...]:
    alone, together = (evidence.here(arm, other, rule.among(n)) for n in (1, total))
    first, second = (evidence.samples[name].problem_means.mean(axis=0) for name in (arm, other))
    gains = second - first
    relative = gains / (np.abs(gains).max() or 1)
    spread = relative.std(ddof=1) if gains.size > 1 else 0
    effect = relative.mean() / spread if spread else math.nan
    counts = [int(np.sum(np.sign(gains) == sign)) for sign in (1, 0, -1)]
    return arm, other, alone.gain, together.low, together.high, alone.p, effect, *counts
