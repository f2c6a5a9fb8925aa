"""The dynamic multi-armed bandit: UCB1, restarted by a Page-Hinkley test on each option."""

import math

import numpy as np

from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup, over_options
from aosconf.control.generation import Generation
from aosconf.control.ranges import feedback
from aosconf.control.ranges.feedback import Feedback, new_feedback, rate
from aosconf.core.arrays import Floats
from aosconf.core.floats import fill, total
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer, Real
from aosconf.core.rng import argmax
from aosconf.core.struct import Struct, bind

_PARAMETERS = (
    Real("scaling", 0.5, "UCB1's weight of exploration.", valid=(0, 100), tune=(0.01, 5), log=True),
    Real(
        "threshold",
        2.0,
        "λ: the drift that restarts the bandit.",
        valid=(0, 1e9),
        tune=(0.1, 100),
        log=True,
    ),
    Real("tolerance", 0.15, "δ: the drift that is let pass.", valid=(0, 1), tune=(0, 0.3)),
    Integer(
        "learn_from_ties",
        0,
        "1 learns whether each offspring succeeded, where all have one quality; 0 learns nothing.",
        valid=(0, 1),
    ),
)


class Bandit(Struct):
    feedback: Feedback
    learns_from_ties: bool
    scaling: float
    threshold: float
    tolerance: float
    pulls: Floats
    means: Floats
    # How far each Page-Hinkley sum stands from its extreme: for a rise, and for a fall.
    rises: Floats
    falls: Floats
    planned: Floats  # pulls, with this generation's
    scores: Floats


def dmab(setup: KnobSetup) -> ControllerKernels:
    """Draws the option of the best upper confidence bound, and starts afresh if rewards shift."""
    arrays = ("pulls", "means", "rises", "falls", "planned", "scores")
    bandit = Bandit(
        feedback=new_feedback(setup),
        learns_from_ties=bool(setup.config["learn_from_ties"]),
        scaling=setup.config["scaling"],
        threshold=setup.config["threshold"],
        tolerance=setup.config["tolerance"],
        **{name: np.zeros(setup.options) for name in arrays},
    )
    return ControllerKernels(
        propose=bind(_propose, bandit),
        observe=bind(_observe, bandit),
        options=setup.options,
        chances=lambda progress: _leaders(bandit),
    )


def _leaders(bandit: Bandit) -> Floats:
    _score(bandit, bandit.pulls, bandit.pulls.sum())
    return np.asarray(bandit.scores == bandit.scores.max(), float)


@kernel
def _score(bandit: Bandit, pulls: Floats, all_pulls: float) -> None:
    """The upper confidence bounds."""
    reach = 2 * math.log(max(1.0, all_pulls))
    for option in range(pulls.size):
        if pulls[option]:
            bonus = math.sqrt(reach / pulls[option])
            bandit.scores[option] = bandit.means[option] + bandit.scaling * bonus
        else:
            bandit.scores[option] = math.inf


@kernel
def _propose(bandit: Bandit, generation: Generation, draws: Floats) -> None:
    planned, scores = bandit.planned, bandit.scores
    for option in range(planned.size):
        planned[option] = bandit.pulls[option]
    pulls = total(planned)
    for i in range(draws.size):
        _score(bandit, planned, pulls + i)
        chosen = argmax(generation.rng, scores)
        planned[chosen] += 1
        draws[i] = chosen


@kernel
def _observe(bandit: Bandit, generation: Generation, draws: Floats) -> None:
    if not rate(bandit.feedback, generation):
        if not bandit.learns_from_ties:
            return
        # Or else a bandit that has settled would never notice that its option now always fails.
        for i in range(draws.size):
            bandit.feedback.q[i] = generation.offspring[i] < generation.parents[i]
    for i in range(draws.size):
        option, reward = int(draws[i]), bandit.feedback.q[i]
        bandit.pulls[option] += 1
        bandit.means[option] += (reward - bandit.means[option]) / bandit.pulls[option]
        surprise = reward - bandit.means[option]
        bandit.rises[option] = max(0.0, bandit.rises[option] + surprise - bandit.tolerance)
        bandit.falls[option] = max(0.0, bandit.falls[option] - surprise - bandit.tolerance)
        if max(bandit.rises[option], bandit.falls[option]) > bandit.threshold:
            for statistic in (bandit.pulls, bandit.means, bandit.rises, bandit.falls):
                fill(statistic, 0.0)


DMAB = ControllerType(
    build=dmab,
    source="DaCosta et al. 2008",
    parameters=lambda spec: over_options(spec, [*feedback.parameters(spec), *_PARAMETERS]),
)
