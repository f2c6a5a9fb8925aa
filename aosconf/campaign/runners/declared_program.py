"""Runs a program whose knobs the scenario declares."""

import functools
import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from aosconf.algorithms.declared.declaration import (
    DeclaredTarget,
    domain_of,
    features_of,
    target_of,
)
from aosconf.algorithms.declared.objectives import Objectives
from aosconf.algorithms.declared.program import Program
from aosconf.campaign.runners.declared import DeclarationRunner
from aosconf.campaign.runners.own import NO_INSTANCE, instance_words
from aosconf.campaign.runners.program import executable, installed_program
from aosconf.campaign.runners.trial import Trial
from aosconf.core.commandline import command_line
from aosconf.export.header import run_configuration
from aosconf.problems.problem import Instance
from aosconf.space.plugins import with_plugins


@dataclass(frozen=True, kw_only=True)
class DeclaredProgramRunner(DeclarationRunner):
    is_program = True

    name: str  # the command as written
    command: tuple[Path | str, ...]  # a word that names a file beside the scenario is a Path
    folder: Path  # in which it runs
    declaration: str  # JSON, so that the runner can be hashed and exported
    patience: float

    @property
    def target(self) -> DeclaredTarget:
        return with_plugins(target_of(self._program), self.plugins)

    def target_on(self, instance: Instance) -> DeclaredTarget:
        return replace(self.target, algorithm=self._on(instance))

    @property
    def facts(self) -> dict[str, Any]:
        declared = dict(_parsed(self.declaration))
        knobs = declared.pop("knobs")
        if front := declared.get("front"):
            declared["front"] = hashlib.sha256(json.dumps(front).encode()).hexdigest()
        declared |= {"knobs": list(knobs)} | {f"knob {name}": v for name, v in knobs.items()}
        return super().facts | {f"the target's {key}": value for key, value in declared.items()}

    @property
    def named_files(self) -> tuple[Path, ...]:
        return (*(word for word in self.command if isinstance(word, Path)), *super().named_files)

    @property
    def installed_files(self) -> tuple[Path, ...]:
        return installed_program(self.command)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        command = tuple(to(word) if isinstance(word, Path) else word for word in self.command)
        return replace(super().moved(to), command=command, folder=to(self.folder))

    def prepare(self, trial: Trial) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        super().prepare(trial)

    def call(self, trial: Trial) -> str:
        return command_line(self._for(trial).arguments(trial.seed))

    def shell_command(self, trial: Trial, config_file: Path, scenario: Path) -> str | None:
        """The scenario names its plugins and its instances itself."""
        if not (scenario.suffix == ".toml" and scenario.is_file()):
            return None
        instance = None if trial.instance == NO_INSTANCE else trial.instance.name
        options = [*self._budget_options(trial), ("--config", config_file)]
        return self._aosconf_run(scenario, instance, options)

    @property
    def _program(self) -> Program:
        return _program(self.name, self.command, self.folder, self.declaration, self.patience)

    def _target_for(self, trial: Trial) -> DeclaredTarget:
        return replace(self.target, algorithm=self._for(trial))

    def _for(self, trial: Trial) -> Program:
        ids = trial.config_id, trial.instance_id
        return replace(self._on(trial.instance), ids=ids, shows_log=False)

    def _on(self, instance: Instance) -> Program:
        declared = _parsed(self.declaration)
        return replace(
            self._program,
            instance=tuple(instance_words(instance)),
            optimum=_of(instance, declared["optimum"]),
            dimension=_of(instance, declared["dimension"]),
            objectives=objectives_of(self.declaration, instance),
        )


_parsed = functools.lru_cache(maxsize=16)(json.loads)


@functools.lru_cache(maxsize=16)
def _program(
    name: str, command: tuple[Path | str, ...], folder: Path, declaration: str, patience: float
) -> Program:
    declared = _parsed(declaration)
    return Program(
        name=name,
        command=tuple(executable(command)),
        folder=folder,
        domains={key: domain_of(entry) for key, entry in declared["knobs"].items()},
        features=features_of({key: domain_of(entry) for key, entry in declared["state"].items()}),
        maximize=declared["maximize"],
        precision=declared["precision"],
        objectives=objectives_of(declaration),
        patience=patience,
        configuration=run_configuration,
    )


@functools.lru_cache(maxsize=256)
def objectives_of(declaration: str, instance: Instance | None = None) -> Objectives | None:
    """With the reference point and the front of one instance, or as the declaration has them."""
    if "objectives" not in (declared := _parsed(declaration)):
        return None
    given = (declared[key] for key in ("reference", "front"))
    return Objectives(declared["objectives"], *(_of(instance, g) if instance else g for g in given))


def _of(instance: Instance, given: Any) -> Any:
    """A table may name an instance as the scenario does, or by its file's name."""
    if not isinstance(given, dict):
        return given
    names = instance.name, *(file.name for file in instance.files[:1])
    return next((given[name] for name in names if name in given), None)
