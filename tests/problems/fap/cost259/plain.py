"""The format's rules, pair by pair. This shares nothing with the package, not even a reader."""

import itertools
import re

import numpy as np


class Plain:
    def __init__(self, text):
        text = re.sub(r"#.*|\|[^|]*\||[(),]", " ", text)
        general, cells, relations = re.split(r"\b(?:CELLS|CELL_RELATIONS)\s*\{", text)
        self.settings = keyed(entries(general)["GENERAL_INFORMATION"])
        self.cells = entries(cells)
        self.relations = {tuple(k.split()): keyed(v) for k, v in entries(relations).items()}
        self.transceivers = [
            (name, rank) for name, cell in self.cells.items() for rank in range(int(cell[2][0]))
        ]

    def number(self, key, index=0, default=None):
        return float(self.settings[key][index]) if key in self.settings else default

    def allowed(self, cell):
        blocked = self.settings.get("GLOBALLY_BLOCKED_CHANNELS", [])
        blocked = blocked + keyed(self.cells[cell][3:]).get("LBC", [])
        lowest, highest = map(int, self.settings["SPECTRUM"])
        return [channel for channel in range(lowest, highest + 1) if str(channel) not in blocked]

    def rating(self, i, j, distance):
        values = self.relations.get((i, j), {}).get("DA", [])
        return float(values[distance]) if distance < len(values) else 0.0

    def interference(self, t, u, distance):
        least = self.number("MINIMAL_SIGNIFICANT_INTERFERENCE", default=0)
        both = self.rating(t[0], u[0], distance), self.rating(u[0], t[0], distance)
        return sum(rating for rating in both if rating >= least)

    def separation(self, t, u):
        usual, stated, forbidding = [0], [], []
        if t[0] == u[0]:
            usual.append(self.number("DEFAULT_CO_CELL_SEPARATION"))
        if self.cells[t[0]][0] == self.cells[u[0]][0]:
            usual.append(self.number("CO_SITE_SEPARATION"))
        most = self.number("MAXIMAL_TOLERABLE_INTERFERENCE", default=np.inf)
        for (i, rank_i), (j, rank_j) in ((t, u), (u, t)):
            relation = self.relations.get((i, j), {})
            if relation.get("H") == ["1"]:
                usual.append(self.number("HANDOVER_SEPARATION", 2 * (rank_i > 0) + (rank_j > 0)))
            stated += map(int, relation.get("S", []))
            forbidding += [d + 1 for d in (0, 1) if self.rating(i, j, d) > most]
        return max((stated or usual) + forbidding)

    def judge(self, plan):
        """The interference, and how many constraints are broken."""
        allowed = {cell: self.allowed(cell) for cell in self.cells}
        on = {}
        for t, channel in zip(self.transceivers, plan, strict=True):
            on.setdefault(channel, []).append(t)
        cost, broken = 0, sum(c not in allowed[cell] for c in on for cell, _ in on[c])
        for f, g in itertools.combinations_with_replacement(sorted(on), 2):
            pairs = itertools.product(on[f], on[g]) if f < g else itertools.combinations(on[f], 2)
            for t, u in pairs if g - f < 4 else ():  # no scenario here has a wider separation
                if t[0] == u[0] or self._are_related(t[0], u[0]):
                    cost += self.interference(t, u, g - f)
                    broken += g - f < self.separation(t, u)
        return cost, broken

    def optimum(self, below):
        """By extending every valid start of a plan that costs less than `below`."""
        plans, costs = np.zeros((1, 0), np.int8), np.zeros(1)
        for k, t in enumerate(self.transceivers):
            channels = np.array(self.allowed(t[0]), np.int8)
            costs = np.tile(costs[:, None], channels.size)
            for u, taken in zip(self.transceivers[:k], plans.T, strict=True):
                paid = np.array([self.interference(t, u, d) for d in range(128)], float)
                paid[: int(self.separation(t, u))] = np.inf
                costs += paid[abs(taken[:, None] - channels)]
            start, last = np.nonzero(costs < below)
            plans, costs = np.column_stack([plans[start], channels[last]]), costs[start, last]
        return costs.min()

    def _are_related(self, i, j):
        same_site = self.cells[i][0] == self.cells[j][0]
        return same_site or (i, j) in self.relations or (j, i) in self.relations


def entries(text):
    """The statements of each `name { ... }`, as lists of words."""
    blocks = (block.split("{") for block in text.split("}") if "{" in block)
    return {
        name.strip(): [s.split() for s in body.split(";") if s.strip()] for name, body in blocks
    }


def keyed(statements):
    return {key: values for key, *values in statements}


def random_scenario(seed, cells=6):
    """Small, with every kind of rule, a wide gap in its spectrum and cells without demand."""
    rng = np.random.default_rng(seed)
    names = rng.permutation(3 * cells)[:cells]
    handover = " ".join(map(str, rng.integers(0, 4, 4) if seed % 3 else [2] * 4))
    lines = [
        "GENERAL_INFORMATION { SPECTRUM (10, 29); GLOBALLY_BLOCKED_CHANNELS 10 15 16 17 18 19 24;",
        f"CO_SITE_SEPARATION 2; DEFAULT_CO_CELL_SEPARATION 3; HANDOVER_SEPARATION {handover};",
        "MINIMAL_SIGNIFICANT_INTERFERENCE 0.1; MAXIMAL_TOLERABLE_INTERFERENCE 0.9; } CELLS {",
    ]
    for k, name in enumerate(names):
        blocked = " ".join(map(str, rng.integers(8, 32, 3)))
        demand = rng.integers(0, 4) if k else 2
        lines.append(f"{name} {{ S{rng.integers(cells)}; 1; {demand}; LBC {blocked}; }}")
    lines.append("} CELL_RELATIONS {")
    for i, j in itertools.permutations(names, 2):
        rules = ["H 1;", f"S {rng.integers(4)};", f"DA {rng.random():.1f} {rng.random():.2f};"]
        chosen = itertools.compress(rules, rng.random(3) < (0.25, 0.12, 0.6))
        lines.append(f"{i} {j} {{ {' '.join(chosen)} }}")
    return "\n".join([*lines, "}"])


def tight_scenario(seed, cells=60, channels=24, neighbours=20):
    """Nearly all that a hidden plan leaves possible between near cells is forbidden."""
    rng = np.random.default_rng(seed)
    hidden = rng.integers(1, channels // 2 - 1, (cells, 2)) + np.array([0, channels // 2 + 1])
    lines = [
        f"GENERAL_INFORMATION {{ SPECTRUM (1, {channels}); CO_SITE_SEPARATION 2;",
        "DEFAULT_CO_CELL_SEPARATION 3; HANDOVER_SEPARATION 2 1 2 1; } CELLS {",
    ]
    for k in range(cells):
        blocked = [c for c in range(1, channels + 1) if c not in hidden[k] and rng.random() < 0.4]
        lines.append(f"{k} {{ {k}; 1; 2; LBC {' '.join(map(str, blocked))}; }}")
    lines.append("} CELL_RELATIONS {")
    for i, j in itertools.combinations(range(cells), 2):
        if rng.random() < neighbours / cells:
            room = min(2, abs(hidden[i][:, None] - hidden[j]).min())
            lines.append(f"{i} {j} {{ S {room}; DA {rng.random():.3f} {rng.random() / 4:.3f}; }}")
    return "\n".join([*lines, "}"])
