"""How a few test runs can cover all the problems, where a problem has several instances."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from aosconf.analysis.instances import described
from aosconf.problems.problem import Instance


def _by_problem(instances: Sequence[Instance]) -> list[list[int]]:
    """The indices of each problem's instances."""
    groups = defaultdict(list)
    for index, instance in enumerate(instances):
        groups[described(instance.name).title].append(index)
    return list(groups.values())


def covering_order(instances: Sequence[Instance], seed: int) -> list[int]:
    """Their indices: one of each problem, then another of each, and so on.

    The problems are shuffled, so that the first few are a random sample of them.
    """
    groups = _by_problem(instances)
    places = np.random.default_rng(seed).permutation(len(groups)).tolist()
    ranked = [
        (turn, place, index)
        for place, group in zip(places, groups, strict=True)
        for turn, index in enumerate(group)
    ]
    return [index for *_, index in sorted(ranked)]
