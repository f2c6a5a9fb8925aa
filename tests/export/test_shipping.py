"""From a campaign to `control`, `export python` and `export c`."""

import copy
import json
import pickle
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import aosconf
from aosconf import InputError
from aosconf.cli import app
from aosconf.export.shipment import Shipment
from aosconf.space.targets import get_target

EXAMPLE = Path(__file__).parents[2] / "targets/c"
ALGORITHM = '''
import aosconf

@aosconf.algorithm(
    flips=aosconf.Choice([1, 2, 4]),
    move=aosconf.Choice({'a "b"\\n"""': min, "max": max}),
    step=aosconf.Real(0.01, 1, log=True),
    size=aosconf.Choice([10, 20], default=20, static=True),
    maximize=True,
)
def search(run):
    steps = []
    while not run.done:
        values = run.propose()
        steps.append(values["step"])
        run.observe(0.0, values["flips"] * values["step"] - run.evaluations % 3 / 4)
    return steps
'''
ARMS = """
target = "mine.py:search"
budget = { evaluations = 50 }
test_runs = 2
[arms.online]
config = { "flips.control" = "ap", "move.control" = "random", "step.control" = "shade" }
[arms.fixed]
config = { flips = 1, step = 0.01 }
"""
LOOP = """
proposals = []
for step in range(50):
    proposals.append(values := control.propose(progress=step / 50))
    control.observe(0.0, values["flips"] * values["step"] - step % 3 / 4)
"""


def looped(control):
    exec(LOOP, names := {"control": control})
    return names["proposals"]


def command(*words):
    app(list(map(str, words)), standalone_mode=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    home = tmp_path_factory.mktemp("shipping")
    (home / "mine.py").write_text(ALGORITHM)
    (home / "s.toml").write_text(ARMS)
    aosconf.tune(home / "s.toml", out=home / "out", workers=1)
    return home / "out"


def test_control_proposes_what_a_run_of_the_recommendation_did(folder):
    config = json.loads((folder / "best/recommended.json").read_text())
    run = aosconf.run(f"{folder.parent}/mine.py:search", config=config, evaluations=50, seed=5)
    proposals = looped(control := aosconf.load(folder).control(seed=5))
    assert [values["step"] for values in proposals] == pytest.approx(run.solution)
    assert {values["move"] for values in proposals} == {'a "b"\n"""', "max"}
    assert control.config["size"] == 20


def test_any_arm_can_be_shipped(folder):
    values = aosconf.load(folder).control(arm="fixed").propose(size=2)
    assert (values["flips"], values["step"]) == ([1, 1], [0.01, 0.01])


def test_the_exported_module_needs_only_the_standard_library(folder, tmp_path):
    command("export", "python", folder, "--out", tmp_path / "shipped.py")
    script = f"import shipped\ncontrol = shipped.Control(seed=5){LOOP}print(ascii(proposals))"
    bare = [sys.executable, "-ES", "-c", script]
    printed = subprocess.check_output(bare, cwd=tmp_path, text=True)
    assert printed.strip() == ascii(looped(aosconf.load(folder).control(seed=5)))
    assert "def bellman" not in (tmp_path / "shipped.py").read_text(encoding="utf-8")


def test_a_copy_of_a_control_goes_on_as_it_would(folder):
    looped(control := aosconf.load(folder).control())
    copies = [pickle.loads(pickle.dumps(control)), copy.copy(control), control]
    first, second, third = map(looped, copies)
    assert first == second == third


def test_a_campaign_without_a_record_of_its_knobs_reads_the_declaration(folder, monkeypatch):
    campaign = aosconf.load(folder)
    earlier = replace(campaign, declaration=None)
    with pytest.raises(InputError, match="its file was looked for here"):
        earlier.control()
    monkeypatch.chdir(folder.parent)
    assert looped(earlier.control(1)) == looped(campaign.control(1))


def with_config(campaign, config, **changes):
    return replace(campaign, arms=campaign.arms.assign(config=[config] * 2), **changes)


def built_in(campaign, config):
    return with_config(campaign, config, declaration=None, target="de", family="bbob")


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda c: c.control(arm="onlien"), "Did you mean 'online'"),
        (lambda c: c.control(seed=-1), "the seed must be"),
        (lambda c: c.control().propose(50), "progress must be from 0 to 1"),
        (lambda c: c.control().observe(1, 2), "call propose"),
        (lambda c: with_config(c, None).control(), "no configuration yet"),
        (lambda c: with_config(c, {"step.control": "mine"}).control(), "= mine is a plugin"),
        (lambda c: with_config(c, {"move.reward": "ours"}).control(), "= ours is a plugin"),
        (lambda c: built_in(c, {"NP.control": "reduction"}).control(), "needs the problem's dim"),
        (lambda c: replace(c, declaration=None, target="./solver").control(), "no record of any"),
    ],
)
def test_what_cannot_be_shipped_is_named(folder, use, message):
    with pytest.raises(InputError, match=message):
        use(aosconf.load(folder))


def test_fuzzy_is_refused_only_where_a_hyper_heuristic_gives_it_a_context():
    target = get_target("memetic", "fap")
    fuzzy = {f"{knob.name}.control": "fuzzy" for knob in target.knobs if not knob.choices}
    assert Shipment.of(target, fuzzy).config.items() >= fuzzy.items()
    with pytest.raises(InputError, match="hyper_heuristic gives mutation_steps"):
        Shipment.of(target, fuzzy | {"mutation_steps.control": "hyper_heuristic"})


def test_a_population_size_follows_the_dimension_that_is_given(folder):
    campaign = built_in(aosconf.load(folder), {"NP.control": "reduction"})
    assert campaign.control(dimension=10).propose()["NP"] == 180


@pytest.mark.slow
def test_one_c_binary_serves_a_campaign_and_then_repeats_its_runs_alone(compile_c, tmp_path):
    assert (EXAMPLE / "anneal.c").read_text().count("/* aosconf */") <= 10
    command("export", "c", "--out", tmp_path)
    program = shutil.copy(compile_c(EXAMPLE / "anneal.c", tmp_path, ["-O2"]), tmp_path / "anneal")
    arms = '[arms.a]\nconfig = { "move.control" = "aos", "heat.control" = "schedule" }'
    scenario = (EXAMPLE / "scenario.toml").read_text()
    (tmp_path / "s.toml").write_text(f"test_runs = 1\n{scenario}{arms}")
    runs = aosconf.tune(tmp_path / "s.toml", out=tmp_path / "out", workers=1).test_runs
    command("export", "c", tmp_path / "out", "--out", tmp_path / "shipped")
    calls = [[program, "1", "1", str(run.seed), run.instance] for run in runs.itertuples()]
    alone = [subprocess.check_output(call, cwd=tmp_path / "shipped", env={}) for call in calls]
    assert list(map(float, alone)) == list(runs["cost"])
    assert runs["trace"][0]["heat"][-1] < 0.002 < 0.9 < runs["trace"][0]["heat"][0]
