"""Restarts: which constituents take part in each epoch, and with how large a population.

An epoch is the life of one population. The first epochs use the configured lineup of constituents.
Then a rival, one constituent alone, may get an epoch on probation. If it beats the best cost so
far, all later epochs are the rival's; if not, they go back to the lineup.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from aosconf.algorithms.de import parameters as de
from aosconf.algorithms.hmhh import epoch_end
from aosconf.algorithms.hmhh.constituents import CONSTITUENTS
from aosconf.algorithms.meter import Meter
from aosconf.control.declaration import KnobSpec
from aosconf.core.parameters import Choice, Config, Integer, Real, branch

NP = replace(de.NP, static=replace(de.NP.static, default=100))
RIVAL_NP = replace(
    de.NP, static=replace(de.NP.static, name="rival_NP", default=50, doc="The rival's NP.")
)
RIVAL = Choice(
    "restart.rival",
    "none",
    "A constituent that gets one epoch alone, and all later ones if it beats the best cost.",
    choices=("none", *CONSTITUENTS.names),
)
_OF_A_RIVAL = (
    Integer("restart.after", 2, "The epochs before the rival's.", valid=(1, 1000), tune=(1, 4)),
    Integer(
        "restart.probation",
        1000,
        "The evaluations per dimension within which the rival must beat the best cost.",
        valid=(1, 10**9),
        tune=(200, 5000),
        log=True,
    ),
)
_OF_GROWTH = (
    Real(
        "restart.growth",
        2.0,
        "The factor by which the lineup's or the rival's population grows with each epoch.",
        valid=(1, 100),
        tune=(1, 8),
        log=True,
    ),
    Integer(
        "restart.iterations",
        200,
        "A population grows only so far that the budget leaves it this many iterations.",
        valid=(1, 10**9),
        tune=(50, 1000),
        log=True,
    ),
    Real(
        "restart.least_share",
        0.0,
        "The lineup's population is at least this share of the largest that `restart.iterations` "
        "allows, so a larger budget starts with a larger one.",
        valid=(0, 1),
        tune=(0, 1),
    ),
)
PARAMETERS = branch(
    Choice("restart", "never", "When to start afresh.", choices=("never", "stalled")),
    {
        "stalled": (
            *epoch_end.PARAMETERS,
            *_OF_GROWTH,
            *branch(RIVAL, dict.fromkeys(CONSTITUENTS.names, _OF_A_RIVAL)),
        )
    },
)


@dataclass(frozen=True)
class Epoch:
    lineup: tuple[str, ...]  # the constituents that take part
    size: KnobSpec
    growth: float = 1.0  # multiplies the size
    probation: float = math.inf  # in evaluations
    least_share: float = 0.0  # of the largest population that the budget allows
    sigma: float = 1.0  # multiplies the first step size of CMA-ES
    inherits: bool = False  # whether the best point so far is among its first entities


def lineup_of(config: Config) -> tuple[str, ...]:
    """The constituents among which the allocation chooses."""
    return tuple((config.get("allocation") or config["constituents"]).split("+"))


def rivals_of(config: Config) -> tuple[str, ...]:
    """The rival, if there is one."""
    return tuple(name for name in CONSTITUENTS.names if name == config.get(RIVAL.name))


def epochs(config: Config, meter: Meter, dimension: int) -> Iterator[Epoch]:
    """The epochs of a run. Take each when the one before is over."""
    growth = config.get("restart.growth", 1)
    first = Epoch(lineup_of(config), NP, least_share=config.get("restart.least_share", 0))
    of_lineup = _growing(first, growth)
    if rivals := rivals_of(config):
        yield from itertools.islice(of_lineup, config["restart.after"])
        of_rival, cost_to_beat = _growing(Epoch(rivals, RIVAL_NP), growth), meter.best
        yield replace(next(of_rival), probation=config["restart.probation"] * dimension)
        if meter.best < cost_to_beat:
            yield from of_rival
    yield from of_lineup


def _growing(epoch: Epoch, growth: float) -> Iterator[Epoch]:
    while True:
        yield epoch
        epoch = replace(epoch, growth=epoch.growth * growth)
