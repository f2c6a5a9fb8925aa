"""All that decides a campaign's results, by name, so that a change can be named."""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from aosconf.campaign.plan import Plan
from aosconf.campaign.scenario.arms import Arm
from aosconf.space.configspace import values_of

_MOST_NAMED = 6
_LONGEST_VALUE = 40
_SETTINGS = ("seed", "test_runs", "ablation", "coco_log", "time_limit", "penalty", "in_flight")


def fingerprint(plan: Plan) -> dict[str, Any]:
    """It holds no path of the machine and no number of trials: campaigns move and grow."""
    scenario = plan.scenario
    facts = {name: getattr(scenario, name) for name in _SETTINGS}
    facts["target"] = scenario.target
    if builtin := scenario.builtin:
        facts |= {"objective": builtin.objective, "test_backend": builtin.test_backend}
        facts |= {f"budget.{name}": value for name, value in asdict(builtin.budget).items()}
    for path in plan.runner.files:
        facts[f"the target's file {path.name}"] = checksum(
            *(other for other in plan.runner.files if other.name == path.name)
        )
    for key, instances in (("train", scenario.train), ("test", scenario.test)):
        facts[key] = [instance.name for instance in instances]
        facts |= {f"the {key} instance {i.name}": checksum(*i.files) for i in instances if i.files}
    for name, arm in scenario.arms.items():
        facts |= {f"arms.{name}.{key}": value for key, value in _arm(plan, arm).items()}
    as_stored: dict[str, Any] = json.loads(json.dumps(facts))
    return as_stored


def differences(before: dict[str, Any], now: dict[str, Any]) -> str:
    """In words, or empty if there is none."""
    changes = [
        _change(name, before.get(name), now.get(name))
        for name in before | now
        if before.get(name) != now.get(name)
    ]
    more = f"; and {len(changes) - _MOST_NAMED} more" if len(changes) > _MOST_NAMED else ""
    return "; ".join(changes[:_MOST_NAMED]) + more


def checksum(*paths: Path) -> str:
    """The SHA-256 of each file."""
    digests = []
    for path in paths:
        with path.open("rb") as file:
            digests.append(hashlib.file_digest(file, "sha256").hexdigest())
    return " ".join(digests)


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
    }


def _change(name: str, before: object, now: object) -> str:
    if before is None or now is None:
        return f"{name} was {'added' if before is None else 'removed'}"
    if max(len(repr(before)), len(repr(now))) > _LONGEST_VALUE:
        return f"{name} changed"
    return f"{name} was {before!r} and is {now!r}"
