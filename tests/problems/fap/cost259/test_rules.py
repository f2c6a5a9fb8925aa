import re
from pathlib import Path

import numpy as np
import pytest

from aosconf.core.rng import seeded
from aosconf.problems.fap.cost259.plans import read_plan
from aosconf.problems.fap.network import plan_cost
from tests.problems.fap.cost259.plain import Plain, random_scenario
from tests.problems.fap.cost259.support import SCENARIO, scen
from tests.problems.fap.support import load


@pytest.mark.parametrize(
    ("plan", "constraint", "message"),
    [
        ([1, 7, 4, 3, 10], "spectrum", "TCH 1 of cell 12 on 10: the channel is outside the spec"),
        ([1, 7, 5, 3, 8], "globally blocked", "BCCH of cell 3 on 5: the channel is blocked in all"),
        ([1, 7, 9, 3, 8], "locally blocked", "BCCH of cell 3 on 9: the channel is blocked in this"),
        ([1, 7, 4, 4, 6], "co-cell", "BCCH of cell 12 on 4 and TCH 1 of cell 12 on 6: the co-cell"),
        ([1, 7, 6, 3, 8], "co-site", "TCH 1 of cell 7 on 7 and BCCH of cell 3 on 6: the co-site s"),
        # From a TCH to a BCCH it is 2, and from a BCCH to a TCH only 1.
        ([1, 7, 4, 8, 2], "handover", "TCH 1 of cell 7 on 7 and BCCH of cell 12 on 8: the handov"),
    ],
)
def test_each_broken_constraint_is_named(tmp_path, plan, constraint, message):
    [violation] = scen(tmp_path).validity(plan).violations
    assert violation["constraint"] == constraint
    assert violation["message"].startswith(message)


def test_a_stated_separation_replaces_that_of_the_site(tmp_path):
    problem = scen(tmp_path, SCENARIO.replace("3 12 {", "3 7 { S 1; } 3 12 {"))
    assert problem.validity([1, 7, 6, 3, 8]).broken == 0
    [violation] = problem.validity([1, 7, 7, 3, 8]).violations
    assert (violation["constraint"], violation["separation"]) == ("stated", 1)
    assert (violation["cells"], violation["channels"]) == (["7", "3"], [7, 7])


@pytest.mark.parametrize("seed", range(12))
def test_the_check_and_the_network_agree_with_the_plain_rules(tmp_path, seed):
    plain, problem = Plain(text := random_scenario(seed)), scen(tmp_path, text)
    rng, randomise = np.random.default_rng(seed), problem.randomiser(seeded(seed))
    genes = np.empty(problem.dimension, np.int64)
    for _ in range(20):
        randomise(genes)
        for plan in (rng.integers(8, 32, genes.size).tolist(), problem.decode(genes)):
            cost, broken = plain.judge(plan)
            assert problem.cost(plan) == pytest.approx(cost)
            assert problem.validity(plan).broken == broken
        searched = problem.unit * plan_cost(problem.network, genes)
        assert searched == pytest.approx(cost + broken * problem.ceiling, abs=1e-9)
        assert broken or cost < problem.ceiling


def test_a_bcch_is_a_twin_of_its_tchs_unless_handovers_tell_them_apart(tmp_path):
    def groups(handover):
        return scen(tmp_path, SCENARIO.replace("2 1 2 1", handover)).network.group.tolist()

    assert groups("2 2 2 2") == [0, 0, 1, 2, 2]
    assert groups("2 1 2 1") == [0, 0, 1, 2, 3]
    assert groups("2 2 1 1") == [0, 1, 2, 3, 3]


def test_a_wide_gap_in_the_spectrum_is_narrowed_to_the_widest_separation(tmp_path):
    problem = scen(tmp_path, SCENARIO.replace("CHANNELS 5", "CHANNELS 1 3 4 5 6 7"))
    assert problem.channels.tolist() == [2, 3, 4, 8, 9]


PUBLISHED = {
    "siemens1": {"MaOrRi02": (2.2001, 0), "siemens_2": (2.3010, 0)},
    "siemens3": {"Glamorgan": (5.1858, 0), "siemens_2": (5.2589, 0), "MaOrRi02": (5.1319, 110)},
}


@pytest.mark.compiled
@pytest.mark.parametrize("name", PUBLISHED)
def test_the_published_plans_have_their_costs_and_one_is_invalid(data, name):
    path = data / f"cost259/{name}.scen"
    plain, problem = Plain(path.read_text()), load(path)
    for author, (cost, broken) in PUBLISHED[name].items():
        file = data / f"cost259/plans/{name}-{author}.ass"
        plan = read_plan(problem.scenario, file)
        assert plan == list(map(int, re.findall(r"\(\s*(\d+),", file.read_text())))
        assert plain.judge(plan) == (pytest.approx(cost, abs=5e-5), broken)
        assert problem.cost(plan) == pytest.approx(cost, abs=5e-5)
        found = [violation["constraint"] for violation in problem.validity(plan).violations]
        assert found == ["locally blocked"] * broken


@pytest.mark.compiled
@pytest.mark.parametrize(
    "run",
    [
        "Tiny",
        "Swisscom",
        "K",
        "siemens1",
        "siemens3",
        "two-threads/Swisscom",
        "two-threads/K",
        "two-threads/siemens1",
        "two-threads/siemens3",
    ],
)
def test_our_own_plans_are_valid_and_have_the_costs_in_the_docs(data, run):
    root, name = Path(__file__).parents[4], Path(run).name
    text = (root / f"results/cost259/{run}-seed1.ass").read_text()
    plan = list(map(int, re.findall(r"\((\d+),", text)))
    cost, broken = Plain((data / f"cost259/{name}.scen").read_text()).judge(plan)
    assert broken == 0
    assert re.search(
        rf"\n\| {name} \|.*\| {cost:.4f} \|", (root / "results/cost259/README.md").read_text()
    )
