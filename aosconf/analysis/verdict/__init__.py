"""The verdict on a study: the planned questions, the ranking of the arms, and each knob's answer.

docs/verdict.md gives the method. The terminal, summary.json and the report all read this one.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from aosconf.analysis.study import Study, study
from aosconf.analysis.targets import has, hit_matrix
from aosconf.analysis.verdict import margin, questions, ranking
from aosconf.analysis.verdict.comparison import UNDECIDED, Rule
from aosconf.analysis.verdict.evidence import Evidence
from aosconf.analysis.verdict.knobs import Knob, knobs
from aosconf.analysis.verdict.outlook import extension
from aosconf.analysis.verdict.questions import Pairing, Question


@dataclass(frozen=True)
class Verdict:
    """Each part is worked out when it is first read."""

    study: Study

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.study)

    @property
    def means(self) -> pd.Series:
        """Each arm's mean cost, the lowest first. It is empty if there is nothing to compare on."""
        return self.evidence.means

    @cached_property
    def targets_reached(self) -> pd.Series:
        """Each arm's share of the 51 targets, averaged as costs are. A failed run reaches none."""
        runs = self.evidence.runs
        if not has(runs, "hits").any():
            return pd.Series(dtype=float)
        reached = np.isfinite(hit_matrix(runs)).mean(axis=1) * ~runs["failed"]
        return Evidence(self.study, runs.assign(reached=reached), "reached").means

    @cached_property
    def deviation(self) -> float:
        """How much the runs vary on one problem, for the better side of the main question."""
        main = self._pairings[0]
        arms = [arm for arm in self.means.index if not main or arm in (main.first, main.second)]
        return margin.deviation(self.evidence.runs, arms) if arms else 0.0

    @cached_property
    def rule(self) -> Rule:
        stated = self.study.margin
        size = margin.SHARE_OF_DEVIATION * self.deviation if stated is None else stated
        least = margin.rounding(self.means.iloc[0] if len(self.means) else 0)
        return Rule(max(size, least), max(c.extensions for c in self.study.campaigns))

    @cached_property
    def tune_or_control(self) -> Question | None:
        return self._question(self._pairings[0])

    @cached_property
    def adaptation(self) -> Question | None:
        return self._question(self._pairings[1])

    @cached_property
    def best_two(self) -> Question | None:
        """The arm of lowest mean against the runner-up."""
        if len(self.means) < 2:
            return None
        leader, runner_up = self.means.index[:2]
        return self._question(Pairing(leader, runner_up, ("first", "second")))

    @cached_property
    def winner(self) -> str | None:
        return ranking.winner(self.evidence, self.rule)

    @cached_property
    def pairs(self) -> pd.DataFrame:
        return ranking.pairs(self.evidence, self.rule)

    @cached_property
    def knobs(self) -> list[Knob]:
        """Of a single campaign. For several, see `of_each_campaign`."""
        campaign, *others = self.study.campaigns
        return [] if others else knobs(campaign, self.rule, self.test_runs)

    @cached_property
    def of_each_campaign(self) -> list["Verdict"]:
        """The verdict that each campaign with a study of knobs has on its own."""
        campaigns = self.study.campaigns
        if len(campaigns) == 1:
            return [self]
        return [Verdict(study([campaign])) for campaign in campaigns if len(campaign.knob_runs)]

    @property
    def recommended(self) -> str | None:
        """The arm that was chosen on training instances, or else the one of lowest mean."""
        campaign, *others = self.study.campaigns
        if campaign.recommended is not None and not others:
            return campaign.recommended
        return next(iter(self.means.index), None)

    @cached_property
    def _pairings(self) -> tuple[Pairing | None, Pairing | None]:
        main = questions.tune_or_control(self.evidence)
        return main, questions.adaptation(self.evidence, main)

    @cached_property
    def test_runs(self) -> int:
        """The seeds that a repeat has on each instance."""
        runs = self.study.runs
        return int(runs.groupby(["arm", "repeat", "instance"]).size().max()) if len(runs) else 1

    def _question(self, pairing: Pairing | None) -> Question | None:
        if pairing is None:
            return None
        arms, rule = (pairing.first, pairing.second), self.rule.among(pairing.choices)
        here = self.evidence.here(*arms, rule)
        return Question(
            pairing=pairing,
            here=here,
            beyond=self.evidence.beyond(*arms, rule),
            tunings=(self.evidence.tunings(pairing.first), self.evidence.tunings(pairing.second)),
            extension=extension([here], self.test_runs) if here.outcome == UNDECIDED else None,
        )
