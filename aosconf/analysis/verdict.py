"""Which arm won, and whether control pays, in plain words."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from aosconf.analysis.formatting import count, number, p_equals, quoted
from aosconf.analysis.paired import can_decide, compare_pairs, costs_by_run, costs_by_source
from aosconf.analysis.study import Study

_SOURCES = {"bbob": "function", "cec2005": "function", "fap": "network"}


@dataclass(frozen=True)
class Answer:
    question: str
    short: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Verdict:
    study: Study
    means: pd.Series  # by arm, the lowest first; empty if there is nothing to compare on
    pairs: pd.DataFrame  # as `compare_pairs` gives them
    sources: int  # the independent problems: functions, graphs or instances
    units: int  # the pairs in each test
    generalises: bool  # the units are the sources, and not single runs
    decidable: bool

    @property
    def unbeaten(self) -> list[str]:
        """The arm of lowest mean, and those that it is not shown to beat."""
        leader = self.means.index[:1]
        close = self.pairs[self.pairs["arm"].isin(leader) & ~self.pairs["shown"]]
        return [*leader, *close["other"]]

    @property
    def winner(self) -> str | None:
        """The arm that is shown to beat every other."""
        return self.unbeaten[0] if len(self.unbeaten) == 1 < len(self.means) else None

    @property
    def source(self) -> str:
        return _SOURCES.get(self.study.family or "", "instance")

    @property
    def unit(self) -> str:
        return self.source if self.generalises else "run"

    @property
    def headline(self) -> str:
        if self.means.empty:
            return "No verdict: there is no problem on which every arm has been tested."
        if len(self.means) == 1:
            return f"No verdict: {quoted(*self.means.index)} is the only arm with results."
        if not self.decidable:
            return "No difference can be shown: there are too few test runs."
        if self.winner is not None:
            kind = "held-out" if self.study.held_out else "test"
            scope = f"{kind} instances" if self.generalises else count(self.sources, self.source)
            return f"{quoted(self.winner)} wins on the {scope}{' tested' * (not self.generalises)}."
        if len(self.unbeaten) == len(self.means) and not self.pairs["shown"].any():
            return "No difference can be shown between the arms."
        leader, *close = self.unbeaten
        return f"No winner: {quoted(leader)} leads, but is not shown to beat {quoted(*close)}."

    @property
    def margin(self) -> str:
        """The leader against the runner-up, and against the arms that it does beat."""
        if self.pairs.empty:
            return ""
        text = self.compared(*self.means.index[:2])
        beaten = [arm for arm in self.means.index if arm not in self.unbeaten]
        if beaten and self.winner is None:
            text += f" It does beat {quoted(*beaten)}."
        return text

    def answers(self) -> list[Answer]:
        return [] if self.pairs.empty else [self._tune_or_control(), self._adapt_or_guess()]

    def compared(self, one: str, another: str) -> str:
        pair = self._pair(one, another)
        if not pair.wins + pair.losses:
            return f"{quoted(one, another)} have the same cost on every {self.unit}."
        text = (
            f"The mean cost of {quoted(pair.arm)} is lower than that of {quoted(pair.other)} "
            f"by {number(pair.difference)}"
        )
        if self.decidable:
            text += f" (95% confidence interval {number(pair.low)} to {number(pair.high)}; "
            text += f"{p_equals(pair.p)})"
        return f"{text}. It is ahead on {pair.wins} of {count(self.units, self.unit)}."

    def _tune_or_control(self) -> Answer:
        question = "Tune offline, or control online?"
        static, online = self._of_kind("static"), self._of_kind("online")
        if not (static and online):
            return Answer(question, "Not tested", "That takes a static arm and an online one.")
        tuned = [
            [arm for arm in arms if self.study.arms["tuned"][arm]] for arms in (static, online)
        ]
        if all(tuned):  # equal effort on both sides is the fairer comparison
            static, online = tuned
        return self._answer(question, online[0], static[0], "Control online", "Tune offline")

    def _adapt_or_guess(self) -> Answer:
        """The best random arm meets the online arm most like it, which isolates the choice."""
        question = "Does adaptation beat random choice?"
        random, online = self._of_kind("random"), self._of_kind("online")
        if not (random and online):
            return Answer(question, "Not tested", "That takes an online arm and a random one.")
        tuned, configs = self.study.arms["tuned"], self.study.arms["config"]

        def likeness(arm: str) -> tuple[int, bool]:
            shared = (configs[arm] or {}).items() & (configs[random[0]] or {}).items()
            return len(shared), tuned[arm] == tuned[random[0]]

        return self._answer(
            question, max(online, key=likeness), random[0], "Yes", "No: random choice is better"
        )

    def _answer(self, question: str, one: str, another: str, if_one: str, if_not: str) -> Answer:
        pair, tuned = self._pair(one, another), self.study.arms["tuned"]
        short = (if_one if pair.arm == one else if_not) if pair.shown else "No difference shown"
        reason = self.compared(one, another)
        if tuned[one] != tuned[another]:
            reason += f" Only {quoted(one if tuned[one] else another)} was tuned here."
        return Answer(question, short, reason)

    def _of_kind(self, kind: str) -> list[str]:
        return [arm for arm in self.means.index if self.study.arms["kind"][arm] == kind]

    def _pair(self, one: str, another: str) -> Any:
        both = self.pairs[["arm", "other"]].isin([one, another]).all(axis=1)
        return next(self.pairs[both].itertuples())


def verdict(study: Study) -> Verdict:
    """Compare the arms across independent problems, since runs on one problem are alike.

    If those are too few for any difference to show, the units are single runs, and the result
    holds only for the problems tested.
    """
    by_source = costs_by_source(study.runs)
    generalises = can_decide(by_source)
    costs = by_source if generalises else costs_by_run(study.runs)
    costs = costs[[arm for arm in study.arms.index if arm in costs and len(costs)]]
    return Verdict(
        study=study,
        means=costs.mean().sort_values(kind="stable"),
        pairs=compare_pairs(costs),
        sources=len(by_source),
        units=len(costs),
        generalises=generalises,
        decidable=can_decide(costs),
    )
