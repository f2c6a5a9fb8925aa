"""From an instance's written name to a problem.

Each family is the package of the same name, imported on demand. It supplies
`locate(name, find) -> Instance`, which checks the name and lists the files, and
`load(instance, backend) -> Problem`.
"""

import itertools
import math
import os
import re
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from types import ModuleType

from aosconf.core.errors import InputError, unknown
from aosconf.problems.problem import Instance, Problem
from aosconf.problems.public_data import where_to_get

BACKENDS = ("compiled", "cocoex")
MOST_INSTANCES = 100_000

# Turns a path as written into that of an existing file, or raises InputError.
Find = Callable[[str], Path]

# File endings come first, so that a file may have any stem. Browsers add .txt to what they save.
_FORMS = (
    ("qap", r".*\.(dat|qap)(\.txt)?", "tai60a.dat"),
    ("fap", r".*\.ctr(\.txt)?(@.*)?", "GSM2-184.ctr@39"),
    ("fap", r".*\.trx\.txt", "city.trx.txt"),
    ("fap", r".*\.scen(\.txt)?", "siemens1.scen"),
    ("deployment", r".*\.deployment\.json(\.txt)?", "car.deployment.json"),
    ("bbob", r"bbob.*", "bbob_f7_i1_d20"),
    ("cec2005", r"cec2005.*", "cec2005_f9_d10"),
)
_RANGES = re.compile(r"(?<=_[fid])\d{1,12}(?:-\d{1,12})?(?:,\d{1,12}(?:-\d{1,12})?)*(?=_|$)")


def family_of(name: str) -> str:
    for family, pattern, _ in _FORMS:
        if re.fullmatch(pattern, name, re.IGNORECASE | re.DOTALL):
            return family
    examples = ", ".join(example for *_, example in _FORMS)
    raise InputError(f"unknown kind of instance {name!r}. Write it like one of: {examples}.")


def expand(pattern: str) -> list[str]:
    """The names in a pattern with ranges, such as `bbob_f1-24_i1,7_d20`."""
    if family_of(pattern) not in ("bbob", "cec2005"):
        return [pattern]
    fields = [[_range(p, pattern) for p in f.split(",")] for f in _RANGES.findall(pattern)]
    if math.prod(sum(map(len, ranges)) for ranges in fields) > MOST_INSTANCES:
        raise InputError(f"{pattern} names more than the limit of {MOST_INSTANCES:,} instances.")
    template = _RANGES.sub("{}", pattern.replace("{", "{{").replace("}", "}}"))
    numbers = itertools.product(*(itertools.chain(*ranges) for ranges in fields))
    return [template.format(*values) for values in numbers]


def locate(name: str, folder: Path = Path()) -> Instance:
    """Find an instance. A relative path is looked up in `folder`, then under $AOSCONF_DATA."""
    return _package(family_of(name)).locate(name, lambda path: find_file(path, folder))


def load(instance: Instance, backend: str = "compiled") -> Problem:
    check_backend(backend)
    return _package(instance.family).load(instance, backend)


def check_backend(backend: str) -> None:
    if backend not in BACKENDS:
        raise unknown("backend", backend, BACKENDS)


def find_file(written: str, folder: Path) -> Path:
    """The file in `folder`, in $AOSCONF_DATA, or in one of the latter's own folders."""
    folders = [folder]
    if data := os.environ.get("AOSCONF_DATA"):
        folders += [Path(data), *sorted(Path(data).glob("*/"))]
    for candidate in folders:
        if os.path.isfile(path := candidate / os.path.expanduser(written)):  # noqa: PTH111, PTH113
            return path.absolute()
    elsewhere = f"or under AOSCONF_DATA ({data})" if data else "and AOSCONF_DATA is not set"
    message = f"{written}: no such file in {folder.absolute()}, {elsewhere}."
    raise InputError(" ".join([message, *where_to_get(written)]))


def _range(text: str, pattern: str) -> range:
    first, _, last = text.partition("-")
    if numbers := range(int(first), int(last or first) + 1):
        return numbers
    raise InputError(f"{pattern}: the range {text} is empty. Write {last}-{first}.")


def _package(family: str) -> ModuleType:
    return import_module(f"aosconf.problems.{family}")
