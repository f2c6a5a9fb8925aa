"""How a campaign's runs are divided between its steps.

Sizes that the user states are kept if they fit into the budget, and the other steps share the rest.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from aosconf.campaign.scenario import Scenario
from aosconf.campaign.scenario.arms import MOST_TRIALS, Arm
from aosconf.core.errors import InputError

_ABLATION = _SELECTION = 0.1  # of an arm's trials
_FEWEST_SELECTION_RUNS = 4
_MOST_TESTS = 200  # of an arm, that a budget pays for unasked
_FAIR_RACE = 80  # runs for a knob, with which each way to set it gets a trial
_FEW_RUNS = 400  # for a knob; with fewer, its race finds more than the arms' tunings would
_SMALLEST_STUDY = 60  # runs; fewer go to the arms
_LARGEST_FIRST_ROUND = 2.5  # times the usual size of a study


class Shares(NamedTuple):
    """Of a budget. The tests' share is at most this, and what a step leaves goes to later ones."""

    tests: float
    tuning: float
    challenge: float = 0.0
    confirmation: float = 0.0
    policy: float = 0.0


_WITH_KNOBS = Shares(tests=0.06, tuning=0.24, challenge=0.22, confirmation=0.48)
_WITH_FEW_RUNS = Shares(tests=0.04, tuning=0.16, challenge=0.3, confirmation=0.5)
_WITH_POLICY = Shares(tests=0.03, tuning=0.13, challenge=0.12, confirmation=0.2, policy=0.52)
_WITH_SIDES = Shares(tests=0.08, tuning=0.3, challenge=0.32, confirmation=0.3)
_ARMS_ALONE = Shares(tests=0.2, tuning=0.7)


@dataclass(frozen=True, kw_only=True)
class Allocation:
    trials: dict[str, int]  # of each tuning, by arm
    selection: int  # of each arm's winners, on which the best is chosen
    ablation: dict[str, int]
    tests: int  # of each repeat of an arm
    challenge: int = 0  # the races of the knobs, or second searches
    confirmation: int = 0
    policy: int = 0  # the search for one, where it is wanted

    def runs(self, scenario: Scenario) -> dict[str, int]:
        """The most that each step makes."""
        tuning = sum(self.trials[name] * scenario.repeats_of(name) for name in scenario.arms)
        knobs = self.challenge if scenario.study.knobs else 0
        study = {"second searches": self.challenge - knobs, "policy": self.policy}
        study |= {"verdict": self.confirmation}
        return {
            "tuning": tuning,
            "selection": _winners(scenario) * self.selection,
            "ablation": sum(self.ablation.values()),
            "tests": tested(scenario) * self.tests,
            "knobs": knobs,
        } | {step: runs for step, runs in study.items() if runs}


def tested(scenario: Scenario) -> int:
    """How many configurations get the arms' tests. A study adds its recommendation."""
    return _winners(scenario) + scenario.has_study


