"""All that decides a campaign's results, by name, so that a change can be named."""

import hashlib
import json
import tomllib
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.file_guard import checksum, file_facts, helper_facts, instance_fact
from aosconf.campaign.runners.own import WITH_ARGUMENTS
from aosconf.campaign.runners.trial import KEEPS_DEFAULTS
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.scenario.arms import Arm
from aosconf.campaign.store import Store
from aosconf.core.digests import MADE_CLASS
from aosconf.core.errors import InputError
from aosconf.problems.instances import find_file
from aosconf.space.configspace import values_of

_MOST_NAMED = 6
_LONGEST_VALUE = 40
_KEYS_WITH_FILES = ("space", "start", "config", "forbidden")
_SETTINGS = ("seed", "ablation", "coco_log", "time_limit", "penalty", "in_flight")


def fingerprint(plan: Plan) -> dict[str, Any]:
    """It holds no path of the machine and no number of runs: campaigns move and grow."""
    scenario = plan.scenario
    facts = {name: getattr(scenario, name) for name in _SETTINGS}
    facts["target"] = scenario.target
    facts |= scenario.facts
    facts |= file_facts(plan.runner)
    for key, instances in (("train", scenario.train), ("test", scenario.test)):
        facts[key] = [instance.name for instance in instances]
        facts |= {instance_fact(key, i): checksum(*i.files) for i in instances if i.files}
    for name, arm in scenario.arms.items():
        facts |= {f"arms.{name}.{key}": value for key, value in _arm(plan, arm).items()}
    as_stored: dict[str, Any] = json.loads(json.dumps(facts))
    return as_stored


def arm_sources(scenario: Scenario) -> dict[str, Any]:
    """What the user gave for each arm: its table, and the checksum of each file that this names."""
    sources = {}
    for name, table in scenario.arm_tables.items():
        files = {}
        for key in _KEYS_WITH_FILES:
            for written in value if isinstance(value := table.get(key), list) else [value]:
                with suppress(InputError):  # a preset, or a built-in space
                    if isinstance(written, str):
                        files[written] = checksum(find_file(written, scenario.folder))
        sources[name] = {"table": _written(table), "files": files}
    return sources


def changes(store: Store, plan: Plan, facts: dict[str, Any]) -> tuple[str, str]:
    """In words, what the user has changed since the campaign began, and what an upgrade has.

    An arm that is written as before, from the same files, differs only because aosconf or a
    library now makes another space or preset of it.
    """
    before, scenario = store.get("fingerprint"), plan.scenario
    now = arm_sources(scenario)
    if is_format_1 := (then := store.get("arm_sources")) is None:
        then = _sources_in_format_1(store, now)
    with_arguments = {
        instance_fact(key, instance)
        for key in ("train", "test")
        for instance in getattr(scenario, key)
        if instance.family == WITH_ARGUMENTS and facts[key] == before.get(key)
    }
    found: tuple[list[str], list[str]] = [], []
    unrecorded = {KEEPS_DEFAULTS, *helper_facts(plan.runner)} - before.keys()  # by older releases
    for name in before | facts:
        # A class that a library makes at run time may not have been made yet.
        is_unknown = name in unrecorded or (
            MADE_CLASS in name and not (name in before and name in facts)
        )
        if before.get(name) != facts.get(name) and not is_unknown:
            arm, _, key = name.removeprefix("arms.").rpartition(".")
            table = _table_of(arm, now)
            is_of_arm = name.startswith("arms.") and name in before and name in facts
            is_upgrade = is_of_arm and key != "tuned" and then.get(table) == now.get(table)
            if is_upgrade and is_format_1 and _is_json(scenario.arm_tables.get(table, {}).get(key)):
                is_upgrade = bool(scenario.algorithm) and _has_only_gained(
                    before[name], facts[name]
                )
            # Format 1 took an instance with arguments for a name, and kept no checksum of it.
            is_upgrade |= name not in before and name in with_arguments
            found[is_upgrade].append(_change(name, before.get(name), facts.get(name)))
    return _listed(found[0]), _listed(found[1])


def _arm(plan: Plan, arm: Arm) -> dict[str, Any]:
    if (searched := plan.spaces.get(arm.name)) is None:
        return {"config": arm.config, "random": arm.baseline_of}
    space = json.dumps(searched.space.to_serialized_dict()["hyperparameters"], default=str)
    rules = repr((searched.space.conditions, searched.space.forbidden_clauses))
    return {
        "fix": arm.fix,
        "space": hashlib.sha256((space + rules).encode()).hexdigest(),
        "start": [values_of(start) for start in searched.starts],
        "tuned": arm.is_tuned,
    } | ({} if arm.seconds is None else {"seconds": arm.seconds})


def _table_of(arm: str, tables: Collection[str]) -> str:
    """The arms of a grid are named after their table, with a dot and a setting."""
    return max((name for name in tables if f"{arm}.".startswith(f"{name}.")), key=len, default="")


def _change(name: str, before: object, now: object) -> str:
    if before is None or now is None:
        return f"{name} was {'added' if before is None else 'removed'}"
    if max(len(repr(before)), len(repr(now))) > _LONGEST_VALUE:
        return f"{name} changed"
    return f"{name} was {before!r} and is {now!r}"


def _listed(changes: list[str]) -> str:
    more = f"; and {len(changes) - _MOST_NAMED} more" if len(changes) > _MOST_NAMED else ""
    return "; ".join(changes[:_MOST_NAMED]) + more


def _written(table: dict[str, Any]) -> str:
    deciding = {key: value for key, value in table.items() if key not in ("trials", "kind")}
    return json.dumps(deciding, sort_keys=True, default=repr)


def _sources_in_format_1(store: Store, now: dict[str, Any]) -> dict[str, Any]:
    """It kept no checksums of these files, so they are taken to be unchanged.

    But a JSON file means what it meant then. So where an arm has one, a difference is the user's,
    unless a built-in target has only gained parameters.
    """
    tables = tomllib.loads(store.get("about")["scenario"]).get("arms", {})
    return {
        name: {"table": _written(table), "files": now.get(name, {}).get("files", {})}
        for name, table in tables.items()
    }


def _is_json(written: object) -> bool:
    """Whether the value of an arm's key names a JSON file."""
    names = written if isinstance(written, list) else [written]
    return any(isinstance(name, str) and name.lower().endswith(".json") for name in names)


def _has_only_gained(before: Any, now: Any) -> bool:
    """Whether a configuration, or each of a list of them, still has all the values that it had."""
    if isinstance(before, list):
        return len(before) == len(now) and all(map(_has_only_gained, before, now))
    return isinstance(before, dict) and all(now.get(key) == before[key] for key in before)
