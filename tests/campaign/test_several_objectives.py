"""Several objectives in a campaign: the cost of a run, programs, the report and shipping."""

import copy

import numpy as np
import pandas as pd
import pytest

import aosconf
from aosconf import InputError
from aosconf.analysis.report import write_report
from aosconf.analysis.report.sections.fronts import attained
from aosconf.export.header import run_configuration
from aosconf.export.module import module_for
from aosconf.space.targets import get_target
from tests.campaign.in_process import tune_here
from tests.campaign.test_declared_program import outcome, scenario

KNOBS = 'knobs.move = ["left", "down", "up"]\nobjectives = 2\n'
STEPS = {"left": (-1, 0.5), "down": (0.5, -1), "up": (1, 1)}
WALK = f"""\
point = (9, 9)
tell("count", *point)
while (moves := ask(3)) != ["done"]:
    children = [[x + d for x, d in zip(point, {STEPS}[move])] for move in moves]
    tell("survived", *(int(move == "down") for move in moves))
    tell("observe", *(cost for child in children for cost in (*point, *child)))
    point = children[0]
"""


def unit(instance):
    return {"small": 1, "large": 1000}[instance.split("-")[0]]


def size(instance):
    return int(instance.split("-")[1])


def walk(**declared):
    """The same search on every instance, in other units."""

    @aosconf.algorithm(move=aosconf.Choice(["near", "far"]), objectives=size, **declared)
    def search(run):
        rng = np.random.default_rng(1)
        while not run.done:
            points = rng.dirichlet(np.ones(size(run.instance)), 10)
            points += 0.5 * (run.propose(10)["move"] == "near")[:, None]
            run.observe(points[0] * unit(run.instance), points * unit(run.instance))

    return search


def campaign_of(search, out, test=("small-2", "large-2"), **more):
    arms = {"near": {"preset": "default"}, "far": {"config": {"move": "far"}}}
    given = {"target": search, "test": list(test), "test_runs": 2, "budget": {"evaluations": 40}}
    return tune_here(given | {"arms": arms | {"borg": {"preset": "borg"}}} | more, out)


@pytest.mark.parametrize("declared", [{"reference"}, {"front"}, {"reference", "front"}], ids=len)
def test_costs_do_not_depend_on_an_instances_units(tmp_path, declared):
    known = {
        "reference": lambda instance: [2 * unit(instance)] * 2,
        "front": lambda instance: unit(instance) * np.array([[0, 1], [0.5, 0.5], [1, 0]]),
    }
    campaign = campaign_of(walk(**{name: known[name] for name in declared}), tmp_path)
    runs = campaign.test_runs.query("arm != 'borg'").groupby(["instance", "arm"]).first()
    small = runs.loc["small-2"]
    assert campaign.objective == ("hypervolume" if "reference" in declared else "igd+")
    assert small["cost"].tolist() == pytest.approx(runs.loc["large-2", "cost"].tolist())
    assert small.loc["far", "cost"] < small.loc["near", "cost"]
    if declared == {"front"}:
        assert small["cost"].tolist() == pytest.approx(small["igd+"].tolist())
    else:
        full = 3.25 if "front" in declared else small.loc["near", "hypervolume"]
        assert small["cost"].tolist() == pytest.approx((1 - small["hypervolume"] / full).tolist())


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    out, search = tmp_path_factory.mktemp("out"), walk(reference=lambda i: [2] * size(i))
    return search, campaign_of(search, out, ["small-2", "small-3"]), out


@pytest.mark.slow
def test_the_report_shows_the_indicator_and_the_fronts(finished, tmp_path):
    _, campaign, out = finished
    write_report([campaign], tmp_path)
    figures = {file.stem for file in tmp_path.glob("figures/*.png")}
    assert figures >= {"convergence", "fronts-2", "fronts-3"}
    assert {"hypervolume", "front"} & set(pd.read_csv(out / "test_runs.csv")) == {"hypervolume"}


def test_an_attainment_surface_is_what_that_share_of_the_runs_reach():
    rng = np.random.default_rng(3)
    fronts = [np.sort(rng.random((6, 2)), axis=0) * [1, -1] for _ in range(8)]
    first, levels = attained(fronts, [25, 50, 75])
    for x, found in zip(first, levels.T, strict=True):
        reached = np.sort([front[front[:, 0] <= x, 1].min(initial=np.inf) for front in fronts])
        assert np.nan_to_num(found, nan=np.inf).tolist() == reached[[1, 3, 5]].tolist()


