"""The answer for each knob: control it, tune it, or leave it."""

import statistics
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from aosconf.analysis.campaign import RANDOM, STATIC, WORST, Campaign
from aosconf.analysis.problems import on_shared_problems, with_problems
from aosconf.analysis.study import with_failures
from aosconf.analysis.verdict.comparison import (
    EQUIVALENT,
    FIRST,
    SECOND,
    UNDECIDED,
    Comparison,
    Rule,
    compare,
)
from aosconf.analysis.verdict.outlook import Extension, extension
from aosconf.analysis.verdict.samples import Sample, samples

CONTROL, TUNE, IRRELEVANT = "control", "tune", "irrelevant"


@dataclass(frozen=True, kw_only=True)
class Knob:
    """Gains are over the best fixed value, which was tuned with the same effort as a controller."""

    name: str
    answer: str
    values: list[Any]  # the best fixed value of each repeat
    controller: str | None  # the best one, which may be random choice or a schedule
    gains: dict[str, Comparison]  # of each controller, the largest first
    poor_value: Comparison | None  # the gain of the best fixed value over a poor one
    matters: bool | None  # whether the fixed value matters; None if that is open
    adaptive: str | None  # the best controller that learns from the run
    adaptation: Comparison | None  # its gain over random choice
    failed: dict[str, int]  # runs, for the alternatives that have any
    extension: Extension | None  # what would probably settle an undecided answer

    @property
    def is_numeric(self) -> bool:
        return all(isinstance(v, int | float) and not isinstance(v, bool) for v in self.values)

    @property
    def value(self) -> Any:
        """The best fixed value: the median over the repeats, or the commonest choice."""
        if not self.values:
            return None
        return (statistics.median_low if self.is_numeric else statistics.mode)(self.values)

    @property
    def adaptation_answer(self) -> str | None:
        outcome = self.adaptation.outcome if self.adaptation else None
        return {FIRST: "helps", SECOND: "hurts"}.get(outcome or "", outcome)


def knobs(campaign: Campaign, rule: Rule, test_runs: int) -> list[Knob]:
    """The knobs whose best fixed value has been tested, in the campaign's order."""
    if campaign.knob_runs.empty:
        return []
    runs = with_problems(campaign.knob_runs.rename(columns={"alternative": "arm"}))
    found = (
        _knob(name, tunings, runs[runs["knob"] == name], campaign.penalty, rule, test_runs)
        for name, tunings in campaign.alternatives.groupby("knob", sort=False)
    )
    return [knob for knob in found if knob]


def _knob(
    name: str,
    tunings: pd.DataFrame,
    runs: pd.DataFrame,
    penalty: float | None,
    rule: Rule,
    test_runs: int,
) -> Knob | None:
    runs = with_failures(runs, penalty, yardstick=(runs["arm"] != WORST).to_numpy())
    tested = samples(on_shared_problems(runs[runs["counts"]]))
    if STATIC not in tested:
        return None
    # Controllers are chosen on training runs, so that testing the chosen one needs no correction.
    in_training = tunings["selection_cost"].astype(float).groupby(tunings["alternative"]).mean()
    ranked = in_training.sort_values(kind="stable").index
    controllers = [c for c in ranked if c in tested and c not in (STATIC, WORST)]
    learners = set(tunings["alternative"][tunings["adaptive"].astype(bool)]) - {RANDOM}
    adaptive = next((c for c in controllers if c in learners), None)
    gains = {c: _gain(tested[c], tested[STATIC], replace(rule, sides=1)) for c in controllers}
    poor_value, matters = _sensitivity(tested, rule)
    controller = _best(controllers, tested, rule)
    answer, open_tests = _answer(controller, gains, matters)
    if matters is None and poor_value and (not controller or gains[controller].gains_little):
        open_tests.append(poor_value)
    configs = tunings["config"][tunings["alternative"] == STATIC]
    values = [config[name] for config in configs if isinstance(config, dict) and name in config]
    against_random = adaptive and RANDOM in tested
    failed = runs["arm"][runs["failed"]].value_counts()
    return Knob(
        name=name,
        answer=answer,
        values=values,
        controller=controller,
        gains=dict(sorted(gains.items(), key=lambda item: -item[1].gain)),
        poor_value=poor_value,
        matters=matters,
        adaptive=adaptive,
        adaptation=_gain(tested[adaptive], tested[RANDOM], rule) if against_random else None,
        failed={alternative: int(amount) for alternative, amount in failed.items()},
        extension=extension(open_tests, test_runs) if answer == UNDECIDED and open_tests else None,
    )


def _gain(first: Sample, second: Sample, rule: Rule) -> Comparison:
    """The alternatives of one repeat have the other knobs in common, so repeats are paired."""
    return compare(first.matching(second), second.matching(first), rule, linked=True)


def _sensitivity(tested: dict[str, Sample], rule: Rule) -> tuple[Comparison | None, bool | None]:
    """The best fixed value against a poor one, and whether the value matters."""
    if WORST not in tested:
        return None, None
    comparison = _gain(tested[STATIC], tested[WORST], rule)
    if comparison.outcome != UNDECIDED:
        return comparison, comparison.outcome != EQUIVALENT
    # A value that matters beside some settings of the other knobs matters, however much its effect
    # varies between repeats. So here the only chance to be ruled out is that of the runs.
    pooled = _gain(tested[STATIC].pooled(), tested[WORST].pooled(), rule)
    return comparison, pooled.outcome == FIRST or None


def _best(controllers: list[str], tested: dict[str, Sample], rule: Rule) -> str | None:
    """The first choice, unless it fails and another is shown to gain more than the margin."""
    if not controllers:
        return None
    planned, *others = controllers
    one_sided = replace(rule, sides=1)
    if _gain(tested[planned], tested[STATIC], one_sided).outcome == FIRST:
        return planned
    gains = {c: _gain(tested[c], tested[STATIC], one_sided.among(len(others))) for c in others}
    shown = [c for c in others if gains[c].is_significant and gains[c].at_least > rule.margin]
    return max(shown, key=lambda c: gains[c].gain, default=planned)


def _answer(
    controller: str | None, gains: dict[str, Comparison], matters: bool | None
) -> tuple[str, list[Comparison]]:
    """The answer, and the tests of controllers that leave it open."""
    if controller:
        best = gains[controller]
        if best.outcome == FIRST and not best.gains_little:
            return CONTROL, []
        if not best.gains_little:
            return UNDECIDED, [best]
        if rivals := [c for c in gains.values() if c.is_significant and c.gain > c.rule.margin]:
            return UNDECIDED, rivals
    return {True: TUNE, False: IRRELEVANT, None: UNDECIDED}[matters], []
