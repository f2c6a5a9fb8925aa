"""Begins a campaign in its store, or checks that the one there may go on."""

import platform
from dataclasses import asdict
from importlib import metadata

from aosconf import __version__
from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.fingerprint import differences, fingerprint
from aosconf.campaign.store import TABLES, Store
from aosconf.core.errors import InputError

_LIBRARIES = ("smac", "ConfigSpace", "scikit-learn", "numpy", "scipy", "numba", "coco-experiment")


def open_campaign(store: Store, plan: Plan, may_ask_for_fewer: bool) -> None:
    """A campaign in which no run has succeeded holds nothing to keep, so it begins afresh."""
    facts = fingerprint(plan)
    with store.transaction():
        if not store.has_success():
            _begin(store, plan)
            store.set("fingerprint", facts)
        elif changes := differences(store.get("fingerprint"), facts):
            raise InputError(
                f"{store.path.parent} holds a different campaign: {changes}. "
                "Undo that to resume it, or use another --out."
            )
        _extend(store, plan, may_ask_for_fewer)


def default_in_flight(trials: int) -> int:
    """More keep the workers busier, but leave the tuner to decide on older results."""
    return min(max(trials // 50, 8), 64)


def _begin(store: Store, plan: Plan) -> None:
    scenario, builtin = plan.scenario, plan.scenario.builtin
    for table in TABLES:
        store.delete(table)
    budget = asdict(builtin.budget) if builtin else {}
    versions = {"aosconf": __version__, "python": platform.python_version()}
    about = {
        "target": scenario.target,
        "family": builtin.family if builtin else None,
        "objective": builtin.objective if builtin else "best",
        "budget": {name: value for name, value in budget.items() if value is not None},
        "scenario": scenario.text,
        "versions": versions | {name: metadata.version(name) for name in _LIBRARIES},
        "tests_on_training_instances": scenario.tests_on_training_instances,
    }
    store.set("about", about)
    store.set("test_runs", len(scenario.test) * scenario.test_runs)
    trials = max(arm.trials for arm in scenario.arms.values())
    store.set("in_flight", scenario.in_flight or default_in_flight(trials))
    undecided = {"kind": "unknown", "config": None, "trials": 0, "tuner_seconds": 0.0}
    for position, arm in enumerate(scenario.arms.values()):
        row = {"arm": arm.name, "position": position, "tuned": arm.is_tuned}
        store.put("arms", [row | undecided])


def _extend(store: Store, plan: Plan, may_ask_for_fewer: bool) -> None:
    """Each number of trials ever asked for is kept, since a replay has to pass through it."""
    horizons: dict[str, list[int]] = store.get("horizons", {})
    for arm in plan.scenario.arms.values():
        planned = horizons.setdefault(arm.name, [0])
        if arm.trials > planned[-1]:
            planned.append(arm.trials)
            store.set("finished", False)
        elif arm.trials < planned[-1] and not may_ask_for_fewer:
            raise InputError(
                f"{store.path.parent} holds a campaign of {planned[-1]} trials, which cannot "
                f"shrink to {arm.trials}. Ask for as many or more, or use another --out."
            )
    store.set("horizons", horizons)
    store.set("planned_runs", plan.runs([planned[-1] for planned in horizons.values()]))
