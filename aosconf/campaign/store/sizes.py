"""The sizes of a stored campaign. It remembers those that it was given as flags.

A larger size extends it. A smaller one is taken, as far as no run has used the difference.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

from aosconf.campaign.plan.allocation import check_total_runs
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.store import TEST, TUNE, Store
from aosconf.core.errors import InputError

WHOLE, PARTIAL = "whole", "partial"  # how much of the evidence a verdict had, when it was seen

Sizes = dict[str, float]


def sized(store: Store, scenario: Scenario, flags: Mapping[str, float]) -> Scenario:
    """The scenario with the campaign's sizes, which are recorded. Use a transaction."""
    knobs = tuple(dict.fromkeys([*store.get("knobs", []), *scenario.study.knobs]))
    scenario = replace(scenario, study=replace(scenario.study, knobs=knobs))
    scenario = _at_least_as_used(
        store, scenario.with_sizes(_remembered(store, scenario, flags)), flags
    )
    check_total_runs(scenario)
    now = _snapshot(scenario)
    before = store.get("snapshot") or _snapshot_before_format_3(store, now)
    grown = {key for key in now if now[key] > before.get(key, 0)}
    if store.has_success() and grown - {"total_runs", "total_time", "knobs"}:
        _check_room(store, scenario, grown)
    # Runs that are added after a verdict has been seen are an extension, once for each verdict.
    seen = WHOLE if store.get("finished") else store.get("verdict_seen")
    if seen and grown - {"knobs"} and ("knobs" not in grown or scenario.has_tuned_arm):
        store.set("extensions", store.get("extensions", 0) + 1)
        seen = None
    store.set("verdict_seen", seen)
    is_judged_anew = (
        store.get("findings") and store.get("judging")["margin"] != scenario.study.margin
    )
    store.set("finished", bool(store.get("finished")) and not (grown or is_judged_anew))
    store.set("snapshot", now)
    store.set("knobs", knobs)
    return scenario


def _remembered(store: Store, scenario: Scenario, flags: Mapping[str, float]) -> Sizes:
    """These flags and the earlier ones. A size that the scenario has raised since then wins."""
    study, kept = scenario.study, store.get("flags", {})
    written = {key: getattr(study, key, scenario.test_runs) for key in study.stated}
    if own := [arm.trials for arm in scenario.arms.values() if scenario.states_trials(arm)]:
        written["trials"] = max(own) or study.trials
    for key, flag in list(kept.items()):
        is_raised = key in written and flag.get("written") != written[key] > flag["value"]
        is_spent = key == "total_time" and store.wall_seconds >= flag["value"]
        if is_raised or is_spent:
            del kept[key]
    kept |= {key: {"value": value, "written": written.get(key)} for key, value in flags.items()}
    store.set("flags", kept)
    return {key: flag["value"] for key, flag in kept.items()}


def _at_least_as_used(store: Store, scenario: Scenario, flags: Mapping[str, float]) -> Scenario:
    """It is an error only to insist on less, by a flag."""
    query = "SELECT IFNULL(MAX({}), 0) AS most FROM runs JOIN arms USING (arm) WHERE phase = ?"
    made, study = store.trials_made(), scenario.study
    tests = store.rows(query.format("trial"), TEST)[0]["most"]
    used = {
        "repeats": store.rows(query.format("repeat"), TUNE)[0]["most"],
        "test_runs": math.ceil(tests / (len(scenario.test) or 1)),
        "trials": max(made.values(), default=0),
        "total_runs": store.count_runs(),
    }
    for key, least in used.items():
        if flags.get(key, least) < least:
            raise InputError(
                f"{store.path.parent} holds a campaign of {least} {key.replace('_', ' ')}, which "
                f"cannot shrink to {flags[key]}. Ask for as many or more, or use another --out."
            )
    # Trials that a budget has chosen stay, if there is no budget now.
    has_budget = min(scenario.total_runs, study.total_time) < math.inf
    planned = {name: horizons[-1] for name, horizons in store.get("horizons", {}).items()}
    trials = {
        name: max(made.get(name, 0), arm.trials)
        if has_budget or scenario.states_trials(arm)
        else planned.get(name, arm.trials)
        for name, arm in scenario.arms.items()
    }
    is_stated = "test_runs" in study.stated or not has_budget
    return replace(
        scenario.with_trials(trials),
        test_runs=max(scenario.test_runs, used["test_runs"] * is_stated),
        study=replace(study, repeats=max(study.repeats, used["repeats"])),
    )


def _check_room(store: Store, scenario: Scenario, grown: set[str]) -> None:
    """More trials, repeats or test runs have to fit into the budget."""
    made, study = store.trials_made(), scenario.study
    tuning = sum(
        (arm.trials if f"trials of {name}" in grown else made.get(name, 0)) * study.repeats
        for name, arm in scenario.arms.items()
    )
    more = max(tuning - store.count_trials(), 0)
    if "test_runs" in grown:
        more += len(scenario.test) * len(scenario.arms)
    spent = store.count_runs()
    seconds = store.wall_seconds * (1 + more / spent)
    for key, needed, total in (
        ("runs", spent + more, scenario.total_runs),
        ("time", seconds, study.total_time),
    ):
        if needed > total:
            raise InputError(
                f"{store.path.parent} has a total_{key} of {total:,g}, and this would take more "
                f"than {needed:,.0f}. Raise --total-{key} too."
            )


def _snapshot(scenario: Scenario) -> Sizes:
    study, arms = scenario.study, scenario.arms
    return {
        f"trials of {n}": arm.trials for n, arm in arms.items() if scenario.states_trials(arm)
    } | {
        "trials": study.trials * bool(study.knobs and not scenario.has_tuned_arm),
        "repeats": study.repeats * scenario.has_tuned_arm,
        "test_runs": scenario.test_runs,
        "knobs": len(study.knobs),
        "total_runs": scenario.total_runs if scenario.total_runs < math.inf else 0,
        "total_time": study.total_time,
    }


def _snapshot_before_format_3(store: Store, now: Sizes) -> Sizes:
    """Trials that were cut to fit a `total_time` count as they were asked for."""
    time = store.get("total_time", math.inf)
    trials = {f"trials of {name}": n[-1] for name, n in store.get("horizons", {}).items()}
    if time < math.inf and sum(now.get(key, 0) for key in trials) <= store.get("asked_trials", 0):
        trials = {key: now.get(key, 0) for key in trials}
    sizes: Sizes = store.get("sizes", {})
    return trials | sizes | {"knobs": len(store.get("knobs", [])), "total_time": time}
