"""A user's plugins."""

import numpy as np

import aosconf
from aosconf import plugin


@plugin.controller("options", prior=aosconf.Real(0.1, 10, default=1, log=True))
class Thompson:
    """Draws the option whose sampled chance of success is highest."""

    def __init__(self, knob, prior):
        self.rng = knob.rng
        self.wins, self.losses = np.full((2, knob.options), prior)

    def propose(self, size, progress):
        return self.rng.beta(self.wins, self.losses, (size, self.wins.size)).argmax(axis=1)

    def observe(self, draws, parents, offspring):
        np.add.at(self.wins, draws, offspring < parents)
        np.add.at(self.losses, draws, offspring >= parents)


@plugin.controller("shares", end=aosconf.Choice({"low": 0.0, "high": 1.0}))
class AtOneEnd:
    def __init__(self, knob, end):
        self.end = end

    def propose(self, size, progress):
        return [self.end] * size

    def observe(self, draws, parents, offspring):
        pass


@plugin.reward(prior=aosconf.Real(0.1, 10, default=1, log=True))
def succession(evidence, prior):
    """Laplace's rule."""
    return (evidence.successes.sum(0) + prior) / (evidence.applications.sum(0) + 2 * prior)


@plugin.selection()
def last_option(evidence):
    return np.arange(evidence.probability.size) == evidence.probability.size - 1
