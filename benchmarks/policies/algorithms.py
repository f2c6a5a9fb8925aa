"""Algorithms whose best policies are known, or whose state is known to hold no information.

No bit string is kept: each step is sampled exactly from the fitness. A run in which every knob is
fixed has no controller to consult, so it skips the calls to aosconf.
"""

import math
import random

import numba
import numpy as np

import aosconf

LEADING_ONES_BITS, LEADING_ONES_CUTOFF = 100, 10_000
ONE_MAX_BITS, ONE_MAX_CUTOFF = 500, 200_000
GA_KNOBS = ("mutants", "alpha", "crossovers", "beta")


def chance_of_improving(fitness: int, flips: int) -> float:
    """On LeadingOnes: the first zero is flipped, and none of the ones before it."""
    bits = LEADING_ONES_BITS
    return math.comb(bits - fitness - 1, flips - 1) / math.comb(bits, flips)


def _chances(fitness: int, flips: int) -> tuple[float, float]:
    """Of a better offspring, and of one that is no worse."""
    bits = LEADING_ONES_BITS
    kept = math.comb(bits - fitness, flips) / math.comb(bits, flips)
    return (chance_of_improving(fitness, flips) if flips else 0.0), kept


_CHANCES = [
    [_chances(fitness, flips) for flips in range(LEADING_ONES_BITS + 1)]
    for fitness in range(LEADING_ONES_BITS)
]


def _with_free_riders(fitness: int, rng: random.Random) -> int:
    """LeadingOnes after its first zero is flipped. The bits behind that are still uniform."""
    fitness += 1
    while fitness < LEADING_ONES_BITS and rng.random() < 0.5:
        fitness += 1
    return fitness


@aosconf.algorithm(
    flips=aosconf.Integer(1, LEADING_ONES_BITS, log=True),
    state={"fitness": aosconf.Real(0, LEADING_ONES_BITS)},
)
def leading_ones(run: aosconf.Run) -> float:
    """The evaluations of local search that flips exactly `flips` bits, up to the cutoff."""
    rng = random.Random(run.seed)
    fitness, evaluations, fixed = _with_free_riders(-1, rng), 0, run.config.get("flips")
    while fitness < LEADING_ONES_BITS and evaluations < LEADING_ONES_CUTOFF:
        chances, state, child = _CHANCES[fitness], {"fitness": fitness}, fitness
        while child <= fitness and evaluations < LEADING_ONES_CUTOFF:
            better, kept = chances[fixed or run.propose(state=state)["flips"]]
            draw, state = rng.random(), None
            child = _with_free_riders(fitness, rng) if draw < better else fitness - (draw >= kept)
            evaluations += 1
            if not fixed:
                run.observe(-fitness, -child)
        fitness = max(fitness, child)
    return evaluations


@numba.njit(cache=True)
def seed_generations(seed: int) -> int:
    """Seeds `generation`, and returns the fitness of a random string."""
    np.random.seed(seed)
    return np.random.binomial(ONE_MAX_BITS, 0.5)


@numba.njit(cache=True)
def _flipped_bits(rate: float) -> int:
    """Bin(n, rate), given that it is above 0: the first flipped bit, and then the others."""
    some = -math.expm1(ONE_MAX_BITS * math.log1p(-rate))
    first = min(int(math.log1p(-some * np.random.random()) / math.log1p(-rate)), ONE_MAX_BITS - 1)
    return 1 + np.random.binomial(ONE_MAX_BITS - first - 1, rate)


@numba.njit(cache=True)
def generation(
    fitness: int, mutants: float, alpha: float, crossovers: float, beta: float
) -> tuple[int, int]:
    """One of the (1+(λ,λ)) GA on OneMax. Returns the best offspring's fitness, and the evaluations.

    A λ that is no whole number is rounded for the number of offspring, but not for the rates.
    """
    flips, good = _flipped_bits(alpha * mutants / ONE_MAX_BITS), 0
    evaluations = round(mutants)
    for _ in range(evaluations):
        hits = 0
        for drawn in range(flips):
            hits += np.random.random() * (ONE_MAX_BITS - drawn) < ONE_MAX_BITS - fitness - hits
        good = max(good, hits)
    best, bias = 2 * good - flips, min(beta / crossovers, 1.0)
    for _ in range(round(crossovers)):
        taken = gained = 0
        for bit in range(flips):
            if np.random.random() < bias:
                taken += 1
                gained += 1 if bit < good else -1
        evaluations += 0 < taken < flips
        best = max(best, gained)
    return fitness + best, evaluations


@numba.njit(cache=True)
def follow_table(fitness: int, table: np.ndarray) -> int:
    """The evaluations of a whole run, whose knobs at each fitness are in a row of the table."""
    evaluations = 0
    while fitness < ONE_MAX_BITS and evaluations < ONE_MAX_CUTOFF:
        mutants, alpha, crossovers, beta = table[fitness]
        child, spent = generation(fitness, mutants, alpha, crossovers, beta)
        fitness, evaluations = max(fitness, child), evaluations + spent
    return evaluations


@aosconf.algorithm(
    mutants=aosconf.Integer(1, 64, log=True),
    alpha=aosconf.Real(0.01, 2, log=True),
    crossovers=aosconf.Integer(1, 64, log=True),
    beta=aosconf.Real(0.25, 2, log=True),
    state={"fitness": aosconf.Real(0, ONE_MAX_BITS)},
)
def one_max(run: aosconf.Run) -> float:
    """The evaluations of the (1+(λ,λ)) GA. To aosconf, a generation is one offspring."""
    fitness, evaluations = seed_generations(run.seed), 0
    if all(name in run.config for name in GA_KNOBS):
        row = [float(run.config[name]) for name in GA_KNOBS]
        return follow_table(fitness, np.tile(row, (ONE_MAX_BITS, 1)))
    state = {"fitness": fitness}
    while fitness < ONE_MAX_BITS and evaluations < ONE_MAX_CUTOFF:
        child, spent = generation(fitness, *run.propose(state=state).values())
        run.observe(-fitness, -child, effort=spent)
        state = {"fitness": child} if child > fitness else None
        fitness, evaluations = max(fitness, child), evaluations + spent
    return evaluations


@aosconf.algorithm(
    value=aosconf.Real(0, 1, default=0.8),
    state={"noise": aosconf.Real(0, 1), "drift": aosconf.Real(-10, 10)},
)
def idle_state(run: aosconf.Run) -> float:
    """The best value is always 0.3. The features are white noise and a random walk."""
    rng, drift, losses = random.Random(f"{run.seed} {sorted(run.config.items())}"), 0.0, []
    while not run.done:
        drift += rng.gauss()
        losses.append(
            (run.propose(state={"noise": rng.random(), "drift": drift})["value"] - 0.3) ** 2
        )
        run.observe(rng.random(), rng.random())
    return sum(losses) / len(losses) + rng.gauss(0, 0.05)


@aosconf.algorithm(operator=aosconf.Choice(["left", "right"]), state={"noise": aosconf.Real(0, 1)})
def idle_state_with_mixture(run: aosconf.Run) -> float:
    """Using each operator half of the time is best, which a policy on the noise can imitate."""
    rng, uses = random.Random(f"{run.seed} {sorted(run.config.items())}"), []
    while not run.done:
        uses.append(run.propose(state={"noise": rng.random()})["operator"] == "left")
        run.observe(rng.random(), rng.random())
    return (sum(uses) / len(uses) - 0.5) ** 2 + rng.gauss(0, 0.05)