@pytest.mark.parametrize("maximize", [False, True])
def test_a_campaigns_control_gives_the_values_of_a_run(tmp_path, maximize):
    def course(control, propose):
        rng, moves = np.random.default_rng(0), []
        control.count(rng.random((5, 2)))
        for _ in range(12):
            moves.append({knob: list(values) for knob, values in propose(control).items()})
            control.observe(*rng.random((2, 10, 2)), survived=rng.random(10), effort=rng.random(10))
            control = copy.deepcopy(control)
        return moves

    knob, of_run = aosconf.Choice(["a", "b", "c"]), []

    @aosconf.algorithm(x=knob, y=knob, z=knob, objectives=2, reference=[0.5] * 2, maximize=maximize)
    def search(run):
        of_run[:] = course(run, lambda run: run.propose(10))

    config = {"x.control": "frrmab", "x.credit": "indicator", "x.bandit_scaling": 0.2}
    config |= {"y.control": "pm", "y.credit": "share", "z.control": "aos", "z.credit": "survival"}
    aosconf.run(search, config=config, seed=7)
    expected = list(of_run)
    campaign = tune_here(
        {"target": search, "test_runs": 1, "arms": {"a": {"config": config}}}, tmp_path
    )
    assert course(campaign.control(7), lambda control: control.propose(size=10)) == expected


def test_only_a_configuration_without_a_credit_is_exported(finished):
    search, campaign, _ = finished
    assert "'move': 'far'" in module_for(campaign.shipment("far"))
    with pytest.raises(InputError, match=r"move\.credit = share .* cannot be exported"):
        campaign.shipment("borg")
    with pytest.raises(InputError, match=r"move\.credit = dominance"):
        aosconf.Controller.of(search, "move", {"move.control": "ap"})
    assert "\nrefused " in run_configuration(get_target(search), {})


@pytest.mark.parametrize(
    ("declared", "more", "message"),
    [
        ([2, 2], {"objective": "igd+"}, "needs the known front of small-2"),
        ([2, 2], {"objective": "best"}, r"it is hypervolume or igd\+"),
        ([2, 2], {"target": "de", "test": ["bbob_f1_i1_d2"], "objective": "igd+"}, "declares obj"),
        ([0.1, 0.1], {}, "Move that point outwards"),
    ],
)
def test_an_objective_without_a_meaning_is_refused(tmp_path, declared, more, message):
    with pytest.raises(InputError, match=message):
        campaign_of(walk(reference=declared), tmp_path, **more)


def test_a_program_runs_exactly_as_the_same_algorithm_in_python(tmp_path):
    front = [[-9, 9], [0, 0], [9, -9]]

    @aosconf.algorithm(move=aosconf.Choice(list(STEPS)), objectives=2, front=front)
    def search(run):
        run.count(point := np.array([9, 9]))
        while not run.done:
            moves = run.propose(3)["move"]
            children = point + np.array([STEPS[move] for move in moves])
            run.observe(point, children, survived=moves == "down")
            point = children[0]

    config = {"move.control": "ap", "move.credit": "survival"}
    expected = aosconf.run(search, config=config, evaluations=60, seed=5, trace=True)
    (tmp_path / "front.csv").write_text("f1,f2\r\n-9,9\r\n0,0\r\n\r\n9,-9\r\n", "utf-16")
    found = outcome(scenario(tmp_path, WALK, KNOBS + 'front = "front.csv"'), config, trace=True)
    assert found.cost == expected.best, found.reason
    assert found.details["trace"] == expected.trace
    assert found.details["front"] == [member["costs"] for member in expected.front]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('ask(); tell("observe", 1, 2)', "observe needs 4 numbers"),
        ('tell("count", 1, 2, 3)', "count needs 2 costs for each solution"),
        ('tell("survived", 1)', "survived comes between propose and observe"),
        ('tell("best", 1, 2); tell("spent", 1)', "header takes one cost"),
    ],
)
def test_a_wrong_line_is_named(tmp_path, body, message):
    assert message in outcome(scenario(tmp_path, body, KNOBS + "reference = [9, 9]")).reason


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("", "target.objectives: several objectives need"),
        ("reference = { a = [1] }", "target.reference: reference must be 2 numbers"),
        ('front = "front.txt"', "front.txt, line 2: has 3 numbers, not 2"),
        ("reference = [1, 1]\noptimum = 0", "optimum is for one objective"),
    ],
)
def test_a_wrong_key_is_named(tmp_path, keys, message):
    (tmp_path / "front.txt").write_text("0 1\n1 0 2\n")
    with pytest.raises(InputError, match=message):
        outcome(scenario(tmp_path, "", KNOBS + keys))
