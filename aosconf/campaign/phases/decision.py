"""From the test runs so far to the study's answers, and to the comparisons that are still open.

`control` needs a gain that is shown to be positive, and `tune` one that is shown to be less than
the margin. docs/verdict.md gives the method.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from aosconf.algorithms.target import Target
from aosconf.analysis.campaign import RANDOM, STATIC, WORST
from aosconf.analysis.verdict import findings as found
from aosconf.analysis.verdict.comparison import FIRST, UNDECIDED, Comparison
from aosconf.analysis.verdict.findings import CONTROL, IRRELEVANT, TUNE, Headline, KnobFinding
from aosconf.campaign.phases.composition import compose
from aosconf.campaign.phases.judge import FAVOURITE, RIVALS, Judge, seems_little
from aosconf.campaign.phases.ledger import distinct
from aosconf.campaign.phases.lineup import KnobLineup, Lineup, SideLineup
from aosconf.campaign.phases.looks import Need
from aosconf.campaign.plan.alternatives import control_of, controlled_knobs
from aosconf.control.declaration import LEVELS
from aosconf.core.parameters import Config

# A gain has to exceed so many times the gap between the losing side's two best searches. If their
# results are normal, a third search improves on them by that much once in thirty times.
_GAPS = 8
_PURSUED = 2  # hopeful controllers of a knob, at a time


class Shortfall(NamedTuple):
    """What a further search of a side might yet gain, judged by how far its best two differ."""

    likely: float
    least: float  # that more test runs could make of it


class Decision(NamedTuple):
    headline: Headline | None
    knobs: list[KnobFinding]
    recommended: Config


def decide(lineup: Lineup, judge: Judge, target: Target | None) -> Decision:
    """The knobs' answers describe a configuration, and the headline confirms it as a whole."""
    decided = [decide_knob(knob, judge, lineup.static.doubt) for knob in lineup.knobs]
    described, needed = compose(lineup, [config for _, config in decided], judge, target)
    knobs = [
        _needed(finding, knob, needed[knob.name]) if knob.name in needed else finding
        for (finding, _), knob in zip(decided, lineup.knobs, strict=True)
    ]
    if not lineup.online.configs:
        return Decision(None, knobs, described)
    open_knobs = [f for f, k in zip(knobs, lineup.knobs, strict=True) if k.levels and f.doubt]
    headline, recommended = _decide_sides(lineup, judge, described, open_knobs)
    pairs = zip(knobs, lineup.knobs, strict=True)
    return Decision(
        headline, [_borne_out(*pair, headline, recommended) for pair in pairs], recommended
    )


def decide_knob(knob: KnobLineup, judge: Judge, doubt: str = "") -> tuple[KnobFinding, Config]:
    """Its answer, and the favourite with the knob set as that says.

    `doubt` is any reason why the static side cannot be said to lose.
    """
    configs, fixed = knob.configs, knob.configs[STATIC]
    winners, statics = _winners(knob, judge)
    simpler: list[str] = []
    if winners:
        best, simpler = _simplest(knob, judge, winners)
        config, statics = configs[best], [configs[best]]
    bounds = {name: judge.bound(configs[name], statics) for name in knob.controllers}
    open_ways = [name for name, bound in bounds.items() if bound is None]
    if not knob.is_searched or (winners and doubt):
        answer, doubt = UNDECIDED, found.SMALL_BUDGET
    elif winners:
        answer, doubt = CONTROL, ""
    else:
        is_open = _pursue(knob, judge, open_ways, statics)
        answer, doubt = (UNDECIDED, found.FEW_TESTS) if is_open else (TUNE, "")
    if not winners:
        best = next(iter(knob.controllers), "")
        fixed = statics[-1] if statics[-1] in bounds.values() else fixed
        config = fixed if answer == TUNE or knob.favourite == STATIC else configs[knob.favourite]
    finding = _with_details(knob, judge, best, fixed, answer == TUNE)
    answer = IRRELEVANT if answer == TUNE and finding.matters is False else answer
    level = None if doubt else knob.levels[best] if winners else LEVELS[0]
    value = fixed[knob.name]
    finding = replace(finding, answer=answer, doubt=doubt, level=level, value=value, values=[value])
    return replace(finding, not_ruled_out=open_ways, simpler=simpler), config


def _needed(finding: KnobFinding, knob: KnobLineup, gain: Comparison) -> KnobFinding:
    """Of a knob whose controller turned out to be needed once other knobs had lost theirs."""
    name = knob.favourite
    finding = replace(finding, answer=CONTROL, doubt="", level=knob.levels[name], controller=name)
    return replace(finding, gains=finding.gains | {name: gain}, simpler=[])


def _among(knob: KnobLineup, name: str) -> float:
    best, *others = knob.controllers
    return FAVOURITE if name == best else RIVALS * len(others)


