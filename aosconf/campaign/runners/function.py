"""Runs a user's Python function: `function(config, instance, seed) -> cost`."""

import functools
import importlib
import importlib.util
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from types import ModuleType
from typing import Any, Self

from aosconf.campaign.runners.own import argument
from aosconf.campaign.runners.trial import Outcome, Trial, failure
from aosconf.core.errors import InputError, unknown


@dataclass(frozen=True)
class FunctionRunner:
    module: Path | str  # a file, or the name of an installed module
    function: str
    companions: tuple[Path, ...] = ()

    @property
    def files(self) -> tuple[Path, ...]:
        return (self.module, *self.companions) if isinstance(self.module, Path) else self.companions

    def moved(self, to: Callable[[Path], Path]) -> Self:
        module = to(self.module) if isinstance(self.module, Path) else self.module
        return replace(self, module=module, companions=tuple(map(to, self.companions)))

    def prepare(self, trial: Trial) -> None:
        _find(self.module, self.function)

    def run(self, trial: Trial) -> Outcome:
        function = _find(self.module, self.function)
        cost = function(dict(trial.config), argument(trial.instance), trial.seed)
        if getattr(cost, "shape", None) == ():
            cost = cost.item()
        if isinstance(cost, bool) or not isinstance(cost, Real):
            return failure("invalid", f"{self.function} returned {cost!r:.200}, not a number.")
        return Outcome(float(cost))


@functools.cache
def _find(source: Path | str, name: str) -> Any:
    try:
        module = _execute(source) if isinstance(source, Path) else importlib.import_module(source)
    except (Exception, SystemExit):
        reason = traceback.format_exc(limit=-1).strip()
        raise InputError(f"{source} cannot be imported:\n{reason}") from None
    if not callable(getattr(module, name, None)):
        functions = [key for key, value in vars(module).items() if callable(value)]
        raise unknown("function", name, functions, str(source))
    return getattr(module, name)


def _execute(path: Path) -> ModuleType:
    """Import a file, which may import its neighbours and may be named like another module."""
    sys.path.insert(0, str(path.parent))
    name = f"{path.stem}_target" if path.stem in sys.modules else path.stem
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec and spec.loader
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
