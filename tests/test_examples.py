"""The algorithms in targets/, against their libraries and against theory."""

import runpy
import tomllib
from pathlib import Path

import numpy as np
import pytest

import aosconf
from aosconf.core.usercode import import_code

ROOT = Path(__file__).parents[1]
TARGETS = ROOT / "targets"


def test_the_formula_for_leading_ones_gives_the_published_runtimes():
    expected = runpy.run_path(str(ROOT / "benchmarks/leading_ones.py"))["expected_evaluations"]
    optimal = np.minimum(1 / np.arange(1, 101), 0.5)
    assert [round(expected(rate)) for rate in (0.01, 0.0158, optimal)] == [8573, 7721, 6796]


@pytest.mark.compiled
def test_the_one_plus_one_ea_takes_as_long_as_theory_says():
    search = f"{TARGETS}/leading_ones/one_plus_one.py:search"
    runs = [aosconf.run(search, evaluations=10**5, seed=seed) for seed in range(25)]
    assert {run.best for run in runs} == {100}
    assert np.mean([run.evaluations for run in runs]) == pytest.approx(8573, abs=3 * 1500 / 5)


def test_with_static_knobs_the_ga_is_pymoos_own():
    pytest.importorskip("pymoo")
    from pymoo.optimize import minimize

    ga = import_code(TARGETS / "pymoo/ga.py")
    own = ga.GA(
        ga.POPULATION,
        crossover=ga.SBX(n_offsprings=1),
        mutation=ga.PM(eta=5, prob_var=0.5),
        eliminate_duplicates=False,
    )
    theirs = minimize(ga.get_problem("rastrigin", n_var=3), own, ("n_eval", 200), seed=4)
    config = {"eta": 5, "rate": 0.5}
    ours = aosconf.run(ga.search, "rastrigin-3", config=config, evaluations=200, seed=4)
    assert ours.best == theirs.F[0]


def test_alns_reports_the_length_of_the_tour_that_it_returns():
    pytest.importorskip("alns")
    result = aosconf.run(f"{TARGETS}/alns/search.py:search", "20-1", preset="ap", evaluations=40)
    points = np.random.default_rng([20, 1]).random((20, 2))[result.solution]
    assert sorted(result.solution) == list(range(20))
    assert result.best == pytest.approx(np.hypot(*(points - np.roll(points, 1, axis=0)).T).sum())


def test_the_wheel_learns_what_it_would_inside_alns():
    alns = pytest.importorskip("alns")
    import_code(TARGETS / "alns/search.py")
    import tsp

    rng = np.random.default_rng(1)
    knob = aosconf.plugin.Knob("destroy", len(tsp.DESTROY), rng)
    ours = import_code(TARGETS / "alns/wheel.py").Wheel(knob, 0.8, 3, 1, 0.5)

    class Watched(alns.select.RouletteWheel):
        def __call__(self, rng, best, current):
            self.before = current.objective()
            return super().__call__(rng, best, current)

        def update(self, candidate, destroy, repair, outcome):
            super().update(candidate, destroy, repair, outcome)
            ours.observe([destroy], [self.before], [candidate.objective()])

    search, theirs = alns.ALNS(rng), Watched([3, 2, 1, 0.5], 0.8, len(tsp.DESTROY), 1)
    for operator in tsp.DESTROY:
        search.add_destroy_operator(operator)
    search.add_repair_operator(tsp.greedy)
    start = tsp.random_tour("20-1", rng)
    search.iterate(start, theirs, alns.accept.HillClimbing(), alns.stop.MaxIterations(60))
    assert ours.wheel.destroy_weights.tolist() == theirs.destroy_weights.tolist()


@pytest.mark.slow
@pytest.mark.parametrize("library", ["pymoo", "alns"])
def test_an_example_runs_as_a_campaign(library, tmp_path, monkeypatch):
    pytest.importorskip(library)
    monkeypatch.setattr("aosconf.campaign.results.exports.write_report", lambda *arguments: None)
    monkeypatch.chdir(TARGETS / library)
    scenario = tomllib.loads(Path("scenario.toml").read_text(encoding="utf-8"))
    scenario |= {"budget": {"evaluations": 40}, "test": scenario["test"][:2], "knobs": False}
    runs = aosconf.tune(
        scenario, out=tmp_path, workers=1, trials=8, repeats=1, test_runs=1
    ).test_runs
    assert set(runs["status"]) == {"ok"} and set(runs["evaluations"]) == {40}
    assert set(runs["arm"]) >= {"static", "online", "random"}


@pytest.mark.parametrize(("name", "preset"), [("nsga2", "borg"), ("moead", "frrmab")])
def test_the_examples_with_several_objectives_report_all_that_pymoo_evaluates(
    name, preset, monkeypatch
):
    pytest.importorskip("pymoo")
    from pymoo.indicators.hv import HV

    example, evaluated = import_code(TARGETS / f"pymoo/{name}.py"), []
    problem = example.problem_of("wfg4-2")
    problem.callback = lambda points, out: evaluated.extend(out["F"])
    monkeypatch.setattr(example, "problem_of", lambda instance: problem)
    config = {"operator.credit": "survival"}
    result = aosconf.run(example.search, "wfg4-2", preset=preset, config=config, evaluations=150)
    assert len(evaluated) == 150
    assert -result.best == pytest.approx(HV(ref_point=np.array([3, 5]))(np.array(evaluated)))


def test_the_lean_nsga2_lets_the_same_solutions_survive_as_pymoos():
    pytest.importorskip("pymoo")
    from pymoo.core.population import Population
    from pymoo.core.problem import Problem
    from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

    costs = np.random.default_rng(2).random((100, 3))
    theirs = RankAndCrowding().do(Problem(n_obj=3), Population.new(F=costs), n_survive=50).get("F")
    ours = costs[import_code(TARGETS / "pymoo/lean.py").best_first(costs)[:50]]
    assert sorted(ours.tolist()) == sorted(theirs.tolist())
