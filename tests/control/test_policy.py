"""The state of a search, the policy that reads it, and the effort of an offspring."""

import math
import pickle

import numpy as np
import pytest

import aosconf
from aosconf import Controller, plugin
from aosconf.core.digests import digests
from aosconf.core.errors import InputError


def walk(run):
    while not run.done:
        run.propose(state={"depth": run.evaluations, "heat": 1})
        run.observe(0, 1)


STATE = {"depth": aosconf.Real(0, 40), "heat": aosconf.Real(1, 10_000, log=True)}
WALK = aosconf.algorithm(
    size=aosconf.Real(0, 8),
    rate=aosconf.Real(1, 256, log=True),
    move=aosconf.Choice(["a", "b", "c"]),
    state=STATE,
)(walk)


def policy(knob, **values):
    config = {f"{knob}.{name}": value for name, value in {"control": "policy", **values}.items()}
    return Controller.of(WALK, knob, config, seed=1)


def heights(*values, name="value"):
    return {f"{name}{knot}": value for knot, value in enumerate(values, 1)}


def test_a_number_is_interpolated_between_the_knots_and_flat_beyond():
    size = policy("size", **heights(8, 4, 4, 0, 2))
    depths = [-5, 0, 5, 15, 27.5, 40, 1e9]
    found = [size.propose(state={"depth": depth}) for depth in depths]
    assert found == pytest.approx([8, 8, 6, 4, 1, 2, 2])


def test_log_scales_and_knots_of_ones_own():
    places = heights(1, 100, 200, 300, 400, name="at")
    rate = policy("rate", feature="heat", **places, **heights(4, 64, 1, 1, 1))
    assert [rate.propose(state={"heat": h}) for h in (0, 10, 100)] == pytest.approx([4, 16, 64])


def test_a_second_curve_shifts_the_value_within_its_range():
    size = policy("size", second_feature="progress", **heights(-0.25, 0, 0, 0, 1, name="shift"))
    found = [size.propose(progress=p, state={"depth": 0}) for p in (0.0, 0.5, 1.0)]
    assert found == pytest.approx([2, 4, 8])


def test_options_are_drawn_by_their_weights_at_the_state():
    move = policy("move", options="a,c", weight1_c=0.9, weight2_c=0.1)
    for depth, share in (0, 0.9), (5, 0.75), (10, 0.5):
        drawn = move.propose(2000, state={"depth": depth})
        assert np.mean(drawn == "c") == pytest.approx(share, abs=0.04) and "b" not in drawn


def test_the_universal_features_reach_a_plugin():
    seen = []

    @plugin.controller("shares")
    class Watcher:
        def __init__(self, knob):
            pass

        def propose(self, size, progress, *, state):
            seen.append(state)
            return [0] * size

        def observe(self, draws, parents, offspring, *, effort):
            seen[-1]["effort"] = effort.tolist()

    watcher = Controller(Watcher, bounds=(0, 1))
    for offspring, spread, effort in ([4, 5], 16, None), ([4.5, 9], 1, [2, 3]), ([9, 9], 0, 7):
        watcher.propose(2, progress=0.25)
        watcher.observe(5, offspring, spread, effort=effort)
    assert [state["stagnation"] for state in seen] == [0, 0, 2]
    assert [state["spread"] for state in seen] == [1, 1, 0.25]
    assert [state["success"] for state in seen] == pytest.approx([0.5, 0.5, 0.5])
    assert [state["effort"] for state in seen] == [[1, 1], [2, 3], [7, 7]]
    watcher.propose(2)
    assert seen[-1]["success"] == pytest.approx(25 / 52) and seen[0]["progress"] == 0.25


def test_a_built_in_knob_follows_the_populations_spread():
    config = {"NP": 10, "F.control": "policy", "F.feature": "spread"}
    config |= {f"F.{k}": v for k, v in heights(0.2, 0.3, 0.4, 0.5, 0.6).items()}
    trace = aosconf.run("de", "bbob_f1_i1_d2", config=config, evaluations=300, trace=True).trace
    rows = [row for row in zip(trace["state:spread"], trace["F"], strict=True) if row[0]]
    assert rows[-1][0] < 0.1
    for spread, value in rows:
        assert value == pytest.approx(0.6 + 0.05 * math.log10(max(spread, 1e-8)))


def test_a_copy_keeps_the_state():
    size = policy("size", **heights(8, 4, 4, 0, 2))
    size.propose(state={"depth": 5})
    assert pickle.loads(pickle.dumps(size)).propose() == pytest.approx(6)


@pytest.mark.parametrize(
    ("state", "message"),
    [
        (None, "no value for depth, heat"),
        ({"depth": 1}, "no value for heat"),
        ({"dept": 1}, "Did you mean 'depth'"),
        ({"depth": math.nan}, "depth must be a finite number"),
        ({"depth": "3"}, "depth must be a finite number"),
        ([1, 2], "must be a dict"),
    ],
)
def test_a_faulty_state_is_named(state, message):
    search = aosconf.algorithm(x=aosconf.Real(0, 1), state=STATE)(lambda r: r.propose(state=state))
    with pytest.raises(InputError, match=message):
        aosconf.run(search)


def test_knots_must_rise():
    with pytest.raises(InputError, match="at1 to at5 must rise, but they are 0, 30, 20"):
        policy("size", at2=30)


def test_a_knob_may_still_be_called_state_and_no_fingerprint_has_changed():
    search = aosconf.algorithm(state=aosconf.Real(0, 1), x=aosconf.Real(0, 1))(walk)
    assert list(search.domains) == ["state", "x"] and not search.features
    stored = ["function", "domains", "maximize", "optimum", "precision", "dimension"]
    assert list(search.__reduce_ex__(4)[2]) == stored
    assert digests(WALK) != digests(aosconf.algorithm(**WALK.domains)(walk))


@pytest.mark.parametrize(
    ("control", "parameters"),
    [
        ("ap", {"feedback": "improvement"}),
        ("pm", {"feedback": "improvement"}),
        ("dmab", {"feedback": "improvement"}),
        ("aos", {"reward": "success_sum", "p_min": 0.05}),
        ("hyper_heuristic", {"tenure": 10}),
    ],
)
def test_feedback_rewards_the_gain_for_each_unit_of_effort(control, parameters):
    def share_of_slow(tells_effort):
        move, cost, slow = Controller(control, choices=[0, 1], seed=1, **parameters), 0.0, []
        for _ in range(400):
            slow.append(move.propose())
            child = cost - (3 if slow[-1] else 1)
            move.observe(cost, child, effort=(20 if slow[-1] else 1) if tells_effort else None)
            cost = child
        return np.mean(slow[100:])

    assert share_of_slow(True) < 0.4 and share_of_slow(False) > 0.6


@pytest.mark.parametrize("effort", [-1, math.nan, math.inf, "much", [1, 2]])
def test_a_faulty_effort_is_refused(effort):
    move = Controller("ap", choices=[0, 1])
    move.propose()
    with pytest.raises(InputError, match="effort must"):
        move.observe(1, 0, effort=effort)


def test_the_spread_may_be_read_before_there_is_a_population():
    config = {"NP.control": "policy", "NP.feature": "spread", "NP.value5": 10}
    assert aosconf.run("de", "bbob_f1_i1_d2", config=config, evaluations=30).evaluations == 30
