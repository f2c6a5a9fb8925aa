"""Runs a user's plain Python function: `function(config, instance, seed) -> cost`."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any, Self

from aosconf.campaign.runners.arguments import Binding, bind
from aosconf.campaign.runners.own import python_argument
from aosconf.campaign.runners.trial import KEEPS_DEFAULTS, Outcome, Runner, Trial, failure
from aosconf.core.errors import InputError
from aosconf.core.usercode import Code


@dataclass(frozen=True)
class FunctionRunner(Runner):
    module: Path | str | bytes  # the source of its `code`
    function: str
    companions: tuple[Path, ...] = ()
    keeps_defaults: bool = True  # false in a campaign that an earlier release began

    @property
    def code(self) -> Code:
        return Code(self.module, self.function)

    @property
    def facts(self) -> dict[str, Any]:
        return self.code.facts("target") | {KEEPS_DEFAULTS: True}

    @property
    def codes(self) -> tuple[Code, ...]:
        return (self.code,)

    @property
    def named_files(self) -> tuple[Path, ...]:
        return (*self.code.files, *self.companions)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        companions = tuple(map(to, self.companions))
        return replace(super().moved(to), module=self.code.moved(to).source, companions=companions)

    def as_begun(self, fingerprint: Mapping[str, Any], store_format: int | None) -> Self:
        return replace(self, keeps_defaults=KEEPS_DEFAULTS in fingerprint)

    def prepare(self, trial: Trial) -> None:
        super().prepare(trial)
        self._binding(trial)

    def run(self, trial: Trial) -> Outcome:
        binding = self._binding(trial)
        cost = self.code.load()(*binding.arguments.args, **binding.arguments.kwargs)
        if getattr(cost, "shape", None) == ():
            cost = cost.item()
        if isinstance(cost, bool) or not isinstance(cost, Real):
            return failure("invalid", f"{self.function} returned {cost!r:.200}, not a number.")
        doubts = (f"{self.function} {doubt}." for doubt in binding.doubts)
        return Outcome(float(cost), warning=" ".join(doubts))

    def call(self, trial: Trial) -> str:
        given = self._binding(trial).arguments.arguments
        return f"{self.function}({', '.join(f'{k}={v!r:.200}' for k, v in given.items())})"

    def _binding(self, trial: Trial) -> Binding:
        function = self.code.load()
        instance = python_argument(trial.instance)
        values = {"config": dict(trial.config), "instance": instance, "seed": trial.seed}
        try:
            signature = inspect.signature(function)
        except ValueError:  # it is compiled, and has none
            signature = inspect.signature(lambda config, instance, seed: None)
        try:
            return bind(signature, values, self.keeps_defaults)
        except TypeError as error:
            raise InputError(
                f"{self.function} must take (config, instance, seed), or be declared with "
                f"@aosconf.algorithm: {error}."
            ) from None
