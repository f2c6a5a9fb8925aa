"""Where each side of a question wins: on which problems, and within which budgets.

These are not planned tests, so each family of them shares one error rate (Bonferroni).
"""

import numpy as np
import pandas as pd

from aosconf.analysis.formatting import number
from aosconf.analysis.problems import BBOB_GROUPS, SUITES, problem_numbers
from aosconf.analysis.targets import GAPS, gap_curves, hit_matrix, targets_of
from aosconf.analysis.verdict.comparison import Comparison, Rule
from aosconf.analysis.verdict.evidence import Evidence
from aosconf.analysis.verdict.questions import Question
from aosconf.core.arrays import FloatMatrix

_SHARES_OF_BUDGET = (0.01, 0.03, 0.1, 0.3, 1)


def by_problem(evidence: Evidence, question: Question) -> dict[str, Comparison]:
    problems = evidence.problems
    names = problems["problem" if problems["problem"].is_unique else "title"]
    return _by_part(evidence, question, names)


def by_group(evidence: Evidence, question: Question) -> dict[str, Comparison]:
    """By COCO's groups of functions, if they are fewer than the problems."""
    if evidence.study.family != "bbob":
        return {}
    groups = evidence.problems["problem"].map(BBOB_GROUPS)
    return _by_part(evidence, question, groups) if groups.nunique() < len(groups) else {}


def by_budget(evidence: Evidence, question: Question) -> dict[str, Comparison]:
    """Had the runs been stopped at parts of the longest one, in the unit of `budget_measure`."""
    runs = evidence.runs[evidence.runs["arm"].isin(question.arms)]
    if targets_of(runs) is None:
        return {}
    lengths = runs["evaluations"].astype(float)
    longest = lengths.groupby(runs["dimension"]).transform("max")
    if evidence.study.family not in SUITES:  # whose budgets go by the dimension
        longest = lengths.groupby(problem_numbers(runs)).transform("max")
    rule = Rule(0, question.here.rule.extensions).among(len(_SHARES_OF_BUDGET))
    budgets = np.outer(longest, _SHARES_OF_BUDGET)
    behind = (_ranks if targets_of(runs) is GAPS else _targets_missed)(runs, budgets)
    found = {}
    for share, values in zip(_SHARES_OF_BUDGET, behind.T, strict=True):
        stopped = Evidence(evidence.study, runs.assign(behind=100 * values), "behind")
        label = f"{share:.0%} of the budget"
        if longest.nunique() == 1:
            label = f"{number(round(share * longest.max()))} evaluations"
        found[label] = stopped.here(*question.arms, rule)
    return found


def budget_measure(evidence: Evidence) -> str:
    if targets_of(evidence.runs) is GAPS:
        return "the percentile of a run's best cost among both arms' runs on its instance"
    return "the percentage of targets reached"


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
