"""The ranking of all arms at each budget, in each dimension, and on the held-out functions."""

import itertools
from collections.abc import Iterator

import pandas as pd

from aosconf.analysis.formatting import digits_to_tell_apart, listed, number, quoted
from aosconf.analysis.report.blocks import Block, Cell, Table
from aosconf.analysis.verdict import Verdict, breakdown
from aosconf.analysis.verdict.comparison import Rule
from aosconf.analysis.verdict.evidence import Evidence
from aosconf.analysis.verdict.ranking import winner

_MARKS = "The rank is in small print, and bold marks an arm that is shown to beat every other."


def blocks(verdict: Verdict) -> Iterator[Block]:
    evidence, arms = verdict.evidence, list(verdict.means.index)
    if budgets := breakdown.at_budgets(evidence, arms):
        caption = "The mean cost"
        if not breakdown.stated_budgets(evidence):
            caption = f"The mean of {breakdown.budget_measure(evidence)}, had the runs ended early"
        table = _table("budget", caption, budgets, verdict)
        yield _changes(table.data)
        yield table
    for name, parts in (
        ("dimension", breakdown.dimensions(evidence)),
        ("familiarity", breakdown.familiarity(evidence)),
    ):
        if parts.nunique() > 1:
            yield _table(name, "The mean cost", evidence.split(parts), verdict)


def _changes(standings: pd.DataFrame) -> str:
    """Who has the lowest mean at each budget."""
    first = standings[standings["rank"] == 1].groupby("budget", sort=False)["arm"].agg(tuple)
    spans = [
        (leaders, list(budgets)) for leaders, budgets in itertools.groupby(first.index, first.get)
    ]
    if len(spans) == 1:
        return f"At every budget, the lowest mean is that of {quoted(*spans[0][0])}."
    leads = [
        f"{quoted(*leaders) if len(leaders) < 3 else 'several arms'} from {budgets[0]}"
        for leaders, budgets in spans
    ]
    return f"The lead changes with the budget. The lowest mean is that of {listed(leads)}."


def _table(by: str, caption: str, parts: dict[str, Evidence], verdict: Verdict) -> Table:
    arms, rule = list(verdict.means.index), Rule(0, verdict.rule.extensions).among(len(parts))
    data, columns = [], []
    for label, part in parts.items():
        means, ranks = part.means, part.means.rank(method="min").astype(int)
        shown, digits = winner(part, rule), digits_to_tell_apart(list(means))
        data += [(label, arm, means[arm], ranks[arm], arm == shown) for arm in arms]
        columns.append([Cell(number(means[a], digits), a == shown, f"({ranks[a]})") for a in arms])
    return Table(
        f"ranking-by-{by}",
        f"Ranking by {by}",
        f"{caption}. {_MARKS}",
        pd.DataFrame(data, columns=[by, "arm", "mean", "rank", "wins"]),
        ["Arm", *parts],
        list(zip(arms, *columns, strict=True)),
    )
