"""The study's test: allocate runs to the open comparisons, make them, decide, and again.

It runs on the test instances, and only on configurations that were frozen before it began or that
its answers describe. Each look is recorded before its runs are made, so a resumed test is the same.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from aosconf.analysis.failures import failure_cost
from aosconf.analysis.verdict.comparison import LOOKS, Comparison, Rule
from aosconf.analysis.verdict.findings import Findings
from aosconf.analysis.verdict.margin import margin_for
from aosconf.campaign.phases.decision import Decision, Judge, Need, Wish, decide
from aosconf.campaign.phases.ledger import Ledger, distinct
from aosconf.campaign.phases.lineup import Lineup
from aosconf.campaign.phases.rounds import Round
from aosconf.campaign.phases.running import Running
from aosconf.campaign.phases.trials import study_stream
from aosconf.campaign.store import CONFIRM
from aosconf.campaign.store.schema import key_of
from aosconf.core.parameters import Config

_PILOT_SHARE, _MOST_PILOT_RUNS = 0.02, 48  # of each of its three parts
_FIRST_SHARE, _LATEST_FIRST_LOOK = 0.25, 48
_LAST_LOOK_FOR_DETAILS = 384
_LEAST_STEP = 0.06  # of the test's runs; smaller steps would leave many workers idle
_FIGURE_SHARE = 0.03  # of the test's runs, for each configuration of a main result
# A need is served if the step then leaves this share of the runs to the more pressing ones.
_RESERVE = {Need.BOUND: 0.3, Need.DETAIL: 0.85, Need.FIGURE: 0.85, Need.GLANCE: 0.7}
_POPULAR = 4  # comparisons of one configuration, from which its own noise is worth reducing
_LEAD = 3  # looks, by which it then runs ahead: nearly three times the runs

Lengths = dict[str, int]  # the runs of each configuration, by its key


class Confirmation:
    def __init__(self, running: Running, lineup: Lineup, current: Round) -> None:
        self._running, self._lineup, self._round = running, lineup, current
        self._ledgers = [
            Ledger(running, CONFIRM, study_stream(running.scenario, current.stream + part))
            for part in range(3)  # of the test itself, and two for the pilot
        ]
        self._ledger, self._runs = self._ledgers[0], current.allocation.confirmation
        self._known: dict[tuple[object, ...], Comparison] = {}
        self._pilot = min(int(_PILOT_SHARE * current.first_runs) + 2, _MOST_PILOT_RUNS) * bool(
            self._runs
        )
        knobs = sum(len(knob.configs) for knob in lineup.knobs)
        each = _FIRST_SHARE * current.first_runs / (knobs + 5)
        first_look = _look_up_to(min(each, _LATEST_FIRST_LOOK))
        self._last_looks = dict.fromkeys(Need, LOOKS[-1]) | {
            Need.DETAIL: _LAST_LOOK_FOR_DETAILS,
            Need.FIGURE: max(_look_up_to(min(_FIGURE_SHARE * current.first_runs, 128)), first_look),
            Need.GLANCE: first_look,
        }
        if running.scenario.method.is_deterministic:  # the last look has every instance
            last = next((n for n in LOOKS if n >= len(running.scenario.test)), LOOKS[-1])
            self._last_looks = {need: min(n, last) for need, n in self._last_looks.items()}

    async def run(
        self, room: Callable[[], float], record: Callable[[Findings, Config, int], None]
    ) -> None:
        """Until nothing is open, or there is no `room` for another step.

        After each look, `record` is given the findings, the configuration to recommend, and the
        further runs that the open answers will probably need.
        """
        margin, current = await self._freeze(), self._round
        while True:
            await self._ledger.run((current.configs[key], n) for key, n in current.lengths.items())
            judge = Judge(self._compare, Rule(margin, current.number))
            decision = decide(self._lineup, judge, self._running.scenario.algorithm)
            findings = self._findings(decision, judge)
            spent = 3 * self._pilot + sum(current.lengths.values())
            left = room() if room() < math.inf else self._runs - spent
            before, missing = dict(current.lengths), self._runs_to_settle(judge)
            current.lengths = self._next_lengths(judge.wishes, left if self._runs else 0)
            current.is_tested = current.lengths == before
            record(findings, decision.recommended, missing)
            if current.is_tested:
                return

    async def _freeze(self) -> float:
        """Set the cost of a failure and return the margin, from pilot runs of the two sides."""
        lineup, runs, (_, one, other) = self._lineup, self._pilot, self._ledgers
        sides = distinct([lineup.favourite, lineup.static.configs[0], *lineup.online.configs[:1]])[
            :2
        ]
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
        if (known := (*keys, runs, other, rule)) not in self._known:
            self._known[known] = self._ledger.compare(
                first, second, runs, replace(rule, look=runs), other
            )
        return self._known[known]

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
            default_cost=None if default is None else self._level(default),
            headline=headline,
            knobs=knobs,
            over_default=over_default if over_default and over_default.runs else None,
        )

    def _level(self, config: Config) -> float | None:
        """Its mean cost, if a share of that means anything: no run failed, or had another sign."""
        costs, failed = self._ledger.costs(config, self._length(config))
        has_one_sign = (costs > 0).all() or (costs < 0).all()
        return float(costs.mean()) if costs.size and has_one_sign and not failed.any() else None

    def _next_lengths(self, wishes: list[Wish], left: float) -> Lengths:
        """The next look for each wish, as far as the runs go. A small step is made longer."""
        lengths = dict(self._round.lengths)
        limit = sum(lengths.values()) + left
        least = sum(lengths.values()) + _LEAST_STEP * self._runs
        self._round.configs |= {key_of(c): c for _, *pair in wishes for c in pair}
        keyed = [(need, key_of(first), key_of(second)) for need, first, second in wishes]
        while (longer := self._advanced(lengths, keyed, limit, left)) != lengths:
            if sum((lengths := longer).values()) >= least:
                break
        return lengths

    def _advanced(
        self, before: Lengths, wishes: list[tuple[Need, str, str]], limit: float, left: float
    ) -> Lengths:
        lengths, total = dict(before), sum(before.values())
        most_pressing: Need | None = None

        def grant(need: Need, runs: int, *keys: str) -> bool:
            nonlocal total
            cost = sum(max(runs - lengths.get(key, 0), 0) for key in set(keys))
            reserve = (
                _RESERVE.get(need, 0) * left * (most_pressing is not None and most_pressing < need)
            )
            if is_granted := total + cost <= limit - reserve:
                lengths.update({key: max(runs, lengths.get(key, 0)) for key in keys})
                total += cost
            return is_granted

        steps = sorted((n, min(before.get(a, 0), before.get(b, 0)), a, b) for n, a, b in wishes)
        partners: dict[str, list[int]] = defaultdict(list)
        for need, runs, first, second in steps:
            looks = [n for n in LOOKS if runs < n <= self._last_looks[need]]
            # The first look is a late one, if that can be paid for. A latecomer catches up.
            ahead = max(before.get(first, 0), before.get(second, 0)) / 4 * (need == Need.ANSWER)
            looks = [n for n in looks if n <= max(self._last_looks[Need.GLANCE], ahead)][
                ::-1
            ] or looks[:1]
            if any(grant(need, look, first, second) for look in looks):
                most_pressing = need if most_pressing is None else most_pressing
                partners[second] += [lengths[first]] * (need <= Need.BOUND)
        for key, others in partners.items():
            if len(others) >= _POPULAR:
                grant(Need.BOUND, LOOKS[LOOKS.index(min(others)) :][: _LEAD + 1][-1], key)
        return lengths

    def _runs_to_settle(self, judge: Judge) -> int:
        """Enough for each open answer's interval to exclude either no gain or the margin."""
        needed: Lengths = {}
        for need, first, second in judge.wishes:
            if need > Need.BOUND:
                continue
            gain, runs = judge.gain(first, second), 2.0 * _LATEST_FIRST_LOOK
            if gain.has_interval:
                distance = max(abs(gain.gain), abs(gain.margin - gain.gain))
                runs = gain.runs * max(1.5 * (gain.at_most - gain.gain) / distance, 1.2) ** 2
            look = min(next((n for n in LOOKS if n >= runs), LOOKS[-1]), self._last_looks[need])
            needed |= {key: max(look, needed.get(key, 0)) for key in map(key_of, (first, second))}
        return sum(max(n - self._round.lengths.get(key, 0), 0) for key, n in needed.items())


def _look_up_to(runs: float) -> int:
    return max(look for look in LOOKS if look <= max(runs, LOOKS[0]))
