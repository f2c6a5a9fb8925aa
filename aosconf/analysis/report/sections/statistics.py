"""The tests of all pairs of arms, and the papers' tables of wins, draws and losses."""

import math
from collections.abc import Iterator

import pandas as pd

from aosconf.analysis import pairwise
from aosconf.analysis.formatting import MISSING, number, probability
from aosconf.analysis.report.blocks import Block, Cell, Context, Row, Table
from aosconf.analysis.verdict import Verdict
from aosconf.analysis.verdict.ranking import MOST_PAIRED

_TESTS = {
    "papers": (
        pairwise.papers_procedure,
        "the papers' procedure",
        "If Shapiro-Wilk finds both samples Gaussian, ANOVA or, where Levene finds their variances "
        "unequal, Welch's test; otherwise Kruskal-Wallis. ",
    ),
    "mann-whitney": (pairwise.mann_whitney, "Mann-Whitney", ""),
    "kolmogorov-smirnov": (pairwise.kolmogorov_smirnov, "Kolmogorov-Smirnov", ""),
}


def blocks(context: Context) -> Iterator[Block]:
    if len(context.verdict.pairs):
        yield _pairs_table(context.verdict)
    runs = context.featured(context.study.of_chosen_repeats(context.study.runs))
    ranked = dict.fromkeys([*context.verdict.means.index, *context.styles])
    arms = [arm for arm in ranked if arm in set(runs["arm"])]
    if len(arms) < 2:
        return
    tallies = {name: pairwise.wins_draws_losses(runs, test) for name, (test, *_) in _TESTS.items()}
    if not tallies["papers"][["wins", "draws"]].to_numpy().any():
        yield (
            f"Tests on single problems need at least {pairwise.FEWEST_RUNS} runs of two arms on a "
            "problem, and none has that many. Raise test_runs in the scenario."
        )
        return
    yield (
        "The tables below test each problem on its own, at 5% and without correction, as the "
        "papers do: between identical arms, up to one problem in twenty is a win or a loss by "
        f"chance. A problem counts if both arms have at least {pairwise.FEWEST_RUNS} runs on it. "
        "An arm that was tuned several times is represented by its chosen configuration."
    )
    for name, tally in tallies.items():
        yield _tally_table(name, tally, arms)


def _pairs_table(verdict: Verdict) -> Table:
    pairs = verdict.pairs
    rows: list[Row] = [
        [
            pair.arm,
            pair.other,
            number(pair.difference),
            f"{number(pair.low)} to {number(pair.high)}" if math.isfinite(pair.high) else MISSING,
            Cell(probability(pair.p), bold=pair.shown),
            number(pair.effect, 2),
            f"{pair.wins}–{pair.ties}–{pair.losses}",
        ]
        for pair in pairs.itertuples()
    ]
    return Table(
        "pairs",
        "All pairs of arms",
        "The tests are those of the verdict, with Holm's correction for the number of pairs; a "
        "significant p is bold. The effect size is the mean difference over its standard deviation "
        "between problems (Cohen's d). The last column counts problems."
        + f" Beyond the best {MOST_PAIRED} arms, each meets only the leader."
        * (len(verdict.means) > MOST_PAIRED),
        pairs,
        ["Arm", "Against", "Lower by", "95% interval", "p", "Effect size", "Ahead–level–behind"],
        rows,
        labels=2,
    )


def _tally_table(name: str, tally: pd.DataFrame, arms: list[str]) -> Table:
    _, title, method = _TESTS[name]
    counts = tally.set_index(["arm", "other"])
    totals = counts.groupby("arm").sum()
    cells = {pair: "–".join(map(str, outcomes)) for pair, *outcomes in counts.itertuples()}
    rows = [
        [
            arm,
            *(cells.get((arm, other), "") for other in arms),
            "–".join(map(str, totals.loc[arm])),
            number(totals["wins"][arm] - totals["losses"][arm]),
        ]
        for arm in arms
    ]
    return Table(
        f"wins-{name}",
        f"Wins–draws–losses by {title}",
        f"{method}Each row's arm against each column's. The score is wins minus losses.",
        tally,
        ["Arm", *arms, "Total", "Score"],
        rows,
        folded=name != "papers",
    )
