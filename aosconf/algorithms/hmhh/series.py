"""Series of restarts that run side by side, and how the budget is divided among them.

The main series is that of `epochs`, whose populations grow. Beside it there may be small restarts
(Hansen 2009), and descents from random points. The next turn goes to the series that has spent
least for its share. Under allocation by progress, the series that last lowered the best cost has
a larger share (Loshchilov et al. 2012).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from aosconf.algorithms.de.population import scatter
from aosconf.algorithms.hmhh.epochs import NP, Epoch, epochs, lineup_of
from aosconf.algorithms.hmhh.evolution import Evolution
from aosconf.algorithms.hmhh.opening import has_opening
from aosconf.algorithms.hmhh.solo.quasi_newton import QUASI_NEWTON, QuasiNewton
from aosconf.algorithms.hmhh.stage import Shared, Stage
from aosconf.algorithms.meter import Meter
from aosconf.core.parameters import Choice, Real, branch
from aosconf.core.rng import uniform

_SAME_COST = 1e-9  # relative; a series that only refines another's minimum does not take the lead


def _share(name: str, default: float) -> Real:
    doc = "Their evaluations, over those of the main series."
    return Real(f"{name}.share", default, doc, valid=(1e-6, 1e6), tune=(0.02, 2), log=True)


SMALL = Choice(
    "restart.small",
    "off",
    "Whether epochs with small populations and short steps run beside the growing ones.",
    choices=("off", "bipop"),
).only_if("restart", "stalled")
_OF_SMALL = SMALL_SHARE, SMALL_GROWTH, SMALL_SIGMA = (
    _share(SMALL.name, 0.3),
    Real(
        "restart.small.growth",
        4.0,
        "A small population is NP times this to the power u², for a uniform u in [0, 1].",
        valid=(1, 1000),
        tune=(1, 16),
        log=True,
    ),
    Real(
        "restart.small.sigma",
        0.01,
        "Its first step size is `cma.sigma` times this to a uniform power in [0, 1].",
        valid=(1e-6, 1),
        tune=(0.003, 1),
        log=True,
    ),
)
DESCENTS = Choice(
    "restart.descents",
    "off",
    "Whether descents by BFGS from random points run beside the epochs.",
    choices=("off", "random"),
    condition=((("restart", ("stalled",)), (QUASI_NEWTON.name, ("bfgs",))),),
)
_OF_DESCENTS = DESCENTS_SHARE, DESCENTS_FUTILITY = (
    _share(DESCENTS.name, 0.3),
    Real(
        "restart.descents.futility",
        1e-3,
        "A descent ends when a step gains less than this share of its distance from the best cost.",
        valid=(0, 1),
        tune=(1e-5, 0.1),
        log=True,
    ),
)
ALLOCATION = Choice(
    "restart.allocation",
    "fixed",
    "Whether the series keep their shares, or the one that last lowered the best cost gets more.",
    choices=("fixed", "progress"),
    condition=(((SMALL.name, ("bipop",)),), ((DESCENTS.name, ("random",)),)),
)
FAVOUR = Real(
    "restart.allocation.favour",
    2.0,
    "The factor on the share of that series.",
    valid=(1, 1e6),
    tune=(1, 16),
    log=True,
)
PARAMETERS = (
    *branch(SMALL, {"bipop": _OF_SMALL}),
    *branch(DESCENTS, {"random": _OF_DESCENTS}),
    *branch(ALLOCATION, {"progress": (FAVOUR,)}),
)


@dataclass
class Series:
    stages: Iterator[Stage]
    share: float
    spent: int = 0


def restarts(shared: Shared) -> Iterator[Stage]:
    """The stages after the opening. Take each when the one before is over."""
    config, series = shared.config, [Series(_main(shared), 1.0)]
    if DESCENTS_SHARE.name in config:
        series.append(Series(_descents(shared), config[DESCENTS_SHARE.name]))
    if SMALL_SHARE.name in config:
        series.append(Series(_small(shared), config[SMALL_SHARE.name]))
    return side_by_side(series, config.get(FAVOUR.name, 1.0), shared.tracker.meter)


def side_by_side(series: list[Series], favour: float, meter: Meter) -> Iterator[Stage]:
    leader = None
    while True:
        loads = [s.spent / (s.share * (favour if s is leader else 1)) for s in series]
        chosen, spent, best = series[loads.index(min(loads))], meter.evaluations, meter.best
        yield next(chosen.stages)
        chosen.spent += meter.evaluations - spent
        if not math.isclose(meter.best, best, rel_tol=_SAME_COST):
            leader = chosen


def _main(shared: Shared) -> Iterator[Stage]:
    inherits = has_opening(shared.config)
    for epoch in epochs(shared.config, shared.tracker.meter, shared.problem.dimension):
        yield Evolution(shared, replace(epoch, inherits=inherits))
        inherits = False


def _small(shared: Shared) -> Iterator[Stage]:
    config = shared.config
    while True:
        growth = config[SMALL_GROWTH.name] ** uniform(shared.rng) ** 2
        sigma = config[SMALL_SIGMA.name] ** uniform(shared.rng)
        yield Evolution(shared, Epoch(lineup_of(config), NP, growth, sigma=sigma))


def _descents(shared: Shared) -> Iterator[Stage]:
    problem, descent = shared.problem, QuasiNewton(shared)
    start = np.zeros((1, problem.dimension))
    while True:
        scatter(start, problem.lower, problem.upper, shared.rng)
        descent.begin(start[0], shared.config[DESCENTS_FUTILITY.name])
        yield descent
