"""Begins a campaign in its store, or checks that the one there may go on, and extends it."""

import logging
import platform
from collections.abc import Collection
from dataclasses import replace
from importlib import metadata

from aosconf import __version__
from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.alternatives import adaptive_alternatives
from aosconf.campaign.plan.fingerprint import arm_sources, changes, fingerprint
from aosconf.campaign.plan.workload import Workload
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.schedule.lag import default_in_flight
from aosconf.campaign.store import TEST, Store, alternative_name
from aosconf.campaign.store.schema import TABLES
from aosconf.core.errors import InputError
from aosconf.export.shipment import declaration_of

_LIBRARIES = ("smac", "ConfigSpace", "scikit-learn", "numpy", "scipy", "numba", "coco-experiment")
_WHOLE, _PARTIAL = "whole", "partial"
_log = logging.getLogger(__name__)


def open_campaign(store: Store, plan: Plan, insisted: Collection[str] = ()) -> Plan:
    """The plan of the campaign in the store, which may be larger than its scenario says.

    It is an error only to insist on less: `insisted` names the sizes that the caller gave.
    """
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
        plan = replace(plan, scenario=_extend(store, _as_begun(store, plan.scenario), insisted))
        _describe(store, plan.scenario)
    begun = plan.runner.as_begun(store.get("fingerprint"), store.get("begun_in_format"))
    return replace(plan, runner=begun)


def note_cut_short(store: Store) -> None:
    """At `total_time`. The report judges the test runs so far, so going on is an extension."""
    with store.transaction():
        store.note_time()
        query = "SELECT COUNT(DISTINCT arm) AS arms FROM runs WHERE phase = ?"
        if store.rows(query, TEST)[0]["arms"] > 1:
            store.set("verdict_seen", _PARTIAL)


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
        "budget": {name: value for name, value in budget.items() if value is not None},
        "scenario": scenario.text,
        "versions": versions | {name: metadata.version(name) for name in _LIBRARIES},
        "tests_on_training_instances": scenario.tests_on_training_instances,
    }
    store.set("about", about)
    store.set("in_flight", scenario.in_flight or default_in_flight(scenario))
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


def _extend(store: Store, scenario: Scenario, insisted: Collection[str]) -> Scenario:
    """Each number of trials ever asked for is kept, since a replay has to pass through it."""
    sizes: dict[str, int] = store.get("sizes", {"repeats": 0, "test_runs": 0})
    horizons: dict[str, list[int]] = store.get("horizons", {})
    grown = set()

    def larger(key: str, stored: int, asked: int) -> int:
        if asked < stored and key in insisted:
            raise InputError(
                f"{store.path.parent} holds a campaign of {stored} {key.replace('_', ' ')}, which "
                f"cannot shrink to {asked}. Ask for as many or more, or use another --out."
            )
        if asked > stored:
            grown.add(key)
        return max(stored, asked)

    for name, asked in (("repeats", scenario.study.repeats), ("test_runs", scenario.test_runs)):
        sizes[name] = larger(name, sizes[name], asked)
    for arm in scenario.arms.values():
        planned = horizons.setdefault(arm.name, [0])
        horizons[arm.name] = sorted({*planned, larger("trials", planned[-1], arm.trials)})
    knobs = list(dict.fromkeys([*store.get("knobs", []), *scenario.study.knobs]))
    if knobs and not scenario.has_tuned_arm:
        trials = larger("trials", sizes.get("trials", 0), scenario.study.trials)
        if "trials" not in sizes:  # the knobs are new, and no verdict has dealt with them
            grown.remove("trials")
        sizes["trials"] = trials
    elif not scenario.has_tuned_arm:  # there is nothing to repeat
        grown.discard("repeats")
    _count_extension(store, bool(grown), scenario.study.total_time)
    if grown or (knobs, sizes) != (store.get("knobs", []), store.get("sizes")):
        store.set("finished", False)
    for key, value in (("sizes", sizes), ("horizons", horizons), ("knobs", knobs)):
        store.set(key, value)
    return replace(
        scenario,
        arms={name: replace(arm, trials=horizons[name][-1]) for name, arm in scenario.arms.items()},
        test_runs=sizes["test_runs"],
        study=replace(
            scenario.study,
            trials=sizes.get("trials", scenario.study.trials),
            repeats=sizes["repeats"],
            knobs=tuple(knobs),
        ),
    )


def _count_extension(store: Store, has_grown: bool, total_time: float) -> None:
    """Runs that are added after a verdict has been seen are an extension, once for each verdict."""
    seen = _WHOLE if store.get("finished") else store.get("verdict_seen")
    has_more_time = total_time > store.get("total_time", total_time)
    if seen and (has_grown or (seen == _PARTIAL and has_more_time)):
        store.set("extensions", store.get("extensions", 0) + 1)
        seen = None
    store.set("verdict_seen", seen)


def _describe(store: Store, scenario: Scenario) -> None:
    """What readers need, and what may change without a run being made again."""
    workload = Workload(scenario)
    store.set("test_runs", workload.tests)
    store.set("total_time", scenario.study.total_time)
    store.set("planned_runs", sum(workload.runs().values()))
    store.set("repeats", {name: workload.repeats(arm) for name, arm in scenario.arms.items()})
    judging = {"margin": scenario.study.margin, "penalty": scenario.stated_penalty}
    maximized = any(map(scenario.runner.maximizes, scenario.test[:1]))
    store.set("judging", judging | {"maximized": maximized})
    store.set("declaration", declaration_of(scenario.algorithm))
    if target := scenario.algorithm:
        adaptive = [
            (k, name) for k in scenario.study.knobs for name in adaptive_alternatives(target, k)
        ]
        store.set("adaptive", [alternative_name(*pair) for pair in adaptive])
    else:
        for arm in scenario.arms.values():
            store.execute("UPDATE arms SET kind = ? WHERE arm = ?", arm.kind or "unknown", arm.name)
