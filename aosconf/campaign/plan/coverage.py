"""How a few test runs can cover all the problems, where a problem has several instances."""

from collections import defaultdict
from collections.abc import Sequence

from aosconf.analysis.instances import described
from aosconf.problems.problem import Instance


def by_problem(instances: Sequence[Instance]) -> list[list[int]]:
    """The indices of each problem's instances."""
    groups = defaultdict(list)
    for index, instance in enumerate(instances):
        groups[described(instance.name).title].append(index)
    return list(groups.values())


def covering_order(instances: Sequence[Instance]) -> list[int]:
    """Their indices: one of each problem, then another of each, and so on.

    It is the same in every repeat, since the verdict's test takes repeats to share instances.
    """
    turns = {index: turn for group in by_problem(instances) for turn, index in enumerate(group)}
    return sorted(turns, key=lambda index: (turns[index], index))
