"""What an exported runner must know, kept in `target.json` so that it starts quickly."""

import json
from argparse import Namespace
from dataclasses import dataclass, is_dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from aosconf.campaign.runners.trial import Runner, Trial
from aosconf.core.errors import InputError, unknown
from aosconf.core.parameters import Config
from aosconf.core.textfile import MEGABYTE, read_json
from aosconf.problems.problem import Instance

JOB_FILE = "target.json"
_FORMAT = 1
_LIMIT = 256 * MEGABYTE
# The module of each record. It is imported on demand, since a user's own target needs no numba.
_RECORDS = {
    "Job": __name__,
    "Instance": "aosconf.problems.problem",
    "Budget": "aosconf.algorithms.budget",
    "BuiltinRunner": "aosconf.campaign.runners.builtin",
    "Code": "aosconf.core.usercode",
    "DeclaredProgramRunner": "aosconf.campaign.runners.declared_program",
    "DeclaredRunner": "aosconf.campaign.runners.declared",
    "FunctionRunner": "aosconf.campaign.runners.function",
    "ProblemRunner": "aosconf.campaign.runners.problem",
    "ProgramRunner": "aosconf.campaign.runners.program",
}


@dataclass(frozen=True, kw_only=True)
class Job:
    runner: Runner
    instances: dict[str, Instance]  # by the word that stands for each in irace's lists
    parameters: dict[str, str | tuple[Any, ...]]  # "int", "float", or the choices
    constants: Config
    penalty: float
    time_limit: float

    def trial(self, call: Namespace) -> Trial:
        """The run that irace asks for. Raises InputError if a file that it needs is gone."""
        if call.instance not in self.instances:
            raise unknown("instance", call.instance, self.instances)
        instance = self.instances[call.instance]
        for file in (*self.runner.files, *instance.files):
            if not file.is_file():
                raise InputError(f"{file}: no such file. Put it back, or export again.")
        config = self.config(dict(call.set))
        return Trial(config, instance, call.seed, call.config_id, call.instance_id)

    def config(self, words: dict[str, str]) -> Config:
        """The configuration that SMAC would hand to the target, from irace's text."""
        return self.constants | {name: self._value(name, word) for name, word in words.items()}

    def _value(self, name: str, word: str) -> Any:
        if name not in self.parameters:
            raise unknown("parameter", name, self.parameters)
        domain = self.parameters[name]
        if isinstance(domain, str):
            try:
                return int(word) if domain == "int" else float(word)
            except ValueError:
                raise InputError(f"{name} must be of type {domain}, not {word!r}.") from None
        choices = {str(choice): choice for choice in domain}
        if word not in choices:
            raise unknown(f"{name} choice", word, choices)
        return choices[word]


def job_json(job: Job) -> str:
    return json.dumps({"format": _FORMAT, "job": _encode(job)}, indent=1) + "\n"


def read_job(folder: Path) -> Job:
    path = folder / JOB_FILE
    data = read_json(path, _LIMIT)
    try:
        if data["format"] == _FORMAT and isinstance(job := _decode(data["job"]), Job):
            return job
    except (AttributeError, LookupError, TypeError, ValueError):
        pass
    raise InputError(f"{path}: damaged, or from another version of aosconf. Export it again.")


def _encode(value: Any) -> Any:
    """Whatever JSON has no type for becomes an object with one key, the name of its type."""
    if isinstance(value, Path):
        return {"Path": str(value.absolute())}
    if isinstance(value, tuple):
        return {"tuple": [_encode(item) for item in value]}
    if isinstance(value, dict) or is_dataclass(value):
        members = value if isinstance(value, dict) else vars(value)
        return {type(value).__name__: {key: _encode(item) for key, item in members.items()}}
    return value


def _decode(data: Any) -> Any:
    if not isinstance(data, dict):
        return data
    [(kind, content)] = data.items()
    if kind == "Path":
        return Path(content)
    if kind == "tuple":
        return tuple(map(_decode, content))
    members = {key: _decode(item) for key, item in content.items()}
    if kind == "BuiltinRunner":
        members.pop("files", None)  # always empty, in a folder from version 0.1.0
    return members if kind == "dict" else getattr(import_module(_RECORDS[kind]), kind)(**members)
