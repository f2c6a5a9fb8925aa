"""The kernels, the C and the exported Python make the same proposals from the same feedback."""

import math
import runpy
import subprocess
from pathlib import Path

import numpy as np
import pytest

from aosconf.control.aos.controller import FAMILIES
from aosconf.control.catalogue import CONTROLLERS
from aosconf.control.ranges.feedback import FEEDBACKS
from aosconf.control.steering import Steering
from aosconf.core.jit import COMPILED
from aosconf.export import COMPLETE_HEADER, HEADER
from aosconf.export.header import configuration, header_for
from aosconf.export.module import module_for
from aosconf.export.samples import sample_shipments
from aosconf.export.shipment import Shipment
from aosconf.space.configspace import build_space, values_of
from aosconf.space.targets import get_target

ROOT = Path(__file__).parents[2]
SEED = 2**40 + 7
SHORT = {"period": 5, "tenure": 5, "batch": 4, "window": 7, "fix_appl": 4}


def feedback():
    """Steps of several sizes, whose costs are plain, then tied, then extreme, and plain again."""
    random = np.random.default_rng(1)
    extremes = [math.nan, math.inf, -math.inf, 1.7e308, -1.7e308, 1e-320, 0, 1, 2]
    kinds = [
        lambda shape: random.normal(size=shape),
        lambda shape: random.integers(2, size=shape).astype(float),
        lambda shape: np.ones(shape),
        lambda shape: random.choice(extremes, shape),
        lambda shape: np.full(shape, math.nan),
        lambda shape: random.normal(size=shape),
    ]
    return [costs((2, size)) for costs in kinds for size in (1, 1, 1, 2, 16, 1, 3, 9)]


FEEDBACK = feedback()
SIZES = [step.shape[1] for step in FEEDBACK]
PROGRESS = np.cumsum([0, *SIZES[:-1]]) * (1 / sum(SIZES))


def shortened(shipment):
    values = {k: SHORT.get(k.partition(".")[2], v) for k, v in shipment.config.items()}
    return Shipment.of(shipment.target, values, shipment.dimension)


def state_and_effort(shipment, size):
    """As replay.c makes them."""
    return dict.fromkeys(shipment.features, size), np.arange(1, size + 1) if size % 2 else None


def as_numbers(shipment, proposals):
    """Each knob's values in turn, with a choice as its position."""
    return [
        shipment.options(name).index(value) if shipment.choices(name) else value
        for proposal in proposals
        for name, values in proposal.items()
        for value in values[: 1 if name == "NP" else None]
    ]


def by_kernels(shipment):
    steering = Steering(shipment.knobs, shipment.config, SEED, dimension=shipment.dimension or 1)
    proposals = []
    for (parents, offspring), progress in zip(FEEDBACK, PROGRESS, strict=True):
        state, effort = state_and_effort(shipment, parents.size)
        steering.set_state(state)
        proposals.append(steering.propose(parents.size, progress))
        steering.observe(parents, offspring, effort=effort)
    return as_numbers(shipment, proposals)


def by_python(shipment):
    exec(module_for(shipment), module := {})
    control, proposals = module["Control"](SEED), []
    for (parents, offspring), progress in zip(FEEDBACK, PROGRESS, strict=True):
        state, effort = state_and_effort(shipment, parents.size)
        proposals.append(control.propose(progress, state, size=parents.size))
        control.observe(parents, offspring, effort=effort)
    return as_numbers(shipment, proposals)


def by_c(program, shipments, folder):
    paths = [folder / f"{number}.cfg" for number in range(len(shipments))]
    for path, shipment in zip(paths, shipments, strict=True):
        path.write_text(configuration(shipment, evaluations=sum(SIZES)))
    names = [knob.name for knob in shipments[0].knobs] + list(shipments[0].features)
    numbers = [n for step in FEEDBACK for n in (step.shape[1], *step.ravel().tolist())]
    given = " ".join(map(str, [len(names), *names, *numbers]))
    done = subprocess.run([program, str(SEED), *paths], input=given, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return [list(map(float, line.split())) for line in done.stdout.splitlines()]


def assert_agreement(program, shipments, folder):
    """The exports agree to the last bit, and with the kernels up to rounding.

    Compiled kernels may fuse a multiplication with an addition, and that rounding can decide a near
    tie. So with the JIT on, one replay in forty may part from the exports; with it off, none.
    """
    parted = []
    for shipment, in_c in zip(shipments, by_c(program, shipments, folder), strict=True):
        assert by_python(shipment) == in_c, shipment.config
        if not np.allclose(by_kernels(shipment), in_c, rtol=1e-9, atol=1e-12):
            parted.append(shipment.config)
    assert len(parted) <= COMPILED * round(len(shipments) / 40), parted


@pytest.fixture(scope="module")
def samples():
    return list(map(shortened, sample_shipments()))


def test_the_samples_leave_no_component_out(samples):
    used = {(k.partition(".")[2], v) for sample in samples for k, v in sample.config.items()}
    wanted = {("control", controller.name) for controller in CONTROLLERS}
    wanted |= {(family.name, name) for family in (*FAMILIES, FEEDBACKS) for name in family.names}
    assert wanted - used == {("control", "reduction")}  # which only a built-in knob has


def test_the_shipped_header_is_that_of_todays_kernels():
    generated = runpy.run_path(str(ROOT / "tools/generate.py"))["header"]()
    assert COMPLETE_HEADER.read_text(encoding="utf-8") == generated, "run `make generated`"


def test_every_controller_and_component(samples, replay, tmp_path):
    assert_agreement(replay, samples, tmp_path)


@pytest.mark.parametrize(
    "fix",
    [{"move.control": "aos"}, {f"{knob}.control": "policy" for knob in ("move", "heat", "size")}],
)
def test_random_configurations_of_several_knobs(fix, samples, replay, tmp_path):
    space = build_space(target := samples[0].target, "online", fix)
    space.seed(1)
    configs = map(values_of, space.sample_configuration(25))
    assert_agreement(replay, [shortened(Shipment.of(target, c)) for c in configs], tmp_path)


@pytest.mark.parametrize(
    ("target", "values"),
    [
        ("de", {"NP.control": "reduction", "F.control": "earpc", "CR.control": "jade"}),
        ("de", {"NP.control": "ap", "mutation.options": "rand/1,best/1"}),
        ("hmhh", {}),
    ],
)
def test_a_built_in_algorithms_knobs_with_a_header_of_their_own(
    target, values, compile_c, tmp_path
):
    shipment = Shipment.of(get_target(target), values, dimension=10)
    (tmp_path / HEADER).write_text(header_for([shipment.steering().state]), encoding="utf-8")
    assert_agreement(
        compile_c(Path(__file__).with_name("replay.c"), tmp_path), [shipment], tmp_path
    )
