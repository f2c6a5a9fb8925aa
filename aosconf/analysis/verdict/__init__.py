"""The verdict on one campaign or several: what its study found, and how its arms compare.

docs/verdict.md gives the method. The terminal, summary.json and the report all read this one.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from aosconf.analysis.study import Study, study
from aosconf.analysis.targets import has, hit_matrix
from aosconf.analysis.verdict import margin, questions, ranking
from aosconf.analysis.verdict.comparison import EQUIVALENT, UNDECIDED, Rule
from aosconf.analysis.verdict.evidence import Evidence
from aosconf.analysis.verdict.findings import ADAPTIVE_LEVELS, Findings, Headline, KnobFinding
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

    @property
    def findings(self) -> Findings | None:
        """Of a single campaign. For several, see `of_each_campaign`."""
        campaign, *others = self.study.campaigns
        return None if others else campaign.findings

    @property
    def headline(self) -> Headline | None:
        """The study's answer to the main question. Without one, the arms' test runs answer it."""
        return self.findings.headline if self.findings else None

    @property
    def knobs(self) -> list[KnobFinding]:
        return self.findings.knobs if self.findings else []

    @cached_property
    def static_cost(self) -> float | None:
        """The mean cost beside which a difference is shown, if all the costs have one sign."""
        if self.findings and self.headline:
            return self.findings.static_cost
        main, runs = self._pairings[0], self.evidence.runs
        arm = main.second if main else next(iter(self.means.index), None)
        costs = runs["cost"][runs["arm"] == arm]
        return self.means[arm] if arm and ((costs > 0).all() or (costs < 0).all()) else None

    @cached_property
    def rule(self) -> Rule:
        size = self.findings.margin if self.findings else None
        if size is None:
            mean = self.means.iloc[0] if len(self.means) else 0
            size = margin.margin_for(self.study.margin, self.deviation, mean)
        return Rule(size, max(campaign.extensions for campaign in self.study.campaigns))

    @cached_property
    def tune_or_control(self) -> Question | None:
        return self._question(self._pairings[0])

    @cached_property
    def adaptation(self) -> Question | None:
        return None if self.adapts_nothing else self._question(self._pairings[1])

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
    def adaptive_knob(self) -> KnobFinding | None:
        """The knob that answers whether adaptation beats random choice, if knobs were studied.

        It is the most favourable of those that the recommendation adapts, or else of all.
        """
        compared = [knob for knob in self.knobs if knob.adaptation]
        adapted = [k for k in compared if k.level in ADAPTIVE_LEVELS] or compared
        order = ["helps", UNDECIDED, "hurts", EQUIVALENT]
        return min(adapted, key=lambda k: order.index(k.adaptation_answer or ""), default=None)

    @cached_property
    def adapts_nothing(self) -> bool:
        """Whether the online arm's random baseline is that arm itself."""
        pairing, tunings = self._pairings[1], self.study.tunings
        if pairing is None:
            return False
        first, second = (
            list(tunings["config"][tunings["arm"] == arm])
            for arm in (pairing.first, pairing.second)
        )
        return bool(first) and first == second

    @cached_property
    def of_each_campaign(self) -> list["Verdict"]:
        """The verdict that each campaign with a study of knobs has on its own."""
        campaigns = self.study.campaigns
        if len(campaigns) == 1:
            return [self]
        return [Verdict(study([campaign])) for campaign in campaigns if campaign.findings]

    @property
    def recommended(self) -> str | None:
        """The arm that the campaign chose, or else the one of lowest mean.

        A single arm that has no test instances needs no mean.
        """
        campaign, *others = self.study.campaigns
        if campaign.recommended is not None and not others:
            return campaign.recommended
        is_alone = len(self.study.arms) == 1 and not campaign.has_test_instances
        ranked = self.study.arms["config"].dropna() if is_alone else self.means
        return next(iter(ranked.index), None)

    @cached_property
    def _pairings(self) -> tuple[Pairing | None, Pairing | None]:
        main = questions.tune_or_control(self.evidence, self.recommended if self.headline else None)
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
        is_open = questions.answer_of(here, pairing.answers) == UNDECIDED
        return Question(
            pairing=pairing,
            here=here,
            beyond=self.evidence.beyond(*arms, rule),
            tunings=(self.evidence.tunings(pairing.first), self.evidence.tunings(pairing.second)),
            extension=extension([here], self.test_runs) if is_open else None,
        )
