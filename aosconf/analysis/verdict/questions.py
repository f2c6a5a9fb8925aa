"""The two planned questions, and which two arms answer each."""

from dataclasses import dataclass

import pandas as pd

from aosconf.analysis.verdict.comparison import EQUIVALENT, FIRST, SECOND, Comparison, Gain
from aosconf.analysis.verdict.evidence import Evidence
from aosconf.analysis.verdict.findings import CONTROL, TUNE
from aosconf.analysis.verdict.outlook import Extension


@dataclass(frozen=True)
class Pairing:
    first: str
    second: str
    answers: tuple[str, str]  # if the first is better, and if the second is
    choices: int = 1  # among how many pairs these were picked on the test runs


@dataclass(frozen=True, kw_only=True)
class Question:
    """Two arms, compared in both scopes."""

    pairing: Pairing
    here: Comparison  # on these problems, with new instances and seeds
    beyond: Comparison | None  # on problems like these; None if too few were tested
    tunings: tuple[int, int]  # behind each arm; 0 if it was not tuned
    extension: Extension | None  # what would probably settle it, if it is undecided

    @property
    def arms(self) -> tuple[str, str]:
        return self.pairing.first, self.pairing.second

    @property
    def answer(self) -> str:
        return self.answer_of(self.here)

    @property
    def compares_approaches(self) -> bool:
        """Whether the tuner's luck is in the interval. If not, it compares two configurations."""
        return 1 not in self.tunings and any(self.tunings)

    def ranked(self, comparison: Comparison) -> tuple[str, str]:
        """The arm that leads in this comparison, and the other."""
        first, second = self.arms
        return (first, second) if comparison.gain >= 0 else (second, first)

    def answer_of(self, comparison: Comparison) -> str:
        return answer_of(comparison, self.pairing.answers)


def answer_of(gain: Gain, answers: tuple[str, str]) -> str:
    """`answers` are those if the first side is better, and if the second is.

    Static is the simpler side, so `tune` needs only that control gains less than the margin.
    """
    if answers[1] == TUNE and gain.gains_little and gain.outcome != EQUIVALENT:
        return TUNE
    return dict(zip((FIRST, SECOND), answers, strict=True)).get(gain.outcome, gain.outcome)


def tune_or_control(evidence: Evidence, recommended: str | None) -> Pairing | None:
    """The best online arm against the best static one: tuned ones, if both kinds have any.

    An arm that a study has `recommended` stands for its side.
    """
    online, static = _of_kind(evidence, "online"), _of_kind(evidence, "static")
    if not (online and static):
        return None
    tuned = [[arm for arm in arms if evidence.tunings(arm)] for arms in (online, static)]
    online, static = (
        [recommended] if recommended in arms else own if all(tuned) else arms
        for arms, own in zip((online, static), tuned, strict=True)
    )
    online, static = _planned(evidence, online), _planned(evidence, static)
    return Pairing(online[0], static[0], (CONTROL, TUNE), len(online) * len(static))


def adaptation(evidence: Evidence, main: Pairing | None) -> Pairing | None:
    """An online arm against its random baseline: that of the main question, if it has one.

    A random arm that is no one's baseline meets the online arm most like it.
    """
    arms, online = evidence.study.arms, _of_kind(evidence, "online")
    originals = arms["baseline_of"][evidence.means.index]
    baselines = {original: arm for arm, original in originals.items() if original in online}
    if not baselines and online:
        for arm in reversed(_of_kind(evidence, "random")):
            baselines[max(online, key=lambda other: _likeness(arms, arm, other))] = arm
    if not baselines:
        return None
    candidates = [arm for arm in online if arm in baselines]
    if main and main.first in candidates:
        candidates = [main.first]
    candidates = _planned(evidence, [a for a in candidates if evidence.tunings(a)] or candidates)
    return Pairing(candidates[0], baselines[candidates[0]], ("helps", "hurts"), len(candidates))


def _of_kind(evidence: Evidence, kind: str) -> list[str]:
    """The lowest mean first. A baseline that has kept a schedule is still no online arm."""
    arms = evidence.study.arms
    kinds = dict(arms["kind"].where(arms["baseline_of"].isna(), "random"))
    return [arm for arm in evidence.means.index if kinds[arm] == kind]


def _planned(evidence: Evidence, arms: list[str]) -> list[str]:
    """The best arm on training instances, or all if only the test runs can choose among them."""
    if len(arms) == 1 or len(evidence.study.campaigns) > 1:
        return arms
    tunings = evidence.study.tunings
    costs = tunings["selection_cost"].astype(float).groupby(tunings["arm"]).mean().reindex(arms)
    return arms if costs.isna().any() else [costs.sort_index().idxmin()]


def _likeness(arms: pd.DataFrame, one: str, other: str) -> tuple[int, bool]:
    first, second = (arms["config"][arm] or {} for arm in (one, other))
    shared = sum(name in second and second[name] == value for name, value in first.items())
    return shared, arms["tuned"][one] == arms["tuned"][other]
