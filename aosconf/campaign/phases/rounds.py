"""The rounds of a campaign, each with its share of the budget. The store holds the present one.

A round searches, and then tests what it found. Another follows if the user asks for more trials or
repeats, or if the budget has room for a larger one and the last search was short or unsettled.
"""

import bisect
import math
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from aosconf.analysis.verdict.findings import NEEDS_SEARCH, Findings
from aosconf.campaign.phases.lineup import Lineup
from aosconf.campaign.plan.allocation import Allocation, allocate, first_round, tested
from aosconf.campaign.plan.estimate import PLANNED_SHARE
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.schedule.lag import default_in_flight
from aosconf.campaign.store import TEST, Store
from aosconf.core.parameters import Config

_GROWTH = 2  # of a round's size, for which a short search is made again
_LEAST_GROWTH = 1.25  # and one on which an answer waits
_MOST_ROUNDS = 80  # for which there are streams of test seeds
_TIMED_RUNS = 200  # after which the campaign's own pace replaces the estimate


@dataclass(kw_only=True)
class Round:
    number: int  # of the earlier rounds whose test has had runs
    size: float  # the runs that it was planned for; infinite without a budget
    searches: dict[str, Any] | None  # the sizes stated for searching; None to search again
    budget: dict[str, Any]  # and those for all else, with the margin
    allocation: Allocation
    first_runs: int  # that the test was first given
    lineup: Lineup | None = None
    configs: dict[str, Config] = field(default_factory=dict)  # in the test, by their keys
    steps: list[dict[str, int]] = field(default_factory=list)  # their runs after each, and the next
    drifts: bool = False  # whether the test's costs were seen to change with time
    is_tested: bool = False  # whether the test has ended
    closing: Allocation | None = None  # of the arms' tests and the ablation, which come last

    @property
    def lengths(self) -> dict[str, int]:
        return self.steps[-1] if self.steps else {}

    @property
    def stream(self) -> int:
        """The first of its three streams of test seeds."""
        return 3 * self.number


