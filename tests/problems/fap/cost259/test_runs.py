import json
import shlex
from pathlib import Path

import numpy as np
import pytest

import aosconf
from aosconf.analysis.study import study
from aosconf.analysis.targets import best_known
from aosconf.cli import app
from aosconf.core.rng import seeded
from aosconf.problems.discrete import finish
from aosconf.problems.fap.generate import cost259_scenario
from aosconf.problems.fap.search.repair import breakout
from aosconf.problems.fap.search.scale import measure, new_scale
from aosconf.space.presets import presets_of
from aosconf.space.targets import get_target
from tests.campaign.in_process import tune_here
from tests.problems.fap.cost259.plain import Plain, random_scenario, tight_scenario
from tests.problems.fap.cost259.support import COST, NO_VALID_PLAN, PLAN, SCENARIO, scen

PRESETS = [(t, name) for t in ("ga", "memetic") for name in presets_of(get_target(t, "fap"))]


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in {"a.scen": SCENARIO, "a.ass": PLAN, "none.scen": NO_VALID_PLAN}.items():
        Path(name).write_text(text)

    def output_of(line):
        app(shlex.split(line), prog_name="aosconf", standalone_mode=False)
        output = capsys.readouterr().out
        return json.loads(output) if "--json" in line else output

    return output_of


@pytest.mark.compiled
@pytest.mark.parametrize(("target", "preset"), PRESETS)
def test_each_preset_reports_the_truth_about_its_plan(tmp_path, target, preset):
    text = random_scenario(1, cells=9)
    run = aosconf.run(target, scen(tmp_path, text).name, preset=preset, evaluations=150)
    cost, broken = Plain(text).judge(run.solution)
    assert (run.best, run.broken, run.valid) == (pytest.approx(cost), broken, not broken)


@pytest.mark.compiled
def test_the_optimum_of_tiny_is_that_of_brute_force(data):
    plain = Plain((data / "cost259/Tiny.scen").read_text())
    run = aosconf.run("memetic", data / "cost259/Tiny.scen", evaluations=100)
    assert plain.judge(run.solution) == (pytest.approx(plain.optimum(below=run.best + 0.005)), 0)
    assert run.best == 0.02


@pytest.mark.compiled
@pytest.mark.parametrize("seed", range(3))
def test_the_repair_finds_a_valid_plan_where_hill_climbing_alone_does_not(tmp_path, seed):
    name = scen(tmp_path, text := tight_scenario(seed)).name
    assert Plain(text).judge(aosconf.run("memetic", name, evaluations=60).solution)[1] == 0
    for repair in ("breakout", "none"):
        config = {"local_search": "pair", "repair": repair}
        run = aosconf.run("memetic", name, config=config, evaluations=60)
        assert run.valid == (repair == "breakout")


def test_controllers_choose_the_repair_and_the_local_search(tmp_path):
    config = {"repair.control": "random", "local_search.control": "random", "population_size": 4}
    config |= {"local_search.options": "melt,pair", "melt.sweeps": 2}
    run = aosconf.run("memetic", scen(tmp_path).name, config=config, evaluations=40, trace=True)
    used = {name for name, shares in run.trace.items() if "=" in name and any(shares)}
    assert used == {"repair=breakout", "repair=none", "local_search=melt", "local_search=pair"}
    assert Plain(SCENARIO).judge(run.solution) == (pytest.approx(run.best), 0)


@pytest.mark.parametrize("preset", [None, "rmddc", "fuzzy-a-hh-eli-1500"])
def test_a_single_transceiver_gets_its_only_channel(tmp_path, preset):
    text = SCENARIO[: SCENARIO.index("CELLS")] + "CELLS { 1 { A; 1; 1; } } CELL_RELATIONS { }"
    name, few = scen(tmp_path, text.replace("(1, 9)", "(4, 5)")).name, {"population_size": 2}
    run = aosconf.run("memetic", name, preset=preset, config=few, evaluations=8)
    assert (run.solution, run.best, run.valid) == ([4], 0, True)


def test_a_repair_moves_only_what_is_in_conflict_and_to_the_least_interference(tmp_path):
    problem = scen(tmp_path)
    search = breakout(problem, seeded(1))
    # Cell 12 has both on 9. Its BCCH may go to 3, which is beside cell 3, or to 4, which is on it.
    assert problem.decode(finish(search, np.array([1, 7, 4, 9, 9]) - 1)) == [1, 7, 4, 3, 9]


