"""Where each side of a question wins: on which problems, and within which budgets.

These are not planned tests, so each family of them shares one error rate (Bonferroni).
"""

import numpy as np
import pandas as pd

from aosconf.analysis.formatting import number
from aosconf.analysis.problems import BBOB_GROUPS, SUITES, problem_numbers
from aosconf.analysis.targets import hit_matrix, targets_of
from aosconf.analysis.verdict.comparison import Comparison, Rule
from aosconf.analysis.verdict.evidence import Evidence
from aosconf.analysis.verdict.questions import Question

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
    """By the percentage of targets missed within parts of the longest run on each problem."""
    if targets_of(evidence.runs) is None:
        return {}
    is_compared = evidence.runs["arm"].isin(question.arms).to_numpy()
    runs, hits = evidence.runs[is_compared], hit_matrix(evidence.runs)[is_compared]
    lengths = runs["evaluations"].astype(float)
    longest = lengths.groupby(runs["dimension"]).transform("max")
    if evidence.study.family not in SUITES:  # whose budgets go by the dimension
        longest = lengths.groupby(problem_numbers(runs)).transform("max")
    rule = Rule(0, question.here.rule.extensions).among(len(_SHARES_OF_BUDGET))
    found = {}
    for share in _SHARES_OF_BUDGET:
        reached = (hits <= share * longest.to_numpy()[:, None]).mean(axis=1) * ~runs["failed"]
        missed = Evidence(evidence.study, runs.assign(missed=100 * (1 - reached)), "missed")
        label = f"{share:.0%} of the budget"
        if longest.nunique() == 1:
            label = f"{number(round(share * longest.max()))} evaluations"
        found[label] = missed.here(*question.arms, rule)
    return found


def _by_part(evidence: Evidence, question: Question, parts: pd.Series) -> dict[str, Comparison]:
    names = parts.dropna().unique()
    if len(names) < 2:
        return {}
    rule = question.here.rule.among(len(names))
    return {
        name: evidence.here(*question.arms, rule, on=np.asarray(parts == name)) for name in names
    }
