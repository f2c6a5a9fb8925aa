"""Algorithms for which theory, or their construction, says whether to tune or to control."""

import math
import random

import aosconf

BITS = 100
FEWER_BITS = 50


def _with_free_riders(fitness: int, rng: random.Random) -> int:
    """LeadingOnes after its first zero is flipped. The bits behind that are still uniform."""
    fitness += 1
    while rng.random() < 0.5:
        fitness += 1
    return fitness


@aosconf.algorithm(rate=aosconf.Real(0.001, 0.5, default=1 / BITS, log=True))
def mutation_rate(run: aosconf.Run) -> float:
    """The evaluations of the (1+1) EA on LeadingOnes, sampled exactly from its fitness levels."""
    rng = random.Random(run.seed)
    fitness, evaluations = _with_free_riders(-1, rng), 0
    if rate := run.config.get("rate"):  # at a fixed rate, the wait on each level is geometric
        while fitness < BITS:
            chance = (1 - rate) ** fitness * rate
            evaluations += 1 + math.floor(math.log(1 - rng.random()) / math.log1p(-chance))
            fitness = _with_free_riders(fitness, rng)
        return min(evaluations, 20_000)
    while fitness < BITS and not run.done:
        rate, draw = run.propose()["rate"], rng.random()
        kept = (1 - rate) ** fitness
        child = _with_free_riders(fitness, rng) if draw < kept * rate else fitness - (draw >= kept)
        run.observe(-fitness, -child)
        fitness, evaluations = max(fitness, child), evaluations + 1
    return evaluations


@aosconf.algorithm(flips=aosconf.Integer(1, FEWER_BITS // 2, default=1, log=True))
def flipped_bits(run: aosconf.Run) -> float:
    """The evaluations of local search on LeadingOnes, which flips exactly `flips` bits."""
    rng = random.Random(run.seed)
    fitness, evaluations = _with_free_riders(-1, rng), 0
    while fitness < FEWER_BITS and not run.done:
        flips, draw, free = run.propose()["flips"], rng.random(), FEWER_BITS - fitness
        kept = math.comb(free, flips) / math.comb(FEWER_BITS, flips)
        is_better = draw < kept * flips / free
        child = _with_free_riders(fitness, rng) if is_better else fitness - (draw >= kept)
        run.observe(-fitness, -child)
        fitness, evaluations = max(fitness, child), evaluations + 1
    return evaluations


@aosconf.algorithm(step=aosconf.Real(1e-9, 1, default=0.1, log=True), unread=aosconf.Real(0, 1))
def step_size(run: aosconf.Run) -> float:
    """log10 of the cost that a (1+1) evolution strategy reaches on the sphere in 5 dimensions."""
    rng, cost = random.Random(run.seed), 1.0
    while not run.done:
        step = run.propose()["step"]
        # One normal step towards the optimum, and a chi-squared one in the 4 other directions.
        child = (cost**0.5 + step * rng.gauss()) ** 2 + step**2 * rng.gammavariate(2, 2)
        run.observe(cost, child)
        cost = min(cost, child)
    return math.log10(cost)


@aosconf.algorithm(value=aosconf.Real(0, 1, default=0.8))
def hidden_effect(run: aosconf.Run) -> float:
    """The best value is always 0.3, but the feedback is noise and does not show it."""
    rng, losses = random.Random(run.seed), []
    while not run.done:
        losses.append((run.propose()["value"] - 0.3) ** 2)
        run.observe(rng.random(), rng.random())
    return sum(losses) / len(losses) + rng.gauss(0, 0.05)


@aosconf.algorithm(operator=aosconf.Choice(["greedy", "patient"]))
def greedy_trap(run: aosconf.Run) -> float:
    """`greedy` always gains a little, but each use lowers all that `patient` gains at the end."""
    rng, cost, uses = random.Random(run.seed), 10.0, []
    while not run.done:
        uses.append(run.propose()["operator"] == "greedy")
        run.observe(cost, cost := cost - 0.001 * uses[-1])
    return cost - 5 * (1 - sum(uses) / len(uses)) + rng.gauss(0, 0.25)


@aosconf.algorithm(operator=aosconf.Choice(["left", "right"]))
def two_legs(run: aosconf.Run) -> float:
    """Each leg steps alike, but the walk gets only as far as the one that is behind."""
    rng, steps = random.Random(run.seed), {"left": 0, "right": 0}
    while not run.done:
        leg, before = run.propose()["operator"], sum(steps.values())
        steps[leg] += rng.random() < 0.3
        run.observe(-before, -sum(steps.values()))
    return -min(steps.values())


@aosconf.algorithm(
    step=aosconf.Real(1e-9, 1, default=0.1, log=True), shape=aosconf.Real(0, 1, default=0.8)
)
def two_knobs(run: aosconf.Run) -> float:
    """The strategy of `step_size`, and a value that is always best at 0.3, unseen by the feedback.

    Two configurations share no random numbers, even with the same seed.
    """
    rng, cost, losses = random.Random(f"{run.seed} {sorted(run.config.items())}"), 1.0, []
    while not run.done:
        knobs = run.propose()
        step = knobs["step"]
        child = (cost**0.5 + step * rng.gauss()) ** 2 + step**2 * rng.gammavariate(2, 2)
        run.observe(cost, child)
        cost = min(cost, child)
        losses.append((knobs["shape"] - 0.3) ** 2)
    return math.log10(cost) + 40 * sum(losses) / len(losses)
