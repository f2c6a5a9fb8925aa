import json
import math

import numpy as np
import pytest

import aosconf
from aosconf import InputError, Real, plugin
from aosconf.space.plugins import with_plugins
from aosconf.space.targets import get_target

MOVE = aosconf.Choice(["a", "b", "c"])


def replay(points, size=10, **declared):
    """An algorithm that reports these points, `size` at a time."""

    @aosconf.algorithm(move=MOVE, objectives=np.shape(points)[1], **declared)
    def search(run):
        run.count(points[:size])
        for at in range(size, len(points), size):
            run.propose(size)
            run.observe(points[0], points[at : at + size])

    return search


def on_sphere(count, objectives, seed):
    points = abs(np.random.default_rng(seed).normal(size=(count, objectives)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


@pytest.mark.parametrize("objectives", [2, 3, 5, 6])
def test_the_indicators_are_pymoos_on_the_points_within_the_budget(objectives):
    pytest.importorskip("pymoo")
    from pymoo.indicators.hv import HV
    from pymoo.indicators.igd_plus import IGDPlus

    units = 10.0 ** np.arange(objectives)
    points = on_sphere(200, objectives, 1) * np.linspace(1.6, 1, 200)[:, None] * units
    front, reference = on_sphere(50, objectives, 2) * units, 1.3 * units
    result = aosconf.run(replay(points, reference=reference, front=front), evaluations=155)
    volume = HV(ref_point=reference)
    tolerance = 1e-12 if objectives <= 5 else 5e-3
    assert result.indicators["hypervolume"] == pytest.approx(volume(points[:155]), rel=tolerance)
    assert result.indicators["igd+"] == pytest.approx(IGDPlus(front)(points[:155]), rel=1e-12)
    assert result.history[-1] == (155, -result.indicators["hypervolume"])
    for evaluation, cost in result.history[-4:]:
        assert -cost == pytest.approx(volume(points[:evaluation]), rel=tolerance)
    scaled = aosconf.run(replay(points, front=front), evaluations=155).best
    assert scaled == pytest.approx(IGDPlus(front, zero_to_one=True)(points[:155]), rel=1e-12)


def test_the_indicators_by_hand_when_maximising_and_ending_early():
    points = [[1, 1]] * 30 + [[1, 3], [1, 3], [math.nan, 9], [2, 2]]
    search = replay(points, 1, reference=[0, 0], front=[[4, 2], [1, 3]], maximize=True)
    result = aosconf.run(search, preset="ap")
    assert result.indicators == {"hypervolume": 5, "igd+": 1}
    assert (result.best, result.history[0], result.history[-1]) == (-5, (1, -1), (34, -5))
    assert result.front == [{"costs": [2, 2]}, {"costs": [1, 3]}]


def test_ten_objectives_are_approximated_well():
    points = np.array([[0.2] * 5 + [0.5] * 5, [0.5] * 5 + [0.2] * 5]) * np.arange(1, 11)
    result = aosconf.run(replay(points, 1, reference=np.arange(1, 11)), preset="frrmab")
    exact = (2 * 0.4**5 - 0.5**10) * math.factorial(10)
    assert result.indicators["hypervolume"] == pytest.approx(exact, rel=0.02)


def test_a_run_of_failures_has_no_front():
    result = aosconf.run(replay(np.full((4, 2), np.nan), 2, front=[[0, 1]]), preset="borg")
    fields = json.loads(json.dumps(result.as_json(), allow_nan=False))
    assert (fields["front"], fields["best"]) == ([], None)


def test_each_knob_learns_from_its_own_credit():
    last = {}

    @aosconf.algorithm(x=MOVE, y=MOVE, objectives=2, reference=[9, 9])
    def search(run):
        while not run.done:
            last.update(run.propose(60))
            offspring = np.where(last["x"][:, None] == "b", [0, 0], [2, 2])
            run.observe([1, 1], offspring, survived=last["y"] == "c")

    config = {"x.against": "parent", "y.credit": "survival"}
    aosconf.run(search, preset="ap", config=config, evaluations=900)
    assert (last["x"] == "b").mean() > 0.7 < (last["y"] == "c").mean()


def test_borg_draws_in_proportion_to_the_members_of_the_archive_plus_one():
    found = {}

    @aosconf.algorithm(move=MOVE, objectives=2, reference=[9, 9])
    def search(run):
        run.count([0, 0.5])
        moves = run.propose(100)["move"]
        offspring = np.full((100, 2), 5.0)
        offspring[np.flatnonzero(moves == "a")[:4]] = [[i, -i] for i in range(1, 5)]
        offspring[np.flatnonzero(moves == "c")[:1]] = [-1, 1]
        run.observe([1, 1], offspring)
        found.update(run._steering.controls.probabilities("move", 0.0))

    aosconf.run(search, preset="borg")
    assert list(found.values()) == pytest.approx([5 / 8, 1 / 8, 2 / 8])


def test_the_tuner_chooses_a_credit_for_each_controller_that_learns():
    @plugin.controller()
    class Mine:
        def __init__(self, knob): ...
        def propose(self, size, progress): ...
        def observe(self, values, parents, offspring): ...

    search = aosconf.algorithm(move=MOVE, step=Real(0, 1), objectives=2, reference=[1, 1])(print)
    space = aosconf.space(search, "online")
    credits = ("dominance", "indicator", "decomposition", "survival")
    assert (space["step.credit"].choices, space["move.credit"].choices[:-1]) == (credits, credits)
    assert "move.credit" not in aosconf.space(search, "static")
    schema = with_plugins(get_target(search), Mine).schema
    for control, learns in {Mine.name: True, "aos": True, "mixture": False}.items():
        assert ("move.credit" in schema.resolve({"move.control": control})) == learns


def test_knobs_may_have_the_names_of_the_arguments():
    seen = []
    knobs = dict.fromkeys(("state", "objectives", "reference", "front"), Real(0, 1))

    @aosconf.algorithm(**knobs, other=MOVE)
    def search(run):
        seen.extend(run.propose())
        run.observe(2, 1)

    assert aosconf.run(search).best == 1
    assert seen == [*knobs, "other"]


@pytest.mark.parametrize(
    ("declared", "message"),
    [
        ({"objectives": 11, "reference": [1] * 11}, "from 1 to 10, not 11"),
        ({"objectives": 2}, "need a known front, or a reference point"),
        ({"reference": [1, 1]}, "need several objectives"),
        ({"objectives": 2, "reference": [1, 1, 1]}, "reference must be 2 numbers"),
        ({"objectives": 2, "reference": [1, math.inf]}, "reference must be 2 numbers"),
        ({"objectives": 2, "front": [1, 1]}, "front must be rows of 2 numbers"),
        ({"objectives": 2, "front": [[2, 0]], "reference": [1, 1]}, "no point of the front beats"),
        ({"objectives": 2, "reference": [1, 1], "optimum": 0}, "optimum is for one objective"),
        ({"objectives": len, "reference": [1, 1]}, r"objectives\(None\) raised TypeError"),
    ],
)
def test_a_wrong_declaration_is_named(declared, message):
    with pytest.raises(InputError, match=message):
        aosconf.run(aosconf.algorithm(move=MOVE, **declared)(lambda run: 0))


@pytest.mark.parametrize(
    ("objectives", "call", "message"),
    [
        (2, lambda run: run.observe(1, [0, 1]), "parents must hold a row of 2 costs"),
        (2, lambda run: run.observe([0, 1], [0, 1]), "needs 2 rows of offspring"),
        (2, lambda run: run.count([1, 2, 3]), r"row of 2 costs .* not the shape \(3,\)"),
        (2, lambda run: run.observe([0, 1], np.eye(2), survived=[1, -1]), "survived must hold"),
        (2, lambda run: run.best, "no run.best"),
        (1, lambda run: run.observe(np.eye(2), np.eye(2)), "declare objectives="),
        (1, lambda run: run.count(np.eye(2)), "declare objectives="),
        (1, lambda run: run.observe(0, [0, 1], survived=[1, 1]), "survived is for several"),
    ],
)
def test_a_wrong_call_is_named(objectives, call, message):
    reference = [1, 1] if objectives > 1 else None

    @aosconf.algorithm(move=MOVE, objectives=objectives, reference=reference)
    def search(run):
        run.propose(2)
        call(run)

    with pytest.raises(InputError, match=message):
        aosconf.run(search)
