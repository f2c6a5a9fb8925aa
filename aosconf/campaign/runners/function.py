"""Runs a user's plain Python function: `function(config, instance, seed) -> cost`."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any, Self

from aosconf.campaign.runners.own import python_argument
from aosconf.campaign.runners.trial import Outcome, Runner, Trial, failure
from aosconf.core.errors import InputError
from aosconf.core.usercode import Code

_ARGUMENTS = ("config", "instance", "seed")


@dataclass(frozen=True)
class FunctionRunner(Runner):
    module: Path | str | bytes  # the source of its `code`
    function: str
    companions: tuple[Path, ...] = ()

    @property
    def code(self) -> Code:
        return Code(self.module, self.function)

    @property
    def facts(self) -> dict[str, Any]:
        return self.code.facts("target")

    @property
    def files(self) -> tuple[Path, ...]:
        return (*self.code.files, *self.companions)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        companions = tuple(map(to, self.companions))
        return replace(self, module=self.code.moved(to).source, companions=companions)

    def prepare(self, trial: Trial) -> None:
        self._call(trial)

    def run(self, trial: Trial) -> Outcome:
        cost = self._call(trial)()
        if getattr(cost, "shape", None) == ():
            cost = cost.item()
        if isinstance(cost, bool) or not isinstance(cost, Real):
            return failure("invalid", f"{self.function} returned {cost!r:.200}, not a number.")
        return Outcome(float(cost))

    def _call(self, trial: Trial) -> Callable[[], Any]:
        function = self.code.load()
        values = dict(trial.config), python_argument(trial.instance), trial.seed
        try:
            call = _bind(inspect.signature(function), dict(zip(_ARGUMENTS, values, strict=True)))
        except ValueError:  # it is compiled, and has no signature
            return lambda: function(*values)
        except TypeError as error:
            raise InputError(
                f"{self.function} must take (config, instance, seed), or be declared with "
                f"@aosconf.algorithm: {error}."
            ) from None
        return lambda: function(*call.args, **call.kwargs)


def _bind(signature: inspect.Signature, values: dict[str, Any]) -> inspect.BoundArguments:
    """An argument with one of the three names gets that value, and others get the rest in order.

    So SMAC's `(config, seed, instance)` works too, and so does its `(config, seed)`.
    """
    parameters = signature.parameters
    if list(parameters) == ["run"]:
        raise TypeError("it takes a run, so the decorator is missing")
    rest = [value for name, value in values.items() if name not in parameters]
    positional, named = [], dict[str, Any]()
    for name, parameter in parameters.items():
        if parameter.kind is parameter.VAR_POSITIONAL:
            positional += rest
        elif parameter.kind is parameter.KEYWORD_ONLY:
            named |= {name: values[name]} if name in values else {}
        elif parameter.kind is not parameter.VAR_KEYWORD:
            if name in values or rest:
                positional.append(values[name] if name in values else rest.pop(0))
            elif parameter.default is parameter.empty:
                raise TypeError(f"there is no value for its argument {name}")
            else:
                positional.append(parameter.default)
    return signature.bind(*positional, **named)