def allocate(scenario: Scenario, total: float, made: Mapping[str, int] | None = None) -> Allocation:
    """At most `total` runs, which include the trials that each arm's tunings have `made`."""
    stated = _as_stated(scenario)
    if total == math.inf:
        return stated
    shares = _WITH_KNOBS if scenario.study.knobs else _WITH_SIDES
    shares = _WITH_POLICY if scenario.study.policy else shares
    if shares == _WITH_KNOBS and total < _FEW_RUNS * len(scenario.study.knobs):
        shares = _WITH_FEW_RUNS
    if not scenario.has_study or total < 2 * _SMALLEST_STUDY:
        shares = _ARMS_ALONE if scenario.has_tuned_arm else Shares(tests=1, tuning=0)
    tests = _tests(scenario, stated, total, shares)
    left = total - tests * tested(scenario)
    trials = _trials(scenario, stated, left, shares, made or {})
    left -= sum(trials[name] * scenario.repeats_of(name) for name in trials)
    sized = _as_stated(scenario.with_trials(trials))
    spare = max(left, 0) * (0.05 if shares.confirmation else 0.5)
    selection = min(sized.selection, int(spare / _winners(scenario)))
    ablated = [name for name, runs in sized.ablation.items() if runs]
    spare *= 0.5 if shares.confirmation else 1 if selection else 2
    ablation = sized.ablation | {
        n: min(sized.ablation[n], int(spare / len(ablated))) for n in ablated
    }
    left -= selection * _winners(scenario) + sum(ablation.values())
    found = Allocation(trials=trials, selection=selection, ablation=ablation, tests=tests)
    if not shares.confirmation or left < _SMALLEST_STUDY:
        return found
    whole = shares.challenge + shares.confirmation + shares.policy
    challenge, policy = (int(left * share / whole) for share in (shares.challenge, shares.policy))
    fair = min(_FAIR_RACE * len(scenario.study.knobs), int(left - policy) // 2)
    challenge = max(challenge, fair)
    confirmation = int(left) - challenge - policy
    return replace(found, challenge=challenge, confirmation=confirmation, policy=policy)


def first_round(scenario: Scenario, room: float) -> float:
    """How much of a budget to plan for at once. A study keeps the rest for what stays open."""
    if not scenario.has_study or room == math.inf:
        return room
    stated = _as_stated(scenario).runs(scenario)
    is_firm = any(map(scenario.states_trials, scenario.arms.values()))
    usual = _LARGEST_FIRST_ROUND * scenario.usual_runs
    return min(room, max(usual, sum(stated.values()) * is_firm, 2 * stated["tests"]))


def check_total_runs(scenario: Scenario) -> None:
    tunings = sum(scenario.repeats_of(a.name) for a in scenario.arms.values() if a.is_tuned)
    if scenario.total_runs < (fewest := tunings + tested(scenario) * bool(scenario.test)):
        raise InputError(
            f"{scenario.path}: total_runs is {scenario.total_runs}, but it takes {fewest} to tune "
            "and to test each arm with a single run."
        )


def _as_stated(scenario: Scenario) -> Allocation:
    """Without a budget, the other steps are in proportion to the trials and the tests."""
    study, arms = scenario.study, scenario.arms
    trials = max(arm.trials for arm in arms.values()) or study.trials
    tests = len(scenario.test) * scenario.test_runs
    wanted = min(int(_SELECTION * trials), 2 * trials // _winners(scenario))
    selection = _whole_passes(max(wanted, _FEWEST_SELECTION_RUNS), len(scenario.train))
    found = Allocation(
        trials={name: arm.trials for name, arm in arms.items()},
        selection=selection if scenario.selects else 0,
        ablation={name: _ablation(scenario, arm) for name, arm in arms.items()},
        tests=tests,
    )
    if not scenario.has_study:
        return found
    if study.knobs:
        challenge = len(study.knobs) * max(2 * trials, 100)
    else:
        challenge = 2 * trials * (study.repeats == 1) + 5 * selection
    confirmation = (1 + len(study.knobs)) * max(6 * tests, 2 * trials, _SMALLEST_STUDY)
    policy = 2 * challenge if study.policy else 0
    return replace(found, challenge=challenge, confirmation=confirmation, policy=policy)


def _tests(scenario: Scenario, stated: Allocation, total: float, shares: Shares) -> int:
    most, configurations = stated.tests, tested(scenario)
    if "test_runs" in scenario.study.stated:
        room = max(total / 2, total - stated.runs(scenario)["tuning"])
        if most * configurations <= room:
            return most
    elif "total_runs" in scenario.study.stated and most and not scenario.method.is_deterministic:
        most = max(most, _MOST_TESTS)
    affordable = min(most, max(int(shares.tests * total / configurations), 1))
    return affordable - affordable % len(scenario.test) or affordable if affordable else 0


def _trials(
    scenario: Scenario, stated: Allocation, left: float, shares: Shares, made: Mapping[str, int]
) -> dict[str, int]:
    tuned = [arm for arm in scenario.arms.values() if arm.is_tuned]
    firm = {arm.name: arm.trials for arm in tuned if scenario.states_trials(arm)}
    repeats, runs = scenario.study.repeats, stated.runs(scenario)
    # A time is only an estimate of the runs, so within one the other steps are not starved.
    needed = sum(runs.values()) - runs["tests"] if scenario.study.total_time < math.inf else 0
    if max(needed, (sum(firm.values()) + len(tuned) - len(firm)) * repeats) > left:
        firm = {}
    share = shares.tuning / (1 - shares.tests) if tuned else 0
    left -= sum(firm.values()) * repeats
    each = int(share * left / max((len(tuned) - len(firm)) * repeats, 1))
    may_grow = scenario.has_study or scenario.total_runs < math.inf
    trials = dict.fromkeys(scenario.arms, 0)
    for arm in tuned:
        most = MOST_TRIALS if may_grow and not scenario.states_trials(arm) else arm.trials
        trials[arm.name] = max(firm.get(arm.name, min(each, most)), made.get(arm.name, 0), 1)
    return trials


def _ablation(scenario: Scenario, arm: Arm) -> int:
    return int(_ABLATION * arm.trials) if scenario.ablation and arm.seconds is None else 0


def _winners(scenario: Scenario) -> int:
    return sum(map(scenario.repeats_of, scenario.arms))


def _whole_passes(runs: int, instances: int) -> int:
    """Over the instances, unless half of one is more than these runs."""
    return instances and (round(runs / instances) * instances or runs)
