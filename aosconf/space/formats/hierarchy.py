"""Spaces whose conditions may be many levels deep.

ConfigSpace lists what a change of each parameter affects by walking every path through the
conditions, which doubles its work with each level. Here each condition is visited once.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from graphlib import TopologicalSorter
from typing import Self, TypeVar

from ConfigSpace import ConfigurationSpace
from ConfigSpace._condition_tree import DAG, ConditionNode

from aosconf.core.errors import InputError

MOST_LEVELS = 50

S = TypeVar("S", bound=ConfigurationSpace)


def for_deep_conditions(empty: S) -> S:
    """The same space, to which nothing must have been added yet."""
    empty._dag = _Hierarchy()
    return empty


def parents_first(parents: Mapping[str, Collection[str]]) -> list[str]:
    """All the names. Raises graphlib's CycleError if there is no such order."""
    levels: dict[str, int] = {}
    for name in TopologicalSorter(parents).static_order():
        levels[name] = 1 + max((levels[parent] for parent in parents.get(name, ())), default=0)
        if levels[name] > MOST_LEVELS:
            raise InputError(f"{name}: the limit is {MOST_LEVELS} levels of conditions.")
    return list(levels)


class _Unlinked(ConditionNode):
    def depends_on(self, other: ConditionNode) -> bool:
        return False


class _Hierarchy(DAG):
    @contextmanager
    def update(self) -> Iterator[Self]:
        with super().update():
            yield self
        affected: dict[str, list[ConditionNode]] = {}
        ancestors: dict[str, set[str]] = {}
        # The indices of the parameters rise with their levels.
        for node in sorted(self.minimum_conditions, key=lambda node: min(node.unique_children)):
            parents = node.node_parents()
            above = set(parents).union(*(ancestors.get(parent, ()) for parent in parents))
            ancestors |= {child.name: above for child in node.unique_children.values()}
            for name in above:
                affected.setdefault(name, []).append(node)
        self.change_hp_lookup = affected

    def _minimum_conditions(self) -> list[ConditionNode]:
        return [_Unlinked(**vars(node)) for node in super()._minimum_conditions()]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DAG) and bool(DAG(**vars(self)) == DAG(**vars(other)))
