"""What a campaign's study of knobs found for each."""

import statistics
from dataclasses import dataclass
from typing import Any

import pandas as pd

from aosconf.analysis.campaign import RANDOM, STATIC, WORST, Campaign
from aosconf.analysis.problems import on_shared_problems, with_problems
from aosconf.analysis.study import with_failures
from aosconf.analysis.verdict.alternatives import Finding, finding, gain
from aosconf.analysis.verdict.comparison import FIRST, SECOND, Comparison, Rule
from aosconf.analysis.verdict.outlook import Extension, extension
from aosconf.analysis.verdict.samples import samples


@dataclass(frozen=True, kw_only=True)
class Knob(Finding):
    name: str
    values: list[Any]  # the best fixed value of each repeat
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
    found = finding(tested, controllers, rule)
    configs = tunings["config"][tunings["alternative"] == STATIC]
    adaptation = None
    if adaptive and RANDOM in tested:
        adaptation = gain(tested[adaptive], tested[RANDOM], rule)
    failed = runs["arm"][runs["failed"]].value_counts()
    return Knob(
        **vars(found),
        name=name,
        values=[config[name] for config in configs if isinstance(config, dict) and name in config],
        adaptive=adaptive,
        adaptation=adaptation,
        failed={alternative: int(amount) for alternative, amount in failed.items()},
        extension=extension(found.open_tests, test_runs) if found.open_tests else None,
    )
