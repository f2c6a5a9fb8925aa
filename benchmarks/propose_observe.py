"""What one `propose` and `observe` of a single offspring cost, as a ratio to ALNS's roulette wheel.

The peer is `RouletteWheel`'s selection and update, with four destroy and one repair operator. Each
figure is CPU time, as the best of several rounds that take turns. One offspring in five succeeds.
Needs the package `alns`.
"""

import argparse
import time
from collections.abc import Callable

import numpy as np
from alns.Outcome import Outcome
from alns.select import RouletteWheel

import aosconf

CALLS, ROUNDS, OPTIONS = 5000, 7, 4
SUCCESSES = (np.random.default_rng(1).random(CALLS) < 0.2).tolist()
CATEGORICAL = ("random", "pm", "ap", "dmab", "aos", "hyper_heuristic")
NUMERIC = ("success_rule", "self_adaptive", "shade", "arps", "earpc", "fuzzy")


def roulette_wheel() -> Callable[[], None]:
    wheel = RouletteWheel([5, 2, 1, 0.5], decay=0.8, num_destroy=OPTIONS, num_repair=1)
    rng = np.random.default_rng(1)
    outcomes = [Outcome.BETTER if success else Outcome.REJECT for success in SUCCESSES]

    def loop() -> None:
        for outcome in outcomes:
            destroy, repair = wheel(rng, None, None)
            wheel.update(None, destroy, repair, outcome)

    return loop


def ours(controller: aosconf.Controller) -> Callable[[], None]:
    costs = [-1.0 if success else 1.0 for success in SUCCESSES]

    def loop() -> None:
        for cost in costs:
            controller.propose()
            controller.observe(0.0, cost)

    return loop


def ours_with_arrays(controller: aosconf.Controller) -> Callable[[], None]:
    parent = np.zeros(1)
    costs = [np.array([-1.0 if success else 1.0]) for success in SUCCESSES]

    def loop() -> None:
        for cost in costs:
            controller.propose(1)
            controller.observe(parent, cost)

    return loop


def declared(preset: str) -> Callable[[], None]:
    """A whole run of a declared algorithm, which also keeps its budget and its record."""

    @aosconf.algorithm(operator=aosconf.Choice(range(OPTIONS)))
    def search(run: aosconf.Run) -> None:
        while not run.done:
            run.propose()
            run.observe(0.0, -1.0 if SUCCESSES[run.evaluations] else 1.0)

    def loop() -> None:
        aosconf.run(search, preset=preset, evaluations=CALLS)

    return loop


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    controllers = {c: aosconf.Controller(c, choices=range(OPTIONS), seed=1) for c in CATEGORICAL}
    controllers |= {c: aosconf.Controller(c, bounds=(0.01, 1), log=True, seed=1) for c in NUMERIC}
    loops = {"ALNS's RouletteWheel": roulette_wheel()}
    loops |= {name: ours(controller) for name, controller in controllers.items()}
    loops["pm, with arrays of one"] = ours_with_arrays(controllers["pm"])
    loops |= {f"declared, {preset}": declared(preset) for preset in ("default", "pm")}
    best = dict.fromkeys(loops, float("inf"))
    for _ in range(ROUNDS):
        for name, loop in loops.items():
            began = time.process_time()
            loop()
            best[name] = min(best[name], (time.process_time() - began) / CALLS)
    peer = next(iter(best.values()))
    print(f"{'':24}{'µs':>8}{'ratio':>8}")
    for name, seconds in best.items():
        print(f"{name:24}{1e6 * seconds:8.2f}{seconds / peer:8.3f}")


if __name__ == "__main__":
    main()
