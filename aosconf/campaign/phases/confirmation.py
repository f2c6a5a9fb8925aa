"""The study's test: allocate runs to the open comparisons, make them, decide, and again.

It runs on the test instances, and only on configurations that were frozen before it began or that
its answers describe. Each look is recorded before its runs are made, so a resumed test is the same.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from aosconf.analysis.failures import failure_cost
from aosconf.analysis.verdict.comparison import LOOKS, Comparison, Rule
from aosconf.analysis.verdict.findings import Findings
from aosconf.analysis.verdict.margin import margin_for
from aosconf.campaign.phases.decision import Decision, decide
from aosconf.campaign.phases.drift import drifts, times_of
from aosconf.campaign.phases.judge import Judge
from aosconf.campaign.phases.ledger import Ledger, distinct
from aosconf.campaign.phases.lineup import Lineup
from aosconf.campaign.phases.looks import Lengths, Looks, Need, look_after, look_up_to
from aosconf.campaign.phases.rounds import Round
from aosconf.campaign.phases.running import Running
from aosconf.campaign.phases.trials import study_stream
from aosconf.campaign.store import CONFIRM
from aosconf.campaign.store.schema import key_of
from aosconf.core.parameters import Config

_PILOT_SHARE, _MOST_PILOT_RUNS = 0.02, 48  # of each of its three parts
_MAIN_CONFIGS = 5  # about so many are compared for the headline
_UNKNOWN_NEED = 96  # runs, for a comparison that has no interval yet


class Confirmation:
    def __init__(self, running: Running, lineup: Lineup, current: Round) -> None:
        self._running, self._lineup, self._round = running, lineup, current
        self._ledgers = [
            Ledger(running, CONFIRM, study_stream(running.scenario, current.stream + part))
            for part in range(3)  # of the test itself, and two for the pilot
        ]
        self._ledger, self._runs = self._ledgers[0], current.allocation.confirmation
        self._known: dict[tuple[object, ...], Comparison] = {}
        runs, scenario = current.first_runs, running.scenario
        self._pilot = min(int(_PILOT_SHARE * runs) + 2, _MOST_PILOT_RUNS) if self._runs else 0
        configs = _MAIN_CONFIGS + sum(len(knob.configs) for knob in lineup.knobs)
        most = look_after(len(scenario.test) if scenario.method.is_deterministic else math.inf)
        self._looks = Looks(runs, configs, len(lineup.knobs), most)

    async def run(
        self, room: Callable[[], float], record: Callable[[Findings, Config, int], None]
    ) -> None:
        """Until nothing is open, or there is no `room` for another step.

        After each look, `record` is given the findings, the configuration to recommend, and the
        further runs that the open answers will probably need.
        """
        current, freezing = self._round, self._running.scheduler.start(self._freeze())
        if self._runs and not current.steps:  # the first step does not depend on the margin
            judge, _, _ = self._look(margin=1.0)
            self._plan_step(judge, current.first_runs - 3 * self._pilot)
        while True:
            await self._ledger.run((current.configs[key], n) for key, n in current.lengths.items())
            margin = await freezing
            current.drifts = current.drifts or self._drifts()
            self._looks.may_lead = not current.drifts
            judge, decision, findings = self._look(margin)
            spent = 3 * self._pilot + sum(current.lengths.values())
            left = room() if room() < math.inf else self._runs - spent
            missing = self._runs_to_settle(judge)
            current.is_tested = not self._plan_step(judge, left if self._runs else 0)
            record(findings, decision.recommended, missing)
            if current.is_tested:
                return

    def _look(self, margin: float) -> tuple[Judge, Decision, Findings]:
        judge = Judge(self._compare, Rule(margin, self._round.number))
        decision = decide(self._lineup, judge, self._running.scenario.algorithm)
        return judge, decision, self._findings(decision, judge)

    def _plan_step(self, judge: Judge, left: float) -> bool:
        """False if nothing is wished for that these runs would pay for."""
        current = self._round
        current.configs |= {key_of(c): c for _, *pair in judge.wishes for c in pair}
        lengths = self._looks.next(current.lengths, judge.wishes, left)
        if is_planned := lengths != current.lengths:
            current.steps.append(lengths)
        return is_planned

    async def _freeze(self) -> float:
        """Set the cost of a failure and return the margin, from pilot runs of the two sides."""
        lineup, runs, (_, one, other) = self._lineup, self._pilot, self._ledgers
        champions = [lineup.favourite, lineup.static.configs[0], *lineup.online.configs[:1]]
        sides = distinct(champions)[:2]
        await self._running.scheduler.together(
            [one.run((config, runs) for config in sides), other.run([(sides[0], runs)])]
        )
        parts = [other.costs(sides[0], runs), *(one.costs(config, runs) for config in sides)]
        costs, failed = (np.concatenate(columns) for columns in zip(*parts, strict=True))
        scenario = self._running.scenario
        if not failed.all():
            with_one = np.append(costs, scenario.penalty), np.append(failed, True)
            self._ledger.failure_cost = failure_cost(*with_one, scenario.stated_penalty)
        mean = 0.0 if failed.all() else float(costs[~failed].mean())
        return margin_for(scenario.study.margin, one.deviation(sides[0], runs, other), mean)

    def _compare(self, first: Config, second: Config, rule: Rule) -> Comparison:
        keys = key_of(first), key_of(second)
        own, other = (self._round.lengths.get(key, 0) for key in keys)
        runs = min(own, other)
        if (known := (*keys, runs, other, rule, self._round.drifts)) in self._known:
            return self._known[known]
        if self._round.drifts:
            made = [times_of(key, self._round.steps)[:runs] for key in keys]
            together = np.flatnonzero(made[0] == made[1])
            runs = look_up_to(together.size) * (together.size >= LOOKS[0])
            found = self._ledger.compare_on(
                first, second, together[:runs], replace(rule, look=runs)
            )
        else:
            found = self._ledger.compare(first, second, runs, replace(rule, look=runs), other)
        return self._known.setdefault(known, found)

    def _drifts(self) -> bool:
        """Once it is so, only runs that were made side by side are compared."""
        current = self._round
        if len(current.steps) < 2 or self._running.scenario.method.is_deterministic:
            return False
        series = [
            (self._ledger.costs(current.configs[key], runs)[0], times_of(key, current.steps))
            for key, runs in current.lengths.items()
        ]
        return drifts(series, self._ledger.problems(max(current.lengths.values())))

    def _length(self, config: Config) -> int:
        return self._round.lengths.get(key_of(config), 0)

    def _findings(self, decision: Decision, judge: Judge) -> Findings:
        headline, knobs, recommended = decision
        default, over_default = self._lineup.default, None
        if default is not None and default != recommended:
            judge.wish(Need.FIGURE, recommended, default)
            over_default = judge.gain(recommended, default, sides=2)
        if headline:
            pair = headline.controlled, headline.static
            judge.wish(Need.FIGURE, *pair)
            runs = min(map(self._length, pair))
            beyond = self._ledger.compare_beyond(*pair, runs, replace(judge.rule, look=runs))
            headline = replace(headline, beyond=beyond)
        for place, knob in enumerate(self._lineup.knobs):
            failures = {
                n: self._ledger.costs(c, self._length(c))[1] for n, c in knob.configs.items()
            }
            failed = {name: int(runs.sum()) for name, runs in failures.items() if runs.any()}
            knobs[place] = replace(knobs[place], failed=failed)
        return Findings(
            margin=judge.rule.margin if self._runs else None,
            static_cost=self._level(headline.static if headline else recommended),
            default_cost=self._level(default) if default and self._level(recommended) else None,
            headline=headline,
            knobs=knobs,
            over_default=over_default if over_default and over_default.runs else None,
        )

    def _level(self, config: Config) -> float | None:
        """Its mean cost, if a share of that means anything: no run failed, or had another sign."""
        costs, failed = self._ledger.costs(config, self._length(config))
        has_one_sign = (costs > 0).all() or (costs < 0).all()
        return float(costs.mean()) if costs.size and has_one_sign and not failed.any() else None

    def _runs_to_settle(self, judge: Judge) -> int:
        """Enough for each open answer's interval to exclude either no gain or the margin."""
        needed: Lengths = {}
        for need, first, second in judge.wishes:
            if need > Need.WHOLE:
                continue
            gain, runs = judge.gain(first, second), float(_UNKNOWN_NEED)
            if gain.has_interval:
                distance = max(abs(gain.gain), abs(gain.margin - gain.gain))
                runs = gain.runs * max(1.5 * (gain.at_most - gain.gain) / distance, 1.2) ** 2
            look = min(look_after(runs), self._looks.last[need])
            needed |= {key: max(look, needed.get(key, 0)) for key in map(key_of, (first, second))}
        return sum(max(n - self._round.lengths.get(key, 0), 0) for key, n in needed.items())
