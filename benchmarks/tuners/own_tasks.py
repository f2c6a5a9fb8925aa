"""Tasks in aosconf's own spaces."""

from dataclasses import replace
from pathlib import Path

from aosconf.campaign.runners.trial import Trial
from aosconf.campaign.scenario import read_scenario
from aosconf.core.parameters import Config
from aosconf.problems.problem import Instance
from aosconf.space.configspace import space_of
from aosconf.space.narrowing import Dimension, narrow
from aosconf.space.targets import file_stem
from tuners.task import Task

_QAP = Path(__file__).parents[2] / "scenarios" / "instances" / "qap"
# The stored results are for HMHH's space without these parameters, which keep their defaults.
_LEFT_OUT_OF_HMHH = ("coordinate_search", "quasi_newton", "restart.small", "restart.least_share")
_LEFT_OUT_CONTROLLERS = ("mixture", "policy")  # likewise, of DE's


def de() -> Task:
    """DE with its controllers: a large conditional space, and 48 unlike instances."""
    return _task("de", "online", ["bbob_f1-24_i1,7_d3"], ["bbob_f1-24_i2-6_d3"], 1500)


def hmhh() -> Task:
    """The meta-hyper-heuristic with fixed knobs, on 10 unlike instances."""
    train, test = ["bbob_f1,6,8,10,12-15,17,21_i1_d3"], ["bbob_f1,6,8,10,12-15,17,21_i2-6_d3"]
    return _task("hmhh", "static", train, test, 800, _LEFT_OUT_OF_HMHH)


def ga() -> Task:
    """The genetic algorithm with fixed knobs, on two QAP instances."""
    train = [str(path) for path in sorted(_QAP.glob("train-*.dat"))[:2]]
    return _task(
        "ga", "static", train, [str(path) for path in sorted(_QAP.glob("test-*.dat"))], 800
    )


def _task(
    target: str,
    kind: str,
    train: list[str],
    test: list[str],
    evaluations: int,
    left_out: tuple[str, ...] = (),
) -> Task:
    scenario = read_scenario(
        {
            "target": target,
            "train": train,
            "test": test,
            "budget": {"evaluations": evaluations},
            "arms": {"tuned": {"space": kind}},
        }
    )

    def cost(config: Config, instance: Instance, seed: int) -> float:
        return scenario.runner.run(Trial(config, instance, seed)).cost

    algorithm = scenario.algorithm
    defaults = {name: algorithm.schema[name].default for name in left_out}
    dimensions, forbidden = narrow(algorithm, kind, defaults)
    tuned = {name: dimension for name, dimension in dimensions.items() if name not in left_out}
    space = space_of(f"{file_stem(algorithm)}-{kind}", _as_stored(tuned), forbidden)
    return Task(space, cost, scenario.train, scenario.test, is_bounded=scenario.has_bounded_cost)


def _as_stored(dimensions: dict[str, Dimension]) -> dict[str, Dimension]:
    """Without the controllers that are left out, and the parameters that only they have."""

    def kept(values: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(value for value in values if value not in _LEFT_OUT_CONTROLLERS)

    found: dict[str, Dimension] = {}
    for name, dimension in dimensions.items():
        clauses = (tuple((n, kept(values)) for n, values in c) for c in dimension.condition)
        if condition := tuple(c for c in clauses if all(n in found and v for n, v in c)):
            found[name] = replace(dimension, values=kept(dimension.values), condition=condition)
    return found
