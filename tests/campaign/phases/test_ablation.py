import asyncio

import ConfigSpace as cs
import pytest

from aosconf.campaign.phases.ablation import ablation_path

WINNER = {"big": 1.0, "small": 1.0, "mode": "on", "child": 0.75}


@pytest.fixture
def space():
    space = cs.ConfigurationSpace({"big": (0.0, 1.0), "small": (0.0, 1.0), "mode": ["off", "on"]})
    child = cs.Float("child", (0, 1))
    space.add(child, cs.EqualsCondition(child, space["mode"], "on"))
    return space


def path(space, runs):
    spent = []

    async def measure(phase, configs, each):
        spent.append(each * len(configs))
        return [-10 * c["big"] - c["small"] - 4 * c.get("child", 0) for c in configs]

    steps = asyncio.run(ablation_path(space, WINNER, runs, measure))
    assert sum(spent) <= runs
    return [(step["change"], step["cost"]) for step in steps]


def test_the_most_helpful_change_comes_first_and_a_choice_brings_its_children(space):
    assert path(space, 100) == [
        ({}, -5.5),
        ({"big": 1.0}, -10.5),
        ({"mode": "on", "child": 0.75}, -13.5),
        ({"small": 1.0}, -14),
    ]


def test_with_few_runs_there_is_one_step_or_none(space):
    assert path(space, 5) == [({}, -5.5), (WINNER, -14)]
    assert path(space, 1) == []


@pytest.mark.parametrize("runs", range(2, 12))
def test_a_path_always_ends_at_the_winner(space, runs):
    assert path(space, runs)[-1][1] == -14
