"""Tune it offline or control it online? Automatic design of adaptive evolutionary algorithms."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# The public surface, by the module that defines each name. Imports are lazy, so that a single
# run loads neither SMAC nor pandas.
_PUBLIC = {
    "Choice": "aosconf.core.domains",
    "Continuous": "aosconf.problems.own.kinds",
    "Controller": "aosconf.runs.standalone",
    "InputError": "aosconf.core.errors",
    "Integer": "aosconf.core.domains",
    "Integers": "aosconf.problems.own.kinds",
    "Permutation": "aosconf.problems.own.kinds",
    "Real": "aosconf.core.domains",
    "Result": "aosconf.algorithms.result",
    "Run": "aosconf.algorithms.declared.run",
    "algorithm": "aosconf.algorithms.declared.declaration",
    "art": "aosconf.analysis.runtimes",
    "ecdf": "aosconf.analysis.runtimes",
    "load": "aosconf.campaign.results.records",
    "minimize": "aosconf.runs.minimize",
    "run": "aosconf.runs.run",
    "tune": "aosconf.campaign.tune",
}
__all__ = sorted([*_PUBLIC, "plugin", "space"])


def __getattr__(name: str) -> Any:
    if name in ("plugin", "space"):  # modules; the second can be called
        return import_module(f"aosconf.{name}")
    if name not in _PUBLIC:
        raise AttributeError(f"module 'aosconf' has no attribute {name!r}")
    return getattr(import_module(_PUBLIC[name]), name)


def __dir__() -> list[str]:
    return __all__
