"""From irace's settings to the keys of a scenario, and from those to TOML."""

import json
import os
import shlex
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from aosconf.analysis.failures import SECONDS
from aosconf.campaign.runners.program import PLACEHOLDER, USUAL_ARGUMENTS
from aosconf.campaign.runners.trial import LONGEST_WAIT
from aosconf.campaign.scenario.arms import MOST_TRIALS
from aosconf.campaign.scenario.instance_lines import check_needs_no_shell
from aosconf.campaign.scenario.irace.options import check_options, is_capped, notes
from aosconf.campaign.scenario.program import check_template
from aosconf.core.commandline import split_words
from aosconf.core.errors import InputError
from aosconf.core.filenames import path_from
from aosconf.space.formats.irace.budget import least_trials, usual_iterations
from aosconf.space.formats.irace.settings import Settings, bound_of
from aosconf.space.formats.irace.table import code_lines, read_table

_USUAL_DIGITS = 4
_USUAL_INSTANCES = "Instances"  # of irace 3.5
_RUNNER = "{targetRunner}"
_COMMENTS = {
    "ablation": "it would add a tenth to the runs",
    "allow_overlap": "irace does not mind testing on a training instance",
    "time_limit": "seconds for one run",
    "folder": "in which it runs",
    "seconds": "the sum of the times that the program prints",
}
_INVITATION = """
# To compare another configuration on the test instances, add an arm:
# [arms.irace]
# config = "winner.json"  # from `aosconf import irace`
"""


@dataclass(frozen=True)
class Translation:
    text: str
    notes: list[str]


def translate(path: Path, folder: Path, is_earlier: bool = False) -> Translation:
    """The scenario file that means what an irace scenario does, with paths relative to `folder`."""
    settings = Settings.read(path)
    check_options(settings)
    keys = _Keys(settings, folder, is_earlier)
    top = keys.campaign()
    tables = {"target": keys.target(), "arms.tuned": keys.arm()}
    found = notes(settings, is_tested=bool(top["test"]))
    lines = [f"# Translated from the irace scenario {_toml(path.name)}."]
    lines += [f"# {note[0].upper()}{note[1:]}" for note in found]
    lines += ["", *_assignments(top)]
    for name, table in tables.items():
        lines += ["", f"[{name}]", *_assignments(table)]
    return Translation("\n".join(lines) + "\n" + _INVITATION, found)


