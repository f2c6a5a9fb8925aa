"""The index of an IOHprofiler log: a JSON file or, from older versions, an .info file."""

import json
import math
import re
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from aosconf.analysis.logs.archive import Archive
from aosconf.analysis.logs.formats import MOST_EVALUATIONS, Settings, parse_index
from aosconf.core.errors import InputError

OWN_SUITE = "aosconf"  # in which a function is an instance, and has that instance's name
# ioh maximises these functions, but logs their gap to the optimum.
_CEC_2013 = range(1101, 1121)


class Best(NamedTuple):
    """The best of a run. An .info file has only the value, to a few digits."""

    value: float
    rounding: float = 0
    evaluation: int | None = None
    point: tuple[float, ...] = ()


class ListedRun(NamedTuple):
    algorithm: str
    settings: Settings  # of the algorithm
    suite: str
    function: int
    name: str
    maximized: bool  # whether higher logged values are better
    dimension: int
    data_file: str
    instance: int
    evaluations: int
    best: Best | None  # None if no point had a finite value and penalty


def is_index(archive: Archive, file: PurePosixPath) -> bool:
    if file.name.lower().startswith("iohprofiler"):
        return True
    mark = b'"function_id"' if file.suffix.lower() == ".json" else b"maximization"
    return mark in archive.files[file]


def listed_runs(archive: Archive, file: PurePosixPath) -> list[ListedRun]:
    return (_in_json if file.suffix.lower() == ".json" else _in_info)(*archive.text(file))


def _in_json(text: str, name: str) -> list[ListedRun]:
    try:
        # C++ prints a value that is not finite in a way that JSON lacks.
        index = json.loads(re.sub(r"(?<=[:,\[]) ?-?(?:inf|nan)(?=[,\]}])", " NaN", text))
        shared = _of_all_runs(index)
        return [
            ListedRun(
                **shared,
                dimension=_whole(scenario["dimension"], 1),
                data_file=scenario["path"].replace("\\", "/"),
                instance=_whole(run["instance"], 0),
                evaluations=_whole(run["evals"], 0),
                best=_best(run["best"]),
            )
            for scenario in index["scenarios"]
            for run in scenario["runs"]
            if run["evals"] or run["best"]["evals"]  # with neither, a problem was reset twice
        ]
    except KeyError as error:
        raise InputError(f"{name}: an IOHprofiler index needs the key {error}.") from None
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"{name}: not a whole IOHprofiler index: {error}.") from None


def _of_all_runs(index: dict[str, Any]) -> dict[str, Any]:
    suite, name = (str(index.get(key, "")) for key in ("suite", "function_name"))
    function, maximized = _whole(index["function_id"], 0), index["maximization"]
    if not isinstance(maximized, bool):
        raise TypeError("maximization must be true or false, without quotes")
    is_gap = function in _CEC_2013 and name.startswith("CEC2013") and suite != OWN_SUITE
    attributes = index.get("experiment_attributes") or []
    tables = [attributes] if isinstance(attributes, dict) else attributes
    return {
        "algorithm": str(index["algorithm"]["name"]),
        "settings": {"": str(index["algorithm"].get("info", ""))}
        | {key: str(value) for table in tables for key, value in table.items()},
        "suite": suite,
        "function": function,
        "name": name,
        "maximized": maximized and not is_gap,
    }


def _best(best: dict[str, Any]) -> Best | None:
    evaluation, value = _whole(best["evals"], 0), float(best["y"])
    point = tuple(map(float, best.get("x") or ()))
    return Best(value, evaluation=evaluation or None, point=point) if math.isfinite(value) else None


def _in_info(text: str, name: str) -> list[ListedRun]:
    return [
        ListedRun(
            algorithm=entry.algorithm,
            settings=entry.algorithm_settings,
            suite=(suite := entry.settings.get("suite", "")),
            function=entry.problem[0],
            name=entry.settings.get("funcName", ""),
            # The first versions maximised all but bbob, and did not say so.
            maximized=entry.settings.get("maximization", "TF"[suite.lower() == "bbob"])[:1] in "Tt",
            dimension=entry.problem[1],
            data_file=entry.data_file,
            instance=entry.instance,
            evaluations=entry.evaluations,
            best=Best(entry.value, entry.rounding) if math.isfinite(entry.value) else None,
        )
        for entry in parse_index(text, name)
        if entry.evaluations
    ]


def _whole(value: Any, least: int) -> int:
    if type(value) is not int or not least <= value < MOST_EVALUATIONS:
        raise ValueError(f"{value!r:.40} is not a whole number of at least {least}")
    return value
