"""Tune it offline or control it online? Automatic design of adaptive evolutionary algorithms."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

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
    "algorithm": "aosconf.algorithms.declared.function",
    "art": "aosconf.analysis.runtimes",
    "ecdf": "aosconf.analysis.runtimes",
    "load": "aosconf.campaign.results.records",
    "minimize": "aosconf.runs.minimize",
    "run": "aosconf.runs.run",
    "tune": "aosconf.campaign.tune",
}

if TYPE_CHECKING:  # the same names, for type checkers and editors
    from aosconf.algorithms.declared.function import algorithm as algorithm
    from aosconf.algorithms.declared.run import Run as Run
    from aosconf.algorithms.result import Result as Result
    from aosconf.analysis.runtimes import art as art
    from aosconf.analysis.runtimes import ecdf as ecdf
    from aosconf.campaign.results.records import load as load
    from aosconf.campaign.tune import tune as tune
    from aosconf.core.domains import Choice as Choice
    from aosconf.core.domains import Integer as Integer
    from aosconf.core.domains import Real as Real
    from aosconf.core.errors import InputError as InputError
    from aosconf.problems.own.kinds import Continuous as Continuous
    from aosconf.problems.own.kinds import Integers as Integers
    from aosconf.problems.own.kinds import Permutation as Permutation
    from aosconf.runs.minimize import minimize as minimize
    from aosconf.runs.run import run as run
    from aosconf.runs.standalone import Controller as Controller
    from aosconf.space import space as space
else:
    __all__ = sorted([*_PUBLIC, "space"])

    def __getattr__(name: str) -> Any:
        if name == "space":  # a package that can be called
            return import_module("aosconf.space")
        if name not in _PUBLIC:
            raise AttributeError(f"module 'aosconf' has no attribute {name!r}")
        from aosconf.core.dependencies import blaming_untested_libraries

        with blaming_untested_libraries():
            return getattr(import_module(_PUBLIC[name]), name)

    def __dir__() -> list[str]:
        return __all__
