"""The ALNS library's own roulette wheel, as a controller that campaigns compare with aosconf's."""

import numpy as np
from alns.Outcome import Outcome
from alns.select import RouletteWheel

import aosconf
from aosconf import plugin


@plugin.controller(
    decay=aosconf.Real(0, 1, default=0.8),
    best=aosconf.Real(0.01, 100, default=3, log=True),
    accepted=aosconf.Real(0.01, 100, default=1, log=True),
    rejected=aosconf.Real(0.01, 100, default=0.5, log=True),
)
class Wheel:
    """An option's weight decays towards the score of its latest outcome (Ropke and Pisinger 2006).

    The library keeps separate weights for the destroy and the repair operators, so a wheel for
    each knob is the same scheme. The outcomes are those of its hill climbing.
    """

    def __init__(
        self, knob: plugin.Knob, decay: float, best: float, accepted: float, rejected: float
    ) -> None:
        scores = [best, best, accepted, rejected]
        self.wheel = RouletteWheel(scores, decay, num_destroy=knob.options, num_repair=1)
        self.rng = knob.rng

    def propose(self, size: int, progress: float) -> list[int]:
        return [self.wheel(self.rng, None, None)[0] for _ in range(size)]

    def observe(self, options: np.ndarray, parents: np.ndarray, offspring: np.ndarray) -> None:
        for option, parent, cost in zip(options, parents, offspring, strict=True):
            self.wheel.update(None, option, 0, outcome(parent, cost))


def outcome(current: float, candidate: float) -> Outcome:
    """In hill climbing the current solution is the best, so whatever is better is a new best."""
    if candidate < current:
        return Outcome.BEST
    return Outcome.ACCEPT if candidate == current else Outcome.REJECT
