"""Begins a campaign in its store, or checks that the one there may go on, and extends it."""

import logging
import math
import platform
from collections.abc import Mapping
from dataclasses import replace
from importlib import metadata

from aosconf import __version__
from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.fingerprint import arm_sources, changes, fingerprint
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.store import CONFIRM, RACE, TEST, TUNE, Store
from aosconf.campaign.store.schema import TABLES
from aosconf.campaign.store.sizes import PARTIAL, sized
from aosconf.core.errors import InputError
from aosconf.export.shipment import declaration_of

_LIBRARIES = ("smac", "ConfigSpace", "scikit-learn", "numpy", "scipy", "numba", "coco-experiment")
_log = logging.getLogger(__name__)


def open_campaign(store: Store, plan: Plan, flags: Mapping[str, float] | None = None) -> Plan:
    """The plan of the campaign in the store, with the sizes given now as `flags`, or before."""
    facts = fingerprint(plan)
    with store.transaction():
        by_user, by_upgrade = changes(store, plan, facts) if store.has_success() else ("", "")
        # There is nothing to keep if no run has worked, or if the target broke at the outset.
        if not store.has_success() or (by_user and store.get("broke_at_once")):
            _begin(store, plan.scenario)
            store.set("fingerprint", facts)
        elif by_user:
            raise InputError(
                f"{store.path.parent} holds a different campaign: {by_user}. "
                "Undo that to resume it, or use another --out."
            )
        elif by_upgrade:
            _log.info("since the campaign began, %s. It goes on from its record.", by_upgrade)
        store.set("arm_sources", arm_sources(plan.scenario))
        store.delete("meta", key="broke_at_once")
        plan = replace(plan, scenario=sized(store, _as_begun(store, plan.scenario), flags or {}))
        _describe(store, plan.scenario)
    begun = plan.runner.as_begun(store.get("fingerprint"), store.get("begun_in_format"))
    return replace(plan, runner=begun)


def note_cut_short(store: Store) -> None:
    """At `total_time`. The report judges the test runs so far, so going on is an extension."""
    with store.transaction():
        store.note_time()
        query = "SELECT COUNT(DISTINCT arm) AS arms FROM runs WHERE phase = ?"
        if store.rows(query, TEST)[0]["arms"] > 1:
            store.set("verdict_seen", PARTIAL)


def forget_failures(store: Store, total_runs: float) -> int:
    """Drop the failed runs, and what was concluded from them. Returns how many they were.

    Failures in the search may have changed what it found, so they call for a new round.
    """
    failed = f"{store.is_failure} AND phase NOT LIKE 'superseded%'"
    with store.transaction():
        rows = store.rows(f"SELECT arm, repeat, phase FROM runs WHERE {failed}")
        if not rows:
            return 0
        store.execute(f"DELETE FROM runs WHERE {failed}")
        for row in rows:
            if row["phase"] == TUNE:
                query = "UPDATE tunings SET trials = 0, adopted = 0 WHERE (arm, repeat) = (?, ?)"
                store.execute(query, row["arm"], row["repeat"])
        phases, current = {row["phase"] for row in rows}, store.get("round")
        if current and phases & {TUNE, RACE}:
            needed = store.count_runs() - store.count_trials() + current["size"]
            if total_runs < needed < math.inf:
                raise InputError(
                    f"{store.path.parent}: runs failed during the search, so all that followed it "
                    f"has to be done again too. Add --total-runs {math.ceil(needed)} for that."
                )
            current |= {"searches": None, "lineup": None}
        elif current and CONFIRM in phases:
            current |= {"is_tested": False, "closing": None}
        store.set("round", current)
        store.set("finished", False)
    return len(rows)


def _begin(store: Store, scenario: Scenario) -> None:
    for table in TABLES:
        store.delete(table)
    store.restart_clock()
    budget = scenario.runner.limits
    versions = {"aosconf": __version__, "python": platform.python_version()}
    about = {
        "target": scenario.target,
        "family": scenario.family,
        "objective": scenario.objective,
        "tuner": scenario.method.tuner,
        "budget": {name: value for name, value in budget.items() if value is not None},
        "scenario": scenario.text,
        "versions": versions | {name: metadata.version(name) for name in _LIBRARIES},
        "tests_on_training_instances": scenario.tests_on_training_instances,
    }
    store.set("about", about)
    for position, arm in enumerate(scenario.arms.values()):
        row = {"arm": arm.name, "position": position, "kind": "unknown", "tuned": arm.is_tuned}
        store.put("arms", [row | {"baseline_of": arm.baseline_of}])


def _as_begun(store: Store, scenario: Scenario) -> Scenario:
    """A given arm keeps its values, whatever a later release makes of its preset."""
    facts, arms = store.get("fingerprint"), dict(scenario.arms)
    for name, arm in arms.items():
        if arm.space is None:
            config, original = facts[f"arms.{name}.config"], facts[f"arms.{name}.random"]
            arms[name] = replace(arm, config=config, baseline_of=original)
    return replace(scenario, arms=arms)


def _describe(store: Store, scenario: Scenario) -> None:
    """What readers need, and what may change without a run being made again."""
    store.set("repeats", {name: scenario.repeats_of(name) for name in scenario.arms})
    judging = {"margin": scenario.study.margin, "penalty": scenario.stated_penalty}
    maximized = any(map(scenario.runner.maximizes, scenario.test[:1]))
    store.set("judging", judging | {"maximized": maximized})
    store.set("declaration", declaration_of(scenario.algorithm))
    for arm in scenario.arms.values() if scenario.algorithm is None else ():
        store.execute("UPDATE arms SET kind = ? WHERE arm = ?", arm.kind or "unknown", arm.name)
