"""The targets by name: the built-in ones, imported on demand, and declared algorithms."""

import functools
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from aosconf.core.errors import InputError, unknown
from aosconf.core.usercode import Code, name_of

if TYPE_CHECKING:
    from aosconf.algorithms.declared.declaration import DeclaredTarget
    from aosconf.algorithms.target import Target

# For each target: its package under `algorithms`, which has `target(name, family)`, and the
# families of problems that it solves.
_TARGETS = {
    "de": ("de", ("bbob", "cec2005", "continuous")),
    "hmhh": ("hmhh", ("bbob", "cec2005", "continuous")),
    "ga": ("discrete", ("qap", "fap", "deployment", "permutation", "integers")),
    "memetic": ("discrete", ("qap", "fap", "permutation", "integers")),
}
TARGET_NAMES = tuple(_TARGETS)


def is_own(name: object) -> bool:
    """Whether a target is given as `file.py:function`, or as the function itself."""
    return not isinstance(name, str) or ":" in name or name.endswith(".py")


def declared_target(given: object) -> "DeclaredTarget":
    from aosconf.algorithms.declared.declaration import Declaration, DeclaredTarget, target_of
    from aosconf.problems.instances import find_file

    if isinstance(given, str):
        given = Code.of(given, lambda file: find_file(file, Path())).load()
    if isinstance(given, DeclaredTarget):
        return given
    if not isinstance(given, Declaration):
        raise InputError(f"{name_of(given)} has no knobs. Declare them with @aosconf.algorithm.")
    return target_of(given)


def get_target(name: object, family: str | None = None) -> "Target":
    """A target, for a family of problems; by default for its first."""
    if not isinstance(name, str) or is_own(name):
        return declared_target(name)
    if name not in _TARGETS:
        raise unknown("target", name, _TARGETS)
    families = _TARGETS[name][1]
    if family is not None and family not in families:
        able = [other for other, (_, solved) in _TARGETS.items() if family in solved]
        fix = f" Use {' or '.join(able)}." if able else ""
        raise InputError(f"{name} solves {', '.join(families)} problems, not {family}.{fix}")
    return _build(name, family or families[0])


def variants(name: str) -> Iterator["Target"]:
    """The target once for each different set of parameters that it has."""
    first = get_target(name)
    yield first
    if first.variant:
        yield from (get_target(name, family) for family in _TARGETS[name][1][1:])


def file_stem(target: "Target") -> str:
    """`de`, or `ga-qap` for a target whose parameters depend on the family."""
    return "-".join(filter(None, (target.name, target.variant)))


@functools.cache
def _build(name: str, family: str) -> "Target":
    target: Target = import_module(f"aosconf.algorithms.{_TARGETS[name][0]}").target(name, family)
    return target