def _winners(knob: KnobLineup, judge: Judge) -> tuple[list[str], list[Config]]:
    """The controllers that beat the best fixed value, and also the value at which they stayed.

    With them come the fixed values: the best, and any of the latter that proved as good.
    """
    winners, statics = [], [knob.configs[STATIC]]
    for name in knob.controllers:
        config, among = knob.configs[name], _among(knob, name)
        if not judge.beats(config, statics[0], among):
            continue
        if (held := knob.held.get(name)) is None or judge.beats(config, held, among):
            winners.append(name)
        elif len(statics) == 1 and judge.bound(config, [statics[0], held]):
            statics.append(held)
    return winners, statics


def _pursue(knob: KnobLineup, judge: Judge, open_ways: list[str], statics: list[Config]) -> bool:
    """Wish for the runs that the open controllers need. True if one stands in the way of `tune`.

    That is so of the best in training, and of any that even a single test would not rule out. One
    winner would settle the knob, so while some seem to gain half the margin, only the best run.
    """
    gains = {name: judge.gain(knob.configs[name], statics[-1]) for name in open_ways}
    hopeful = [name for name, gain in gains.items() if gain.gain > gain.margin / 2]
    hopeful.sort(key=lambda name: gains[name].difference.error / 2 - gains[name].gain)
    untried = [name for name, gain in gains.items() if not gain.runs]
    standing = [
        n for n, gain in gains.items() if n == knob.controllers[0] or not seems_little(gain)
    ]
    for name in hopeful[:_PURSUED] or (
        [knob.favourite] if knob.favourite in untried else open_ways
    ):
        config, held, gain = knob.configs[name], knob.held.get(name), gains[name]
        among = _among(knob, name)
        if len(statics) > 1 or not (held and judge.beats(config, statics[0], among)):
            is_hopeless = gain.gain < -2 * gain.difference.error
            need = Need.ANSWER if name in standing else Need.DETAIL if is_hopeless else Need.BOUND
            judge.wish(need, config, statics[-1])
        is_likely = gain.gain > 2 * gain.difference.error or name == knob.favourite in untried
        if held and is_likely and not judge.beats(config, held, among):
            judge.wish(Need.ANSWER, config, held)
    return bool(standing)


def _simplest(knob: KnobLineup, judge: Judge, winners: list[str]) -> tuple[str, list[str]]:
    """The winner of the lowest level that is as good as the best, and simpler ones still open."""
    configs, fixed = knob.configs, knob.configs[STATIC]
    rank = {name: LEVELS.index(level) for name, level in knob.levels.items()}
    best = winners[0]
    for name in winners[1:]:
        if judge.beats(configs[name], configs[best], len(knob.controllers)):
            best = name
    as_good = [n for n in winners if judge.gain(configs[best], configs[n]).gains_little]
    best = min([best, *as_good], key=rank.__getitem__)
    simpler = []
    for level, name in {rank[name]: name for name in reversed(knob.controllers)}.items():
        first, second = (name, best) if level > rank[best] else (best, name)
        gain = judge.gain(configs[first], configs[second])
        if level == rank[best] or judge.gain(configs[name], fixed).gains_little:
            continue
        if not gain.gains_little and gain.outcome != FIRST:
            judge.wish(Need.DETAIL, configs[first], configs[second])
        if level < rank[best] and gain.outcome != FIRST:
            simpler.append(name)
        if (level < rank[best]) == gain.gains_little and gain.outcome != UNDECIDED:
            for rival in filter(None, (fixed, knob.held.get(name))):  # it only has to win itself
                judge.wish(Need.DETAIL, configs[name], rival)
    return best, simpler


def _with_details(
    knob: KnobLineup, judge: Judge, best: str, fixed: Config, is_fixed: bool
) -> KnobFinding:
    """A finding without an answer: the comparisons that are shown beside it."""
    configs = knob.configs | {STATIC: fixed}

    def both_ways(first: str | None, second: str, need: Need) -> Comparison | None:
        if first not in configs or second not in configs:
            return None
        gain = judge.gain(configs[first], configs[second], sides=2)
        if gain.outcome == UNDECIDED and knob.is_searched:
            judge.wish(need, configs[first], configs[second])
        return gain if gain.runs else None

    gains = {name: judge.gain(configs[name], fixed) for name in knob.controllers}
    for name in gains if knob.is_searched else ():
        judge.wish(Need.GLANCE, configs[name], fixed)
    adaptive = next(
        (n for n in (best, *gains) if knob.levels.get(n) in found.ADAPTIVE_LEVELS), None
    )
    return KnobFinding(
        name=knob.name,
        answer=UNDECIDED,
        level=None,
        value=None,
        values=[],
        controller=best or None,
        gains={n: g for n, g in sorted(gains.items(), key=lambda item: -item[1].gain) if g.runs},
        not_ruled_out=[],
        poor_value=both_ways(STATIC, WORST, Need.DETAIL if is_fixed else Need.GLANCE),
        adaptive=adaptive,
        adaptation=both_ways(adaptive, RANDOM, Need.DETAIL),
    )


