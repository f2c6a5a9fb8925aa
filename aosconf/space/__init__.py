"""From declarations to search spaces, and the presets.

`aosconf.space` is both this package and the public function that gives a target's space.
"""

import sys
from collections.abc import Callable
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ConfigSpace import ConfigurationSpace

    from aosconf.space.plugins import Sources


def space(
    target: str | Callable[..., Any],
    kind: str = "full",
    *,
    family: str | None = None,
    plugins: "Sources" = (),
) -> "ConfigurationSpace":
    """The `static`, `online` or `full` space of a target.

    Args:
        target: A built-in target's name, a declared algorithm, or its `"file.py:name"`.
        kind: `static` holds every knob still, `online` controls at least one, and `full`
            has both.
        family: Of the problems, on which the parameters of `ga` and `memetic` depend. By
            default it is `qap`.
        plugins: Your own controllers and rules, or the files or modules that define them.

    Raises:
        InputError: If there is no such target, kind or family.
    """
    from aosconf.space.configspace import build_space
    from aosconf.space.plugins import with_plugins
    from aosconf.space.targets import get_target

    return build_space(with_plugins(get_target(target, family), plugins), kind)


class _CallablePackage(ModuleType):
    __call__ = staticmethod(space)
    __wrapped__ = staticmethod(space)  # which gives `inspect` its signature


sys.modules[__name__].__class__ = _CallablePackage
