"""The tables of results/tuners/README.md, from the scores of the tunings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy.stats import mannwhitneyu, rankdata

OURS = "aosconf"
TITLES = {OURS: OURS, "irace": "irace 4", "tpe": "TPE", "random": "random", "smac": "stock SMAC"}
ALPHA = 0.05

Scores = dict[tuple[str, str], list[float]]  # by task and tuner, one for each seed


def tables(rows: Iterable[Sequence[object]], groups: dict[str, list[str]]) -> str:
    """One for each budget. `groups` names the sets of tasks that get a mean rank of their own."""
    by_budget: dict[int, Scores] = defaultdict(lambda: defaultdict(list))
    for task, tuner, budget, _, score, *_ in rows:
        by_budget[int(budget)][task, tuner].append(float(score))
    return "\n".join(
        line for budget in sorted(by_budget) for line in _table(budget, by_budget[budget], groups)
    )


def _table(budget: int, scores: Scores, groups: dict[str, list[str]]) -> Iterator[str]:
    tasks = [task for group in groups.values() for task in group if scores[task, OURS]]
    tuners = [tuner for tuner in TITLES if any(scores[task, tuner] for task in tasks)]
    yield f"### {budget:,} runs\n"
    yield _row("task", map(TITLES.get, tuners))
    yield _row("---", ["---"] * len(tuners))
    for title, group in {**groups, "all": tasks}.items():
        if not (group := [task for task in group if task in tasks]):
            continue
        for task in group if title in groups else ():
            yield _row(task, (_cell(scores, task, tuner) for tuner in tuners))
        ranked = [tuner for tuner in tuners if all(scores[task, tuner] for task in group)]
        means = [[np.mean(scores[task, tuner]) for tuner in ranked] for task in group]
        ranks = dict(zip(ranked, rankdata(means, axis=1).mean(axis=0), strict=True))
        cells = (f"**{ranks[tuner]:.2f}**" if tuner in ranks else "" for tuner in tuners)
        yield _row(f"**mean rank, {title}**", cells)
    yield ""


def _cell(scores: Scores, task: str, tuner: str) -> str:
    if not (values := scores[task, tuner]):
        return ""
    text = f"{np.mean(values):.4g}"
    if len(values) > 1:
        text += f" ± {np.std(values, ddof=1) / len(values) ** 0.5:.2g}"
    text += f" ({len(values)})"
    if tuner != OURS:
        test = mannwhitneyu(values, scores[task, OURS])
        if test.pvalue < ALPHA:
            is_worse = test.statistic > len(values) * len(scores[task, OURS]) / 2
            text += " worse" if is_worse else " **better**"
    return text


def _row(title: str, cells: Iterable[str]) -> str:
    return f"| {' | '.join([title, *cells])} |"
