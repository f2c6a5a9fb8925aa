"""From the runs of a knob's alternatives to its answer: control it, tune it, or leave it."""

from dataclasses import dataclass, replace

from aosconf.analysis.campaign import STATIC, WORST
from aosconf.analysis.verdict.comparison import (
    EQUIVALENT,
    FIRST,
    UNDECIDED,
    Comparison,
    Rule,
    compare,
)
from aosconf.analysis.verdict.samples import Sample

CONTROL, TUNE, IRRELEVANT = "control", "tune", "irrelevant"


@dataclass(frozen=True, kw_only=True)
class Finding:
    controller: str | None  # the best one, which may be random choice or a schedule
    gains: dict[str, Comparison]  # of each controller over the best fixed value, the largest first
    poor_value: Comparison | None  # the gain of the best fixed value over a poor one
    matters: bool | None  # whether the fixed value matters; None if that is open

    @property
    def answer(self) -> str:
        best = self.gains.get(self.controller or "")
        if best and best.outcome == FIRST and not best.gains_little:
            return CONTROL
        if self.open_controllers or self.matters is None:
            return UNDECIDED
        return TUNE if self.matters else IRRELEVANT

    @property
    def open_controllers(self) -> list[Comparison]:
        """The best controller unless it gains little, or else others whose gain may be large."""
        if self.controller and not (best := self.gains[self.controller]).gains_little:
            return [best]
        return [c for c in self.gains.values() if c.outcome == FIRST and not c.gains_little]

    @property
    def open_tests(self) -> list[Comparison]:
        """Those that stand in the way of an answer."""
        if self.answer != UNDECIDED:
            return []
        poor_value = [self.poor_value] if self.poor_value and self.matters is None else []
        return self.open_controllers + poor_value


def finding(tested: dict[str, Sample], controllers: list[str], rule: Rule) -> Finding:
    """`controllers` are in the order of their costs in training, the best first.

    The first is chosen without the test runs, so its test needs no correction for the others.
    """
    one_sided = replace(rule, sides=1)
    gains = {name: gain(tested[name], tested[STATIC], one_sided) for name in controllers}
    best = next(iter(controllers), None)
    if best and gains[best].outcome != FIRST:
        # Another takes its place only if it is shown to gain more than the margin.
        corrected = one_sided.among(len(controllers) - 1)
        rivals = [name for name in controllers[1:] if gains[name].at_least > rule.margin]
        again = {name: gain(tested[name], tested[STATIC], corrected) for name in rivals}
        shown = [name for name, c in again.items() if c.is_significant and c.at_least > rule.margin]
        best = max(shown, key=lambda name: gains[name].gain, default=best)
    poor_value, matters = _sensitivity(tested, rule)
    ranked = dict(sorted(gains.items(), key=lambda item: -item[1].gain))
    return Finding(controller=best, gains=ranked, poor_value=poor_value, matters=matters)


def gain(first: Sample, second: Sample, rule: Rule) -> Comparison:
    """The alternatives of one repeat have the other knobs in common, so repeats are paired."""
    return compare(first.matching(second), second.matching(first), rule, linked=True)


def _sensitivity(tested: dict[str, Sample], rule: Rule) -> tuple[Comparison | None, bool | None]:
    """The best fixed value against a poor one, and whether the value matters."""
    if WORST not in tested:
        return None, None
    comparison = gain(tested[STATIC], tested[WORST], rule)
    if comparison.outcome != UNDECIDED:
        return comparison, comparison.outcome != EQUIVALENT
    # A value that matters beside some settings of the other knobs matters, however much its effect
    # varies between repeats. So it is enough that the runs show a loss of more than the margin.
    pooled = gain(tested[STATIC].pooled(), tested[WORST].pooled(), rule)
    if pooled.is_significant and pooled.at_least > rule.margin:
        return pooled, True
    return comparison, None
