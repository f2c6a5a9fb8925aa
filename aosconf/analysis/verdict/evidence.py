"""The test runs of a study's arms, ready to be compared in either scope."""

from functools import cached_property

import numpy as np
import pandas as pd

from aosconf.analysis.problems import on_shared_problems, problem_numbers
from aosconf.analysis.study import Study
from aosconf.analysis.verdict.comparison import FEWEST_RUNS, Comparison, Rule, compare
from aosconf.analysis.verdict.samples import Sample, samples


class Evidence:
    """The runs on the problems that all arms have. `value` is the column to compare them by."""

    def __init__(self, study: Study, runs: pd.DataFrame | None = None, value: str = "cost") -> None:
        self.study = study
        self.runs = on_shared_problems(study.runs) if runs is None else runs
        self.samples = samples(self.runs, value=value)

    @cached_property
    def means(self) -> pd.Series:
        """Each arm's mean, the lowest first."""
        arms = [arm for arm in self.study.arms.index if arm in self.samples]
        means = pd.Series([self.samples[arm].mean for arm in arms], arms, float)
        return means.sort_values(kind="stable")

    @cached_property
    def problems(self) -> pd.DataFrame:
        """A row for each problem, in the order of the samples."""
        first = np.unique(problem_numbers(self.runs), return_index=True)[1]
        return self.runs[["dimension", "problem", "title", "source"]].iloc[first]

    @cached_property
    def sources(self) -> int:
        """How many of the problems are independent: functions, networks or instances."""
        return int(self.problems["source"].nunique())

    def here(self, one: str, other: str, rule: Rule, on: np.ndarray | None = None) -> Comparison:
        """On these problems, or on those marked in `on`, with new instances and seeds."""
        first, second = self._pair(one, other)
        if on is not None:
            first, second = first.on(on), second.on(on)
        return compare(first, second, rule, self._linked(one, other))

    def beyond(self, one: str, other: str, rule: Rule) -> Comparison | None:
        """On problems like these, of which those tested are a sample. None if they are too few."""
        if self.sources < FEWEST_RUNS:
            return None
        groups = pd.factorize(self.problems["source"])[0]
        first, second = (sample.as_units(groups) for sample in self._pair(one, other))
        return compare(first, second, rule, self._linked(one, other))

    def split(self, parts: pd.Series) -> dict[str, "Evidence"]:
        """The costs on each part of the problems. `parts` names the part of each problem."""
        of_runs = parts.to_numpy()[problem_numbers(self.runs)]
        return {name: Evidence(self.study, self.runs[of_runs == name]) for name in parts.unique()}

    def tunings(self, arm: str) -> int:
        """How many tunings are behind an arm, which is 0 if it is tested as it was given."""
        return len(self.samples[arm].repeats) if arm in self._from_tuning else 0

    @cached_property
    def _originals(self) -> dict[str, str]:
        return dict(self.study.arms["baseline_of"].dropna())

    @cached_property
    def _from_tuning(self) -> set[str]:
        tuned = {arm for arm, is_tuned in self.study.arms["tuned"].items() if is_tuned}
        return tuned | {arm for arm, original in self._originals.items() if original in tuned}

    def _linked(self, one: str, other: str) -> bool:
        return self._originals.get(one, one) == self._originals.get(other, other)

    def _pair(self, one: str, other: str) -> tuple[Sample, Sample]:
        first, second = self.samples[one], self.samples[other]
        if self.tunings(one) or self.tunings(other):
            return first, second
        return first.pooled(), second.pooled()
