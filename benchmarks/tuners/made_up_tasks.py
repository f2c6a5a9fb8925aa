"""Tasks written for this benchmark."""

import math
import zlib

import ConfigSpace as cs
import numpy as np

from aosconf.core.parameters import Config
from tuners.task import Task


def branches() -> Task:
    """Heavy noise. Four numbers matter, and two more below the right one of four choices.

    Six numbers do not. Instances shift the cost by up to 10, and the noise has a deviation of 1.
    """
    space = cs.ConfigurationSpace({f"x{i}": (0.0, 1.0) for i in range(10)} | {"kind": list("abcd")})
    for kind in "abcd":
        for child in (cs.Float(f"{kind}{i}", (0, 1)) for i in range(2)):
            space.add(child, cs.EqualsCondition(child, space["kind"], kind))
    optimum = {"x0": 0.1, "x1": 0.8, "x2": 0.25, "x3": 0.95}

    def regret(config: Config) -> float:
        kind = config["kind"]
        distances = [config[name] - best for name, best in optimum.items()]
        distances += [config[f"{kind}0"] - 0.2, config[f"{kind}1"] - 0.7]
        return 4 * sum(d * d for d in distances) + {"a": 0.5, "b": 1, "c": 0, "d": 2}[kind]

    def cost(config: Config, instance: int, seed: int) -> float:
        key = zlib.crc32(repr(sorted(config.items())).encode())
        noise = np.random.default_rng([seed, instance, key]).standard_normal()
        return regret(config) + 10 * instance / 48 + noise

    return Task(space, cost, range(48), (), true_cost=regret)


def sgd() -> Task:
    """Failures, and costs that span orders of magnitude: gradient descent on noisy quadratics.

    The cost is the share of the loss that is left. A run fails if it ends with more than it had,
    which the best step sizes come close to.
    """
    space = cs.ConfigurationSpace()
    space.add(
        cs.Float("rate", (1e-4, 10), default=0.01, log=True),
        cs.Float("momentum", (0, 0.99), default=0),
        cs.Categorical("nesterov", ["no", "yes"]),
        cs.Integer("batch", (4, 64), default=8, log=True),
        cs.Float("averaging", (0, 0.99), default=0),
        decay := cs.Categorical("decay", ["none", "linear", "power"]),
        power := cs.Float("power", (0.05, 2), default=0.5),
        clipping := cs.Categorical("clipping", ["no", "yes"]),
        limit := cs.Float("limit", (0.01, 100), default=1, log=True),
        cs.EqualsCondition(power, decay, "power"),
        cs.EqualsCondition(limit, clipping, "yes"),
    )

    def cost(config: Config, instance: tuple[np.ndarray, float], seed: int) -> float:
        curvatures, deviation = instance
        steps, momentum = 256 // config["batch"], config["momentum"]
        rng = np.random.default_rng(seed)
        x = average = rng.standard_normal(curvatures.size)
        noises = rng.standard_normal((steps, x.size)) * deviation / math.sqrt(config["batch"])
        first, velocity = curvatures @ x**2, 0.0
        for step, noise in enumerate(noises):
            gradient = curvatures * x * (1 + 8 * noise) + noise
            if "limit" in config:
                gradient /= max(1, math.sqrt(gradient @ gradient) / config["limit"])
            velocity = momentum * velocity + gradient
            move = gradient + momentum * velocity if config["nesterov"] == "yes" else velocity
            scale = 1 - step / steps if config["decay"] == "linear" else 1.0
            x = x - config["rate"] * scale / (1 + step) ** config.get("power", 0) * move
            average = x + config["averaging"] * (average - x)
        left = float(curvatures @ average**2 / first)
        return left if left <= 1 else math.nan

    def instance(number: int) -> tuple[np.ndarray, float]:
        rng = np.random.default_rng(number)
        return np.geomspace(0.02, rng.uniform(1, 4), 10), 10 ** rng.uniform(-1.5, -0.5)

    instances = [instance(number) for number in range(66)]
    return Task(space, cost, instances[:6], instances[6:], penalty=2.0)
