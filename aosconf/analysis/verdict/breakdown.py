"""Where each side of a question wins: on which problems, and within which budgets.

These are not planned tests, so each family of them shares one error rate (Bonferroni).
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from aosconf.analysis.formatting import number
from aosconf.analysis.problems import (
    BBOB_GROUPS,
    MOST_LISTED,
    SUITES,
    problem_numbers,
    with_problems,
)
from aosconf.analysis.targets import GAPS, gap_curves, has, hit_matrix, targets_of
from aosconf.analysis.verdict.comparison import Comparison, Rule
from aosconf.analysis.verdict.evidence import Evidence
from aosconf.analysis.verdict.questions import Question
from aosconf.core.arrays import FloatMatrix

_SHARES_OF_BUDGET = (0.01, 0.03, 0.1, 0.3, 1)
_NO_PARTS = pd.Series([], dtype=str)


def by_problem(evidence: Evidence, question: Question) -> dict[str, Comparison]:
    if len(problems := evidence.problems) > MOST_LISTED:
        return {}
    names = problems["problem" if problems["problem"].is_unique else "title"]
    return _by_part(evidence, question, names)


def by_group(evidence: Evidence, question: Question) -> dict[str, Comparison]:
    """By COCO's groups of functions, if they are fewer than the problems."""
    if evidence.study.family != "bbob":
        return {}
    groups = evidence.problems["problem"].map(BBOB_GROUPS)
    return _by_part(evidence, question, groups) if groups.nunique() < len(groups) else {}


def by_dimension(evidence: Evidence, question: Question) -> dict[str, Comparison]:
    return _by_part(evidence, question, dimensions(evidence))


def by_familiarity(evidence: Evidence, question: Question) -> dict[str, Comparison]:
    return _by_part(evidence, question, familiarity(evidence))


def by_budget(evidence: Evidence, question: Question) -> dict[str, Comparison]:
    """In the unit of `budget_measure`."""
    budgets = at_budgets(evidence, question.arms)
    rule = Rule(0, question.here.rule.extensions).among(len(budgets) or 1)
    return {label: part.here(*question.arms, rule) for label, part in budgets.items()}


def dimensions(evidence: Evidence) -> pd.Series:
    """The dimension of each problem, if some function is tested in several."""
    problems = evidence.problems
    return _NO_PARTS if problems["problem"].is_unique else problems["dimension"].map("{}-D".format)


def familiarity(evidence: Evidence) -> pd.Series:
    """For each function of a suite, whether any tuning ran on it, in any instance or dimension."""
    study, sources = evidence.study, evidence.problems["source"]
    if study.family not in SUITES:
        return _NO_PARTS
    trained = with_problems(study.trials.drop_duplicates("instance"))["source"]
    return sources.isin(trained).map({True: "functions tuned on", False: "held-out functions"})


def at_budgets(evidence: Evidence, arms: Sequence[str]) -> dict[str, Evidence]:
    """The arms' runs at each of the scenario's budgets, or else stopped at parts of the longest."""
    study, runs = evidence.study, evidence.runs[evidence.runs["arm"].isin(arms)]
    if labels := stated_budgets(evidence):
        own = zip(runs["budget_costs"], runs["cost"], runs["failed"], strict=True)
        values = np.array(
            [[cost] * len(labels) if failed else costs for costs, cost, failed in own]
        )
    elif targets_of(runs) is None:
        return {}
    else:
        labels, values = _stopped_early(runs, study.family)
    return {
        label: Evidence(study, runs.assign(behind=column), "behind")
        for label, column in zip(labels, values.T, strict=True)
    }


def stated_budgets(evidence: Evidence) -> list[str]:
    """The budgets that every run was made with, if they are several."""
    first, *others = (campaign.budgets for campaign in evidence.study.campaigns)
    is_recorded = (has(evidence.runs, "budget_costs") | evidence.runs["failed"]).all()
    return first if is_recorded and all(other == first for other in others) else []


def budget_measure(evidence: Evidence) -> str:
    if stated_budgets(evidence):
        return "the cost of a run with each budget"
    if targets_of(evidence.runs) is GAPS:
        return "the percentile of a run's best cost among these arms' runs on its instance"
    return "the percentage of targets missed"


def _stopped_early(runs: pd.DataFrame, family: str | None) -> tuple[list[str], FloatMatrix]:
    lengths = runs["evaluations"].astype(float)
    longest = lengths.groupby(runs["dimension"]).transform("max")
    if family not in SUITES:  # whose budgets go by the dimension
        longest = lengths.groupby(problem_numbers(runs)).transform("max")
    labels = [f"{share:.0%} of the budget" for share in _SHARES_OF_BUDGET]
    if longest.nunique() == 1:
        labels = [f"{number(round(s * longest.max()))} evaluations" for s in _SHARES_OF_BUDGET]
    budgets = np.outer(longest, _SHARES_OF_BUDGET)
    return labels, 100 * (_ranks if targets_of(runs) is GAPS else _targets_missed)(runs, budgets)


def _targets_missed(runs: pd.DataFrame, budgets: FloatMatrix) -> FloatMatrix:
    hits = np.where(runs[["failed"]], np.nan, hit_matrix(runs))
    return 1 - (hits[:, None, :] <= budgets[:, :, None]).mean(axis=2)


def _ranks(runs: pd.DataFrame, budgets: FloatMatrix) -> FloatMatrix:
    """Ranks, since early and late costs are on different scales and no optimum may be known."""
    costs = [curve.at(own) for curve, own in zip(gap_curves(runs), budgets, strict=True)]
    table = pd.DataFrame(np.where(runs[["failed"]], np.nan, costs)).fillna(np.inf)
    return table.groupby(runs["instance"].to_numpy()).rank(pct=True).to_numpy()


def _by_part(evidence: Evidence, question: Question, parts: pd.Series) -> dict[str, Comparison]:
    names = parts.dropna().unique()
    if len(names) < 2:
        return {}
    rule = question.here.rule.among(len(names))
    return {
        name: evidence.here(*question.arms, rule, on=np.asarray(parts == name)) for name in names
    }