@dataclass(frozen=True)
class _Keys:
    """A key whose value is None is left out."""

    settings: Settings
    folder: Path
    is_earlier: bool  # as a release translated it that neither capped nor knew determinism

    @property
    def _caps(self) -> bool:
        return is_capped(self.settings) and not self.is_earlier

    def campaign(self) -> dict[str, Any]:
        settings = self.settings
        trials = max(settings.whole("maxExperiments", MOST_TRIALS), self._least_trials())
        if bool(trials) == bool(settings.number("maxTime")):
            raise InputError(
                f"{settings.path}: set either maxExperiments or maxTime, as irace needs. "
                "(If this is a scenario of aosconf's, its target is missing.)"
            )
        if not (train := self._instances("train", "instances")):
            raise InputError(f"{settings.path}: set trainInstancesDir or trainInstancesFile.")
        test = self._instances("test", "testInstances")
        return {
            "seed": settings.whole("seed") if settings.is_set("seed") else None,
            "trials": trials or None,
            "repeats": 1,
            "objective": SECONDS if self._caps else None,
            "capping": self._caps or None,
            "deterministic": (settings.is_on("deterministic") and not self.is_earlier) or None,
            "train": train,
            "test": test or [],
            "allow_overlap": bool(test) or None,
            "ablation": False,
            "time_limit": settings.number("targetRunnerTimeout") or int(LONGEST_WAIT),
        }

    def target(self) -> dict[str, Any]:
        settings = self.settings
        bound, penalty = settings.number("boundMax"), settings.number("boundPar")
        if is_capped(settings) and not bound:
            raise settings.error("capping", "needs a boundMax above 0.")
        is_penalised = self._caps or (is_capped(settings) and penalty > 1)
        command, template = self._call(needs_bound=bool(bound))
        run_in = settings.file("execDir") or settings.path.parent
        if not run_in.is_dir():
            raise settings.error("execDir", f"{run_in} is no folder. Make it first.")
        return {
            "program": shlex.join(command),
            "arguments": None if template == USUAL_ARGUMENTS else template,
            "folder": None if (written := self._written(run_in)) == "." else written,
            "bound": bound if bound or bound_of(settings.runner) else None,
            "bound_penalty": max(penalty, 1) if is_penalised else None,
            "bound_digits": settings.whole("boundDigits", 15) if self._caps else None,
            "retries": settings.whole("targetRunnerRetries") or None,
        }

    def arm(self) -> dict[str, Any]:
        settings, start = self.settings, self._file("configurationsFile")
        space = self._file("parameterFile", "parameters.txt")
        digits = [read_table(settings.parameter_file).digits, settings.digits, _USUAL_DIGITS]
        return {
            "space": space,
            "forbidden": self._file("forbiddenFile"),
            "digits": next(stated for stated in digits if stated is not None),
            "start": [start] if start else None,
            "seconds": settings.number("maxTime") or None,
        }

    def _least_trials(self) -> int:
        """minExperiments is a floor: irace goes beyond it if the parameters need more runs."""
        if not (floor := self.settings.whole("minExperiments", MOST_TRIALS)):
            return 0
        rows = read_table(self.settings.parameter_file).rows.values()
        tuned = sum(not (isinstance(row.values, list) and len(row.values) == 1) for row in rows)
        return max(floor, least_trials(usual_iterations(max(tuned, 1))))

    def _instances(self, part: str, in_line: str) -> dict[str, Any]:
        if self.settings.is_set(in_line):
            return {"lines": self.settings.texts(in_line)}
        folder = self.settings.file(option := f"{part}InstancesDir")
        if folder and not folder.is_dir():
            raise self.settings.error(option, f"{folder} is no folder.")
        listed = self._file(f"{part}InstancesFile")
        if option == "trainInstancesDir" and option not in self.settings.names:
            folder = self._usual_folder()
        given = {"folder": folder and self._written(folder), "list": listed}
        return {key: value for key, value in given.items() if value}

    def _usual_folder(self) -> Path | None:
        """irace 3.5 looks in ./Instances, and irace 4 nowhere. The first instance tells which."""
        folder = self.settings.path.with_name(_USUAL_INSTANCES)
        listed = self.settings.file("trainInstancesFile")
        first = next((line for _, line in code_lines(listed, 2**24)), "") if listed else ""
        is_there = any(os.path.exists(f"{folder}/{name}") for name in (first, *first.split()[:1]))  # noqa: PTH110
        return folder if is_there else None

    def _call(self, needs_bound: bool) -> tuple[list[str], str]:
        """The words of the program, and the template of the arguments that follow them."""
        settings = self.settings
        launcher = self._program("targetRunnerLauncher")
        runner = self._program("targetRunner", "./target-runner", is_started=not launcher)
        option, line = "targetCmdline", settings.text("targetCmdline") or USUAL_ARGUMENTS
        if launcher and settings.is_set("targetRunnerLauncherArgs"):
            option = "targetRunnerLauncherArgs"
            line = settings.text(option).replace("{targetRunnerArgs}", line)
        try:
            check_needs_no_shell(line)
            before, is_named, after = line.partition(_RUNNER)
            if not launcher:  # for a .py file, `env` lets its #! line choose the interpreter
                command = ["env"] * runner.endswith(".py") + [runner]
            elif not is_named:
                command = [launcher, runner]
            elif PLACEHOLDER.search(before) or before[-1:].strip() or after[:1].strip():
                command = [launcher]
            else:
                command, line = [launcher, *split_words(before), runner], after.strip()
            line = line.replace(_RUNNER, shlex.quote(str(self.folder.absolute() / runner)))
            check_template(line, needs_bound)
        except InputError as error:
            raise settings.error(option, str(error)) from None
        return command, line

    def _program(self, name: str, default: str = "", is_started: bool = True) -> str:
        """A file, or else a command on the PATH."""
        if not (path := self.settings.file(name, default)):
            return ""
        if (
            not path.is_file()
            and shutil.which(text := self.settings.text(name))
            and "/" not in text
        ):
            return text
        written = self._file(name, default) or ""
        if is_started and not os.access(path, os.X_OK):
            raise self.settings.error(name, f"{path} is not executable (chmod +x).")
        return written if "/" in written else f"./{written}"

    def _file(self, name: str, default: str = "") -> str | None:
        path = self.settings.file(name, default)
        if path and not path.is_file():
            raise self.settings.error(name, f"{path}: no such file.")
        return self._written(path) if path else None

    def _written(self, path: Path) -> str:
        home = self.settings.path.parent.absolute()
        if not path.absolute().is_relative_to(home):
            return str(path)
        way_home = path_from(self.folder.resolve(), home.resolve())
        return Path(way_home, path.absolute().relative_to(home)).as_posix()


def _assignments(table: dict[str, Any]) -> list[str]:
    return [
        f"{key} = {_toml(value)}" + (f"  # {_COMMENTS[key]}" if key in _COMMENTS else "")
        for key, value in table.items()
        if value is not None
    ]


def _toml(value: Any) -> str:
    """TOML writes texts, numbers and lists as JSON does."""
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_toml(item)}' for key, item in value.items())} }}"
    return json.dumps(value, ensure_ascii=False)
