import itertools
import math

import numpy as np
import pytest

from aosconf.control.catalogue import knob_parameters
from aosconf.control.credit import Accountant, credit_parameters, learning_controls, with_credit
from aosconf.control.credit.archive import SIZE, Archive
from aosconf.control.steering import Steering
from aosconf.control.user_knobs import user_knob
from aosconf.core.parameters import Choice
from aosconf.core.schema import Schema

MOVE = with_credit(user_knob(Choice("move", "a", "", choices=("a", "b", "c"))))
SCHEMA = Schema([*knob_parameters(MOVE), *credit_parameters(MOVE)])
ARCHIVE = [[0, 1], [0.5, 0.5], [1, 0]]
# One that dominates its parent, one beside it, one that is dominated, a copy, and a failure.
OFFSPRING = [[0.4, 0.25], [0.25, 0.75], [0.6, 0.6], [0, 1], [math.nan, 0]]
CREDITS = [
    *itertools.product(("dominance", "indicator", "decomposition"), ("archive", "parent")),
    ("survival", None),
    ("share", None),
]


def start(credit="dominance", against=None, **values):
    values = {"control": "pm", "credit": credit, "against": against} | values
    config = SCHEMA.resolve({f"move.{k}": v for k, v in values.items() if v is not None})
    return Steering([MOVE], config, 1), Accountant(config, 1.0)


def observe(steering, accountant, parents, offspring, survived=None):
    values = steering.controls["move"].values
    _, seen = accountant.judge(parents, offspring, survived, steering.pending, lambda _: values)
    steering.observe_apart(seen, 0.0, None)


def gains(credit, against, archive=ARCHIVE, parent=(0.5, 0.5), offspring=OFFSPRING, survived=None):
    steering, accountant = start(credit, against)
    accountant.count(np.array(archive, float).reshape(-1, len(parent)))
    steering.propose(len(offspring), 0.0)
    observe(steering, accountant, parent, offspring, survived)
    generation = steering.state.generation
    return np.maximum(generation.parents - generation.offspring, 0)[: len(offspring)].tolist()


@pytest.mark.parametrize(
    ("credit", "against", "expected"),
    [
        ("dominance", "archive", [1, 1, 0, 0, 0]),
        ("dominance", "parent", [1, 0, 0, 0, 0]),
        ("survival", None, [1, 1, 0, 0, 0]),
        ("indicator", "archive", [0.1 * 0.75 + 0.5 * 0.25, 0.25 * 0.25, 0, 0, 0]),
        ("indicator", "parent", [0.7 * 0.85 - 0.6 * 0.6, 0.25 * 0.35, 0, 0.5 * 0.1, 0]),
    ],
)
def test_gains_by_hand(credit, against, expected):
    assert gains(credit, against) == pytest.approx(expected)


def test_decomposition_gives_the_relative_gain_on_each_subproblem():
    def cost(point, w):
        return max(point[0] / max(w, 1e-3), point[1] / max(1 - w, 1e-3))

    def taken(child, w):
        return max(0, 1 - cost(child, w) / min(cost(member, w) for member in ARCHIVE))

    expected = [sum(taken(child, w) for w in np.linspace(0, 1, 100)) for child in OFFSPRING[:4]]
    assert gains("decomposition", "archive") == pytest.approx([*expected, 0])
    own = gains("decomposition", "parent", parent=(1 / 3, 2 / 3), offspring=[[0.3, 0.5], [0, 0.7]])
    assert own == pytest.approx([0.1, 0])


def test_with_many_objectives_the_indicator_is_the_additive_epsilon():
    child = [0.2, 0.9, 0.9, 0.9, 0.6]
    assert gains("indicator", "archive", 1 - np.eye(5), [1] * 5, [child]) == pytest.approx([0.4])


def test_survival_is_as_reported_but_for_a_failure():
    assert gains("survival", None, survived=np.array([0, 2.5, 1, 0, 1])) == [0, 2.5, 1, 0, 0]


@pytest.mark.parametrize(("credit", "against"), CREDITS)
def test_a_credit_does_not_depend_on_the_units(credit, against):
    moved = (np.array(rows) * [1000, 0.01] - [5, 7] for rows in (ARCHIVE, (0.5, 0.5), OFFSPRING))
    assert gains(credit, against, *moved) == pytest.approx(gains(credit, against), abs=1e-9)


@pytest.mark.parametrize(("credit", "against"), CREDITS)
def test_the_first_solution_of_a_run_gains_over_a_failed_parent(credit, against):
    found = gains(credit, against, [], (math.inf, math.nan), [[3, 4], [math.inf, 0]])
    assert 0 < found[0] < math.inf
    assert found[1] == 0


@pytest.mark.parametrize(
    ("control", "credit"),
    [
        *((control, CREDITS[0]) for control in learning_controls(MOVE) if control != "policy"),
        *(("ap", credit) for credit in CREDITS[1:]),
    ],
)
def test_each_controller_and_each_credit_find_the_only_option_that_helps(control, credit):
    brisk = {"hyper_heuristic": {"tenure": 10}, "frrmab": {"bandit_scaling": 0.5}}
    steering, accountant = start(*credit, control=control, **brisk.get(control, {}))
    parent, shares = np.ones(2), []
    accountant.count(parent[None])
    for _ in range(30):
        helps = steering.propose(10, 0.0)["move"] == "b"
        offspring = parent + np.where(helps, -1.0, 1.0)[:, None]
        observe(steering, accountant, parent, offspring)
        parent = np.minimum(parent, offspring.min(axis=0))
        shares.append(helps.mean())
    assert np.mean(shares[10:]) > 0.55


def test_frrmab_takes_the_best_bound_of_its_window():
    values = {"bandit_window": 8, "bandit_scaling": 0.4, "bandit_decay": 0.5}
    steering, accountant = start("survival", control="frrmab", **values)
    rng, past = np.random.default_rng(0), []
    for _ in range(80):
        uses = np.array([sum(o == option for o, _ in past[-8:]) for option in "abc"])
        rewards = np.array([sum(g for o, g in past[-8:] if o == option) for option in "abc"])
        decayed = 0.5 ** (np.argsort(np.argsort(-rewards)) + 1) * rewards
        chosen = steering.propose_one(0.0)["move"]
        if uses.all():
            bounds = decayed / decayed.sum() + 0.4 * np.sqrt(2 * np.log(uses.sum()) / uses)
            assert chosen == "abc"[bounds.argmax()]
        else:
            assert uses["abc".index(chosen)] == 0
        past.append((chosen, gain := rng.random()))
        observe(steering, accountant, [1, 1], [1, 1], gain)


def test_a_full_archive_keeps_its_ends_and_an_even_spread():
    x = np.linspace(0, 1, 3 * SIZE) ** 2
    archive, entered = Archive.empty(["k"]).joined_by(np.column_stack([x, 1 - x]), {"k": x})
    assert entered.all()
    assert archive.costs[[0, -1], 0].tolist() == [0, 1]
    assert len(archive.costs) == SIZE
    assert np.diff(archive.costs[:, 0]).max() < 2 / SIZE
    assert archive.origins["k"].tolist() == archive.costs[:, 0].tolist()
