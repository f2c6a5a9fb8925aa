"""A QAP's instance, as QAPLIB's .dat and as the layouts that add its best-known cost."""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from aosconf.core.arrays import IntMatrix
from aosconf.core.errors import InputError
from aosconf.core.filenames import beside, plain_name
from aosconf.problems.instances import Find
from aosconf.problems.numbers import read_integers
from aosconf.problems.problem import Instance
from aosconf.problems.qap.model import LARGEST_COST, MOST_FACILITIES, Qap
from aosconf.problems.qap.solution import LARGEST_FILE, MOST_NUMBERS, read_solution

log = logging.getLogger("aosconf")


def locate(name: str, find: Find) -> Instance:
    path = find(name)
    stem = path.name[: len(plain_name(path.name)) - len(".dat")]
    solution = beside(path, f"{stem}.sln")
    return Instance(name, "qap", (path, solution) if solution else (path,))


def load(instance: Instance, backend: str) -> Qap:
    """The best-known cost is the lower of the one that the file states and that of its .sln."""
    path, *solutions = instance.files
    a, b, stated = read_instance(path)
    problem = Qap(instance.name, a, b)
    costs = [] if stated is None else [stated]
    try:
        costs += [read_solution(problem, solution).cost for solution in solutions]
    except InputError as error:
        log.warning("warning: the solution gives no best-known cost, since %s", error)
    return replace(problem, optimum=min(costs, default=None))


def read_instance(path: Path) -> tuple[IntMatrix, IntMatrix, int | None]:
    """A, B, and the best-known cost if the file states one, beside n or on a last line."""
    lines = read_integers(path, LARGEST_FILE, MOST_NUMBERS)
    line, (n, *header) = next(lines)
    if not 2 <= n <= MOST_FACILITIES:
        raise InputError(f"{path}, line {line}: the size is {n}, not from 2 to {MOST_FACILITIES}.")
    size = 2 * n * n
    entries, header = ([], header) if len(header) <= 2 else (header, [])
    last, widest = entries, 0
    while len(entries) <= size + 1 and (following := next(lines, None)):
        line, last = following
        entries += last
        widest = max(widest, len(last))
    if len(header) == 2 and len(entries) == size - 2 and widest <= 3:  # all in threes, n included
        entries, header = header + entries, []
    miscount = InputError(
        f"{path}, line {line}: the size {n} needs two matrices, or {size:,} numbers, "
        f"but there are {len(entries):,} by the end of this line."
    )
    trailing = [entries.pop()] if len(entries) == size + 1 and len(last) == 1 else []
    if len(entries) != size:
        raise miscount
    a, b = _matrices(entries, n, path)
    possible = _possible_costs(a, b)
    if trailing and trailing[0] not in possible:  # so it is no cost, but an entry too many
        raise miscount
    stated = _best_in_header(header)
    if stated is not None and stated not in possible:
        if stated not in (0, n):  # which stand for "unknown", and for the number of columns
            log.warning("warning: %s states the cost %d, which no permutation has.", path, stated)
        stated = None
    return a, b, min(trailing if stated is None else [*trailing, stated], default=None)


def as_text(a: IntMatrix, b: IntMatrix) -> str:
    """The content of a .dat file."""
    blocks = ("\n".join(" ".join(map(str, row)) for row in m.tolist()) for m in (a, b))
    return "\n\n".join((str(len(a)), *blocks)) + "\n"


def _matrices(entries: list[int], n: int, path: Path) -> tuple[IntMatrix, IntMatrix]:
    flows, distances = list(map(abs, entries[: n * n])), list(map(abs, entries[n * n :]))
    if max(1, sum(flows)) * max(1, *distances) > LARGEST_COST:
        raise InputError(f"{path}: a cost could exceed the limit of 2^59. Scale a matrix down.")
    a, b = np.array(entries, np.int64).reshape(2, n, n)
    return a, b


def _best_in_header(header: list[int]) -> int | None:
    """Of the optimum and the best-known cost. A negative optimum is a lower bound, negated."""
    if positive := [cost for cost in header if cost > 0]:
        return min(positive)
    return 0 if header == [0, 0] else None


def _possible_costs(a: IntMatrix, b: IntMatrix) -> range:
    """By the rearrangement inequality, on the diagonals and off them."""
    diagonal = np.eye(len(a), dtype=bool)
    pairs = [(np.sort(a[part]), np.sort(b[part])) for part in (diagonal, ~diagonal)]
    return range(sum(int(x @ y[::-1]) for x, y in pairs), sum(int(x @ y) for x, y in pairs) + 1)
