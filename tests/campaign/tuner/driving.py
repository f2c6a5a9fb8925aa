"""Drives a tuner on a made-up target."""

from collections import deque

import ConfigSpace as cs
import numpy as np

from aosconf.campaign.tuner import Tuner
from aosconf.space.configspace import values_of


def plane():
    return cs.ConfigurationSpace({"x": (0.0, 1.0), "y": (0.0, 1.0)})


def bowl(config, *_):
    return (config["x"] - 0.1) ** 2 + (config["y"] - 0.8) ** 2


def noise(config, instance, seed):
    key = [round(1e6 * abs(value)) for value in config.values()]
    return np.random.default_rng([seed, instance, *key]).standard_normal()


def new_tuner(space, trials, instances=3, seed=1, **options):
    tuner = Tuner(space, [space.get_default_configuration()], instances, seed, **options)
    tuner.extend(trials)
    return tuner


def drive(tuner, cost, trials, lag=8):
    """The trials, in the form that `adopt` takes. A cost of NaN is a failure, told as cheap."""
    pending, told = deque(), []
    for asked in range(1, trials + 1):
        pending.append(tuner.ask())
        while len(pending) >= (lag if asked < trials else 1):
            request = pending.popleft()
            value = cost(values_of(request.configuration), request.instance, request.seed)
            result = (-1e9, False) if np.isnan(value) else (value, True)
            tuner.tell(request, *result)
            told.append((request.configuration, request.instance, request.seed, *result))
    return told


def winner(space, cost, trials, instances=3, seed=1, **options):
    drive(tuner := new_tuner(space, trials, instances, seed, **options), cost, trials)
    return values_of(tuner.incumbent.configuration)
