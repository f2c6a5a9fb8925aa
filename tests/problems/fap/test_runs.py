import csv
import itertools
from pathlib import Path

import numpy as np
import pytest

import aosconf
from aosconf.campaign.scenario import read_scenario
from aosconf.problems.fap.generate import fixed_spectrum
from aosconf.space.presets import grid_arms, presets_of
from aosconf.space.targets import get_target
from tests.problems.fap.support import random_ctr, random_gsm

ROOT = Path(__file__).parents[3]
TARGET = get_target("memetic", "fap")


def rows(path):
    with path.open(newline="") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


@pytest.mark.compiled
@pytest.mark.parametrize("preset", presets_of(TARGET))
def test_each_preset_reports_the_true_cost_of_its_plan(tmp_path, preset):
    case = random_gsm(tmp_path, 1)
    run = aosconf.run("memetic", case.problem.name, preset=preset, evaluations=200)
    assert run.best == pytest.approx(case.cost([channel - 134 for channel in run.solution]))


@pytest.mark.parametrize("target", ["ga", "memetic"])
def test_a_run_stops_at_the_best_known_cost(tmp_path, target):
    case = random_ctr(tmp_path, 1, channels=3, size=7)
    optimum = min(map(case.cost, itertools.product(range(3), repeat=7)))
    (tmp_path / "published.csv").write_text(f"file,channels,best_known\ncase.ctr,3,{optimum}\n")
    run = aosconf.run(target, case.problem.name, evaluations=10**5)
    assert (run.best, run.error) == (optimum, 0)
    assert run.evaluations < 10**5


def test_the_grid_and_the_hybrids_differ_only_in_what_sets_the_mutation():
    grid = list(map(TARGET.schema.resolve, grid_arms(TARGET, "fixed").values()))
    settings = {(arm["mutation_rate"], arm["mutation_steps"]) for arm in grid}
    assert settings == set(itertools.product((0, 0.2, 0.4, 0.6, 0.8, 1), range(1, 16)))
    presets = [preset for name, preset in presets_of(TARGET).items() if "fuzzy" in name]
    hybrids = [TARGET.schema.resolve(preset.values) for preset in presets]
    assert len({str(hybrid) for hybrid in hybrids}) == 8
    rest = [{k: v for k, v in arm.items() if "mutation_" not in k} for arm in grid + hybrids]
    assert all(values == rest[0] for values in rest)


@pytest.mark.compiled
def test_entropy_falls_gradually_under_rmddc_and_early_under_gen_elit(tmp_path):
    (tmp_path / "a.ctr").write_text(fixed_spectrum(150, 8, "weighted", 1))

    def entropy(preset):
        instance = tmp_path / "a.ctr@4"
        small = {"config": {"population_size": 12}, "evaluations": 8000}
        trace = aosconf.run("memetic", instance, preset=preset, trace=True, **small).trace
        columns = np.array([trace["progress"], trace["entropy"]], float)
        return np.interp([0.25, 0.5, 0.75, 1], *columns[:, ~np.isnan(columns[1])])

    rmddc, gen_elit = entropy("rmddc"), entropy("gen-elit")
    assert np.all(np.diff(rmddc) < 0)
    assert rmddc[3] < rmddc[0] / 2 < rmddc[2]
    assert gen_elit[0] < rmddc[2] / 2


@pytest.mark.compiled
def test_every_published_plan_has_its_stated_cost(data):
    published, runs = rows(data / "fap08/published.csv"), rows(ROOT / "results/fap08/plans.csv")
    assert runs.keys() == published.keys()
    for name, run in (*runs.items(), *rows(ROOT / "results/fap08/ten-minutes.csv").items()):
        plan, cost = list(map(int, run["plan"].split())), 0
        assert 0 <= min(plan) <= max(plan) < int(published[name]["channels"])
        for line in (data / "fap08" / published[name]["file"]).read_text().strip().splitlines():
            a, b, _, _, s, p = [*line.split(), 1][:6]
            cost += int(p) * (abs(plan[int(a)] - plan[int(b)]) <= int(s))
        assert cost == int(run["cost"]), name


@pytest.mark.parametrize(
    ("name", "arms"),
    [
        ("fap-generated", 4),
        ("fap08", 4),
        ("fap-rmddc", 18),
        ("fap-hybrid", 98),
        ("cost259-hybrid", 10),
    ],
)
def test_the_scenarios_are_valid(request, name, arms):
    if not name.startswith("fap-"):
        request.getfixturevalue("data")
    assert len(read_scenario(ROOT / f"scenarios/{name}.toml").arms) == arms