class Rounds:
    """`pace` is the runs in a second, as estimated. Only a `total_time` needs it."""

    def __init__(self, store: Store, scenario: Scenario, pace: float = math.inf) -> None:
        self._store, self._scenario, self._pace = store, scenario, pace
        self._began = store.count_runs(), store.wall_seconds
        self.current = self._revised(_from_record(store.get("round")))
        self._adopt()

    def room(self) -> float:
        """The runs that the budget still pays for."""
        runs, seconds = self._store.count_runs(), self._store.wall_seconds
        left, time = self._scenario.total_runs - runs, self._scenario.study.total_time
        if time == math.inf:
            return left
        pace = self._pace
        if runs - self._began[0] >= _TIMED_RUNS:
            pace = (runs - self._began[0]) / (seconds - self._began[1])
        return min(left, math.floor((PLANNED_SHARE * time - seconds) * pace))

    def reserve(self) -> int:
        """For the arms' tests and the ablation."""
        allocation = self.current.allocation
        return self._tests_missing(allocation.tests) + sum(allocation.ablation.values())

    def advance(self) -> bool:
        """Begin another round, if the findings call for one and there is room."""
        if is_due := self._is_due(self.current):
            self.current = self._planned(self.current)
            self._adopt()
        return is_due

    def close(self) -> Allocation:
        """The last steps' sizes, cut to what the budget has left."""
        if (closing := self.current.closing) is None:
            closing, room = self.current.allocation, self.room()
            fewest = self._scenario.study.total_time < math.inf  # the clock will stop them itself
            tests = bisect.bisect(range(1, closing.tests + 1), room, key=self._tests_missing)
            closing = replace(closing, tests=min(max(tests, fewest), closing.tests))
            if self._tests_missing(closing.tests) + sum(closing.ablation.values()) > room:
                closing = replace(closing, ablation=dict.fromkeys(closing.ablation, 0))
            self.current.closing = closing
            with self._store.transaction():
                self._store.set("test_runs", closing.tests)
                self.save()
        return closing

    def advised_runs(self, findings: Findings, missing: int) -> int | None:
        """A total that would probably settle what is open, given the test runs that are missing."""
        needs_instances = self._scenario.method.is_deterministic and not missing
        if not findings.doubts or (needs_instances and findings.doubts.isdisjoint(NEEDS_SEARCH)):
            return None
        size, usual = self._size(self.current), self._scenario.usual_runs
        more = max(1.25 * missing, size / 4)
        if findings.doubts.intersection(NEEDS_SEARCH) or (size < usual and more > size):
            more = max(more, 1.1 * _GROWTH * size, usual)
        reserve = self.reserve() if self.current.closing is None else 0
        total = self._store.count_runs() + reserve + more
        step = 10 ** (len(str(int(total))) - 2)
        return int(math.ceil(total / step) * step)

    def save(self) -> None:
        self._store.set("round", asdict(self.current))

    def _revised(self, stored: Round | None) -> Round:
        """A round is planned again if its sizes have changed before its search was over."""
        searches, budget = _stated(self._scenario)
        if stored is None or stored.searches != searches:
            return self._planned(stored)
        if stored.budget == budget:
            return stored
        if stored.lineup is None or self._is_due(stored):
            return self._planned(stored)
        now = allocate(self._scenario, self._available(), self._store.trials_made())
        is_new = stored.budget["test_runs"] != budget["test_runs"]
        tests = now.tests if is_new else stored.allocation.tests
        allocation = replace(stored.allocation, tests=tests)
        if self.room() == math.inf and allocation.confirmation:
            allocation = replace(allocation, confirmation=now.confirmation)
        return replace(stored, budget=budget, allocation=allocation, is_tested=False, closing=None)

    def _is_due(self, current: Round) -> bool:
        record = self._store.get("findings")
        if not (current.is_tested and record) or self.room() == math.inf:
            return False
        if self._available() <= current.size < math.inf:  # it would be planned the same again
            return False
        size, growth = self._size(current), math.inf
        if Findings.from_record(record).doubts.intersection(NEEDS_SEARCH):
            growth = _LEAST_GROWTH
        elif size < self._scenario.usual_runs:
            growth = _GROWTH
        return self._available() >= growth * size and current.number < _MOST_ROUNDS

    def _planned(self, last: Round | None) -> Round:
        scenario, room = self._scenario, self._available()
        grown = 2 * _GROWTH * self._size(last) if last and last.lineup else 0
        size = max(first_round(scenario, room), min(grown, room))
        allocation = allocate(scenario, size, self._store.trials_made())
        searches, budget = _stated(scenario)
        return Round(
            number=min(last.number + bool(last.lengths), _MOST_ROUNDS) if last else 0,
            size=size,
            searches=searches,
            budget=budget,
            allocation=allocation,
            first_runs=allocation.confirmation,
        )

    def _available(self) -> float:
        """For a new round, with the trials that its tunings would go on from."""
        kept = self._store.count_trials()
        kept += 0 if self._scenario.has_tuned_arm else sum(self._tests_made())
        return float(max(self.room(), 0) + kept)

    def _size(self, of: Round) -> float:
        return min(of.size, sum(of.allocation.runs(self._scenario).values()))

    def _tests_made(self) -> list[int]:
        """By each repeat of an arm that has any."""
        query = "SELECT COUNT(*) AS runs FROM runs JOIN arms USING (arm) WHERE phase = ?"
        return [row["runs"] for row in self._store.rows(f"{query} GROUP BY arm, repeat", TEST)]

    def _tests_missing(self, each: int) -> int:
        return each * tested(self._scenario) - sum(min(n, each) for n in self._tests_made())

    def _adopt(self) -> None:
        """Record the round. Each length that a tuning has had is kept, since a replay passes it."""
        store, scenario, allocation = self._store, self._scenario, self.current.allocation
        horizons = store.get("horizons", {})
        for name, trials in allocation.trials.items():
            horizons[name] = [*(n for n in horizons.get(name, [0]) if n < trials), trials]
        planned = store.count_runs() + self.room()
        if planned == math.inf or not scenario.has_study:
            planned = sum(allocation.runs(scenario).values())
        with store.transaction():
            store.set("horizons", horizons)
            if store.get("in_flight") is None:
                sized = scenario.with_trials(allocation.trials)
                store.set("in_flight", scenario.in_flight or default_in_flight(sized))
            store.set("test_runs", (self.current.closing or allocation).tests)
            store.set("planned_runs", int(planned))
            self.save()


def _stated(scenario: Scenario) -> tuple[dict[str, Any], dict[str, Any]]:
    study, arms = scenario.study, scenario.arms
    searches = {
        "trials": {name: arm.trials for name, arm in arms.items() if scenario.states_trials(arm)},
        "knob_trials": study.trials * bool(study.knobs and not scenario.has_tuned_arm),
        "repeats": study.repeats * scenario.has_tuned_arm,
        "knobs": list(study.knobs),
    }
    test_runs = scenario.test_runs * ("test_runs" in study.stated)
    totals = [scenario.total_runs, study.total_time]
    return searches, {"test_runs": test_runs, "totals": totals, "margin": study.margin}


def _from_record(record: dict[str, Any] | None) -> Round | None:
    if record is None:
        return None
    parts: dict[str, Any] = {
        "allocation": Allocation(**record["allocation"]),
        "closing": record["closing"] and Allocation(**record["closing"]),
        "lineup": record["lineup"] and Lineup.from_record(record["lineup"]),
    }
    return Round(**record | parts)
