"""Small random instances as files, each with its cost written out from the definition."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from aosconf.core.rng import seeded
from aosconf.problems import instances
from aosconf.problems.fap.problem import Fap
from aosconf.problems.fap.search import LOCAL_SEARCHES


@dataclass
class Case:
    problem: Fap
    pair_cost: Callable[[int, int, int], float]  # of two transceivers, by channel distance
    related: set[tuple[int, int]]  # in both orders
    allowed: list[list[int]]  # genes

    def cost(self, plan):
        return sum(self.pair_cost(t, u, abs(plan[t] - plan[u])) for t, u in self.related if t < u)

    def neighbours(self, t):
        return {u for v, u in self.related if v == t}

    def plans(self, seed):
        randomise = self.problem.randomiser(seeded(seed, 7))
        while True:
            plan = np.empty(self.problem.dimension, np.int64)
            randomise(plan)
            yield plan

    def variants(self, plan, transceivers):
        """Every plan that differs in these transceivers at most."""
        for channels in itertools.product(*(self.allowed[t] for t in transceivers)):
            other = plan.tolist()
            for t, channel in zip(transceivers, channels, strict=True):
                other[t] = channel
            yield other

    def is_valid(self, plan):
        return all(channel in allowed for channel, allowed in zip(plan, self.allowed, strict=True))


def load(name):
    return instances.load(instances.locate(str(name)))


def build(name, problem, seed=1, **values):
    component = LOCAL_SEARCHES[name]
    return component.function(problem, seeded(seed), **component.values({}) | values)


def ctr_from(folder, constraints, channels):
    path = folder / "case.ctr"
    path.write_text("".join(f"{a} {b} R > {s} {p}\n" for a, b, s, p in constraints))
    problem = load(f"{path}@{channels}")
    by_pair = {}
    for a, b, s, p in constraints:
        by_pair.setdefault((a, b), []).append((s, p))
        by_pair.setdefault((b, a), []).append((s, p))
    return Case(
        problem,
        lambda t, u, distance: sum(p for s, p in by_pair[t, u] if distance <= s),
        set(by_pair),
        [list(range(channels))] * problem.dimension,
    )


def random_ctr(folder, seed, channels=5, size=9, penalties=(1, 1, 2, 7, 10**8)):
    """It has twins, pairs that are given twice, and often transceivers with no constraint."""
    rng = np.random.default_rng(seed)
    cell = rng.integers(0, size * 2 // 3, size)
    rules = {}
    constraints = [(size - 1, 0, 0, 3)]
    for a, b in itertools.combinations(range(size), 2):
        rule = (rng.random() < 0.55, rng.integers(0, 3), rng.choice(penalties))
        is_related, s, p = rules.setdefault(frozenset((cell[a], cell[b])), rule)
        if is_related:
            constraints.append((a, b, int(s), int(p)))
    return ctr_from(folder, constraints, channels)


OPTIONS = {
    "Signalling_Threshold": 6.0,
    "Adjacent_Channel_Interference_Rejection": 9.5,
    "Sector_Co_Ch_TCH": 300.0,
    "Sector_Co_Ch_BCCH": 100_000.0,
    "Sector_Adj_Ch_TCH": 20.0,
    "Sector_Adj_Ch_BCCH": 45.0,
}


def random_gsm(folder, seed, size=9, sectors=3):
    """Its sectors are shuffled, its ratios one-sided, and its allowed channels have gaps."""
    rng = np.random.default_rng(seed)
    sector, is_bcch = rng.permutation(size) % sectors, rng.random(size) < 0.3
    bands = ([134, 135, 136, 137, 139], [135, 137, 138])
    allowed = [bands[0]] + [bands[rng.random() < 0.3] for _ in range(size - 1)]
    ratios = {
        pair: (round(rng.uniform(-5, 20), 2), round(rng.uniform(2, 9), 2))
        for pair in itertools.product(range(sectors), repeat=2)
        if rng.random() < 0.6
    }

    def counted(items):
        return " ".join(map(str, (len(items), *items)))

    lines = {
        "trx": [
            f"{t + 10} {'BCCH' if is_bcch[t] else 'TCH'} {sector[t]} 0 {counted(allowed[t])}"
            for t in range(size)
        ],
        "sector": [f"{k} 2 {counted(np.flatnonzero(sector == k) + 10)}" for k in range(sectors)],
        "IM": [f"{g} {h} {mean} {deviation}" for (g, h), (mean, deviation) in ratios.items()],
        "opt": ["Other_Key on", *(f"{key} {value}" for key, value in OPTIONS.items())],
    }
    for kind, body in lines.items():
        (folder / f"case.{kind}.txt").write_text("\n".join(["header", *body, ""]))

    def one_way(t, u, distance):
        if distance > 1:
            return 0
        if sector[t] == sector[u]:
            kind = "BCCH" if is_bcch[t] or is_bcch[u] else "TCH"
            return OPTIONS[f"Sector_{'Adj' if distance else 'Co'}_Ch_{kind}"]
        if (sector[t], sector[u]) not in ratios:
            return 0
        return 100 * NormalDist(*ratios[sector[t], sector[u]]).cdf(6.0 - 9.5 * distance)

    related = {
        (t, u)
        for t, u in itertools.permutations(range(size), 2)
        if sector[t] == sector[u] or {(sector[t], sector[u]), (sector[u], sector[t])} & set(ratios)
    }
    return Case(
        load(folder / "case.trx.txt"),
        lambda t, u, distance: one_way(t, u, distance) + one_way(u, t, distance),
        related,
        [[channel - 134 for channel in channels] for channels in allowed],
    )