def _decide_sides(
    lineup: Lineup, judge: Judge, described: Config, open_knobs: list[KnobFinding]
) -> tuple[Headline, Config]:
    """The headline, and the configuration to recommend."""
    is_controlled = bool(lineup.knobs and controlled_knobs(described))
    contenders = distinct([described] * is_controlled + lineup.online.configs)
    statics = distinct(
        [described] * (bool(lineup.knobs) and not is_controlled) + lineup.static.configs
    )
    static_gap, online_gap = (_shortfall(side, judge) for side in (lineup.static, lineup.online))

    def headline(answer: str, doubt: str, controlled: Config, static: Config) -> Headline:
        here = judge.gain(controlled, static)
        return Headline(
            answer=answer, doubt=doubt, controlled=controlled, static=static, here=here, beyond=None
        )

    bounds = [judge.bound(config, statics) for config in contenders]
    doubts = [
        knob.doubt if knob.doubt in found.NEEDS_SEARCH else found.OPEN_KNOBS for knob in open_knobs
    ]
    is_pursued = False
    for config, bound in zip(contenders, bounds, strict=True):
        is_planned = config in lineup.online.configs
        among = FAVOURITE if config == lineup.online.configs[0] else RIVALS
        unbeaten = [rival for rival in statics if not judge.beats(config, rival, among)]
        gain = judge.gain(config, statics[0])
        if not unbeaten and gain.gain > static_gap.likely and not lineup.static.doubt:
            return headline(CONTROL, "", config, statics[0]), config
        room = gain.margin - judge.gain(config, bound or statics[0]).gain
        if bound and room > online_gap.likely:
            continue
        if not unbeaten and (lineup.static.doubt or gain.gain < static_gap.least):
            doubts.insert(0, lineup.static.doubt or found.STATIC_UNSETTLED)
        elif bound and room < online_gap.least:
            doubts.insert(0, found.ONLINE_UNSETTLED)
        elif bound or not unbeaten:  # only the two searches of the losing side are still to agree
            side = lineup.online if bound else lineup.static
            doubts.append(found.ONLINE_UNSETTLED if bound else found.STATIC_UNSETTLED)
            judge.wish(Need.ANSWER, side.searches[0], side.searches[1])
            judge.wish(Need.ANSWER, config, statics[0])
        else:
            doubts.append(found.FEW_TESTS)
            for rival in () if is_pursued and lineup.knobs else unbeaten:
                judge.wish(Need.HEADLINE if is_planned else Need.WHOLE, config, rival)
            is_pursued = True
    static = next((bound for bound in bounds if bound and bound != statics[0]), statics[0])
    if not (doubts or lineup.online.doubt):
        return headline(TUNE, "", contenders[0], static), static
    if not judge.gain(contenders[0], statics[0]).runs:
        doubts.insert(0, found.SMALL_BUDGET)
    recommended = static if all(bounds) else described
    return headline(
        UNDECIDED, [*doubts, lineup.online.doubt][0], contenders[0], static
    ), recommended


def _shortfall(side: SideLineup, judge: Judge) -> Shortfall:
    if len(side.searches) < 2:
        return Shortfall(-math.inf, -math.inf)
    gap = judge.gain(side.searches[0], side.searches[1]).difference
    least = abs(gap.gain) - 2 * gap.error
    return Shortfall(_GAPS * math.hypot(gap.gain, gap.error / 3), _GAPS * least)


def _borne_out(
    finding: KnobFinding, knob: KnobLineup, headline: Headline, recommended: Config
) -> KnobFinding:
    """A knob's answer, brought into line with the configuration that the headline confirmed."""
    control, advised = control_of(recommended, knob.name), finding.controller
    if control == STATIC:
        value = recommended.get(knob.name, finding.value)
        finding = replace(finding, value=value, values=[value])
    else:
        finding = replace(finding, controller=control)
    if finding.answer == CONTROL and headline.answer == TUNE:  # static does as well elsewhere
        finding = replace(finding, answer=TUNE, level=LEVELS[0], simpler=[])
        return replace(finding, not_ruled_out=knob.controllers)
    is_confirmed = headline.answer == CONTROL and control == advised
    if finding.doubt or (is_confirmed if finding.answer == CONTROL else control == STATIC):
        return finding
    return replace(finding, answer=UNDECIDED, doubt=found.UNCONFIRMED, level=None, simpler=[])
