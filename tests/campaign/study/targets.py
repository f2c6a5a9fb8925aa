"""Cheap targets whose answer is known, and scenarios of every shape."""

import json
import random

import ConfigSpace as cs

import aosconf

SPACE = cs.ConfigurationSpace({"x": (0.0, 1.0)})


def noise(config, seed, deviation=0.05):
    return random.Random(f"{seed} {sorted(config.items())}").gauss(0, deviation)


def distance(run, best):
    """The mean square distance of the knobs from `best(progress)`. The feedback tells nothing."""
    losses = []
    while not run.done:
        wanted, knobs = best(run.progress), run.propose()
        losses.append(sum((knobs[name] - value) ** 2 for name, value in wanted.items()))
        run.observe(1.0, 1.0)
    return sum(losses) / len(losses)


@aosconf.algorithm(x=aosconf.Real(0, 1, default=0.1))
def steady(run):
    """The constant 0.8 is optimal."""
    return distance(run, lambda progress: {"x": 0.8}) + noise(run.config, run.seed, 0.01)


@aosconf.algorithm(x=aosconf.Real(0, 1, default=0.5), a=aosconf.Real(0, 1, default=0.5))
def rising(run):
    """A schedule on x gains 0.08, and the constant 0.2 is optimal for a."""
    cost = distance(run, lambda progress: {"x": progress, "a": 0.2})
    return cost + noise(run.config, run.seed)


def bowl(config, instance, seed):
    return (config["x"] - 0.2) ** 2 - config.get("gain", 0) + noise(config, seed)


def declared(target=steady, **keys):
    return {"target": target, "budget": {"evaluations": 4}} | keys


def sides(target=bowl, gain=0.0, **keys):
    """A function with a tuned arm of each kind. The online one is better by `gain`."""
    online = cs.ConfigurationSpace({"x": (0.0, 1.0), "gain": gain})
    arms = {"static": {"space": SPACE}, "online": {"space": online}}
    arms = {kind: arm | {"kind": kind} for kind, arm in arms.items()}
    return {"target": target, "arms": arms} | keys


def summary(out):
    return json.loads((out / "summary.json").read_text())
