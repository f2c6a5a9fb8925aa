"""The study of knobs in a store of format 2, which recorded its runs but no findings.

Each way to set a knob was stored like an arm, as KNOB/WAY, with a tuning and tests in each repeat.
"""

import statistics
from dataclasses import replace

import pandas as pd

from aosconf.analysis.campaign import STATIC, WORST, Campaign
from aosconf.analysis.problems import on_shared_problems, with_problems
from aosconf.analysis.study import study, with_failures
from aosconf.analysis.verdict import Verdict
from aosconf.analysis.verdict.comparison import UNDECIDED, Comparison, Rule, compare
from aosconf.analysis.verdict.findings import Findings, KnobFinding
from aosconf.analysis.verdict.samples import Sample, samples
from aosconf.campaign.store import TEST, TUNE, Store
from aosconf.campaign.store.database import Row
from aosconf.core.parameters import Config

_WAYS = """
SELECT arm, repeat, config, selection_cost,
    (SELECT COUNT(*) FROM runs WHERE (arm, repeat, phase) = (t.arm, t.repeat, ?)) AS trials
FROM tunings AS t WHERE context != 'null' AND config != 'null' ORDER BY arm, repeat"""
_RUNS = """
SELECT arm, repeat, instance, seed, cost, status FROM runs
WHERE phase = ? AND arm LIKE '%/%' ORDER BY arm, repeat, trial"""
_SCHEDULES = ("schedule", "reduction")


def knob_rows(store: Store) -> tuple[list[Row], list[Row]]:
    """Those of a campaign's `alternatives` and `knob_runs`, in the order of the knobs."""
    knobs, adaptive = store.get("knobs", []), store.get("adaptive", [])
    tables = store.rows(_WAYS, TUNE), store.rows(_RUNS, TEST)
    for rows in tables:
        for row in rows:
            row["knob"], _, row["alternative"] = row["arm"].rpartition("/")
            row["adaptive"] = row["arm"] in adaptive
        rows.sort(key=lambda row: knobs.index(row["knob"]))
    return tables


def with_findings(campaign: Campaign) -> Campaign:
    """With the answers that those runs give."""
    rule = Verdict(study([campaign])).rule
    runs = with_problems(campaign.knob_runs.rename(columns={"alternative": "arm"}))
    knobs = (
        _finding(name, ways, runs[runs["knob"] == name], campaign.penalty, rule)
        for name, ways in campaign.alternatives.groupby("knob", sort=False)
    )
    return replace(campaign, findings=Findings(margin=rule.margin, knobs=list(filter(None, knobs))))


def _finding(
    name: str, ways: pd.DataFrame, runs: pd.DataFrame, penalty: float | None, rule: Rule
) -> KnobFinding | None:
    from aosconf.campaign.phases.decision import decide_knob
    from aosconf.campaign.phases.judge import Judge
    from aosconf.campaign.phases.lineup import KnobLineup

    runs = with_failures(runs, penalty)
    tested = samples(on_shared_problems(runs[runs["counts"]]))
    if STATIC not in tested:
        return None
    values = [config[name] for config in ways["config"][ways["alternative"] == STATIC]]
    value = (statistics.mode if isinstance(values[0], str) else statistics.median_low)(values)
    costs = ways["selection_cost"].groupby(ways["alternative"]).mean().sort_values(kind="stable")
    names = [way for way in costs.index if way in tested]
    learners = set(ways["alternative"][ways["adaptive"]])
    levels = {
        way: "feedback" if way in learners else "schedule" if way in _SCHEDULES else "mixture"
        for way in names
        if way not in (STATIC, WORST)
    }

    def gain(first: Config, second: Config, rule: Rule) -> Comparison:
        one, other = tested[first["/way"]], tested[second["/way"]]
        found = _compare(one, other, rule)
        if second["/way"] != WORST or found.outcome != UNDECIDED:
            return found
        # A poor value matters if its runs show a loss, however much that varies between repeats.
        pooled = _compare(one.pooled(), other.pooled(), rule)
        return pooled if pooled.is_significant and pooled.at_least > rule.margin else found

    lineup = KnobLineup(
        name=name,
        configs={way: {name: value, "/way": way} for way in names},
        levels=levels,
        favourite=next(iter(levels), STATIC),
        held={},
        is_searched=True,
    )
    failed = runs["arm"][runs["failed"]].value_counts().to_dict()
    return replace(decide_knob(lineup, Judge(gain, rule))[0], values=values, failed=failed)


def _compare(one: Sample, other: Sample, rule: Rule) -> Comparison:
    """The ways of one repeat have the other knobs in common, so repeats are paired."""
    return compare(one.matching(other), other.matching(one), rule, linked=True)
