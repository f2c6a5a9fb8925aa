"""Runs scipy's own tests of `differential_evolution` on `aosconf.minimize`.

It takes them from the installed scipy, and leaves out those that use its private solver class.

    python -m benchmarks.scipy_tests [--strategy best1bin]
"""

import argparse
import inspect
import os
import tempfile
from importlib import import_module
from typing import Any

import pytest

import aosconf

TESTS = "scipy.optimize.tests.test__differential_evolution"
PRIVATE = ("DifferentialEvolutionSolver", "dummy_solver")


class InScipysPlace:
    """A plugin of pytest."""

    def __init__(self, strategy: str | None) -> None:
        self._defaults = {"strategy": strategy} if strategy else {}

    def pytest_collection_modifyitems(self, items: list[Any]) -> None:
        items[:] = [item for item in items if _is_public(inspect.getsource(item.function))]
        for item in items:
            item.module.differential_evolution = self._minimize

    def _minimize(self, *positional: Any, **named: Any) -> Any:
        return aosconf.minimize(*positional, **self._defaults | named)


def _is_public(source: str) -> bool:
    calls = "differential_evolution(" in source or "differential_evolution," in source
    return calls and not any(name in source for name in PRIVATE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--strategy", help="for every call that names none")
    plugin = InScipysPlace(parser.parse_args().strategy)
    with tempfile.TemporaryDirectory() as root:
        options = ["-q", "--tb=line", "--noconftest", "-W", "ignore", "-p", "no:cacheprovider"]
        file = inspect.getfile(import_module(TESTS))
        pytest.main([*options, "-c", os.devnull, "--rootdir", root, file], plugins=[plugin])


if __name__ == "__main__":
    main()