def test_broken_constraints_do_not_raise_the_temperature(tmp_path):
    problem = scen(tmp_path)
    scale = new_scale(problem.hard)
    measure(scale, problem.network, np.array([1, 2, 2, 3, 8]) - 1)
    assert scale.cost > 3 * problem.hard
    assert 0 < scale.temperature * problem.unit < 0.03125


def test_the_course_of_a_run_shows_valid_plans_only(tmp_path):
    run = aosconf.run("ga", scen(tmp_path).name, evaluations=200, trace=True)
    assert run.valid
    assert run.history[0][0] > 1
    assert run.trace["best"][0] is None
    assert run.history[-1][1] == run.trace["best"][-1] == pytest.approx(run.best)


def test_evaluate_prints_the_cost_of_a_valid_plan_and_the_faults_of_another(call):
    assert call("evaluate a.scen a.ass") == f"{COST}\n"
    Path("b.ass").write_text(PLAN.replace("( 4, +)", "(8, +)"))
    assert call("evaluate a.scen b.ass").splitlines() == [
        "cost   0.3125",
        "valid  no: it breaks 2 hard constraints",
        "  BCCH of cell 3 on 8: the channel is blocked in this cell.",
        "  TCH 1 of cell 7 on 7 and BCCH of cell 3 on 8: the co-site separation is 2.",
    ]


@pytest.mark.parametrize(("file", "start"), [("new.ass", "FORMAT {"), ("new.txt", "")])
def test_a_run_writes_a_plan_that_evaluate_confirms(call, file, start):
    for seed in (1, 2):  # the second replaces the first
        run = call(f"run memetic a.scen --evaluations 9 --seed {seed} --solution {file} --json")
    assert run["best"] == Plain(SCENARIO).optimum(below=np.inf)
    assert Path(file).read_text().startswith(start or f"{run['solution'][0]}\n")
    expected = {"cost": run["best"], "valid": True, "broken": 0, "violations": []}
    assert call(f"evaluate a.scen {file} --json") == expected


def test_a_run_leaves_a_plan_of_the_user_alone(call):
    with pytest.raises(aosconf.InputError, match="would be overwritten"):
        call("run memetic a.scen --solution a.ass")


def test_a_run_without_a_valid_plan_says_so_everywhere(call, caplog):
    command = "run memetic none.scen --evaluations 2"
    run = call(f"{command} --json --solution new.ass")
    cost, broken = Plain(NO_VALID_PLAN).judge(run["solution"])
    assert (run["best"], run["valid"], run["history"]) == (cost, False, [])
    assert run["broken"] == len(run["violations"]) == broken
    assert f"no valid solution was found. The best one breaks {broken} hard" in caplog.text
    assert "NOT VALID" in Path("new.ass").read_text()
    assert f"valid        no: it breaks {broken} hard constraints\n" in call(command)


@pytest.mark.parametrize("objective", ["gap", "best"])
def test_in_a_campaign_an_invalid_plan_costs_more_than_any_valid_one(tmp_path, objective):
    scenario = {
        "target": "ga",
        "objective": objective,
        **dict.fromkeys(("train", "test"), scen(tmp_path).name),
        "allow_overlap": True,
        "test_runs": 30,
        "budget": {"evaluations": 12},
        "arms": {"plain": {}},
    }
    campaign = tune_here(scenario, tmp_path / "out")
    runs = campaign.test_runs
    valid, invalid = runs[runs["broken"] == 0], runs[runs["broken"] > 0]
    assert valid["cost"].max() < invalid["cost"].min()
    assert invalid["best"].isna().all()
    assert set(best_known(runs)) == {valid["best"].min()}
    assert f"{len(invalid)} of 30 test runs" in " ".join(study([campaign]).cautions)


def test_a_generated_scenario_has_its_size_and_its_plateaus_can_be_measured(call):
    call("generate scen new.scen --size 6 --neighbours 3 --channels 9 --seed 2")
    assert Path("new.scen").read_text() == cost259_scenario(6, 3, 9, 2)
    assert len(Plain(Path("new.scen").read_text()).transceivers) == 6
    assert 0 < call("neutrality new.scen --plans 2 --walks 1 --json")["degree"] < 100
