"""Random conditions, decided by the real irace and by the space that is read from them."""

import random

import ConfigSpace as cs
import numpy as np
import pytest

from aosconf.core.errors import InputError
from aosconf.space.configspace import values_of
from aosconf.space.formats.irace.parameters import read_parameters
from aosconf.space.formats.irace.writing import forbidden_lines, parameter_table

FILES, POINTS = 40, 25
DOMAINS = {
    "a": ("c", ["x", "y", "z"]),
    "b": ("o", [1, 2, 10]),
    "n": ("i", [1, 2, 3, 4]),
    "c": ("c", ["x", "y"]),
    "u": ("r", [0.0, 0.25, 0.5, 1.0]),
    "m": ("i,log", [1, 2, 3, 4]),
    "d": ("c", ["x", "y"]),
}
ORDER = ["==", "!=", "<", "<=", ">", ">="]
COMPUTED = [
    "{x} {order} {y}",
    "-{x}^2 + 3 * {y} {order} 2",
    "{x} %% 2 {order} {y} %/% 3",
    "round({x} / 2, digits = 0) {order} min({y}, 1)",
    "as.logical({x} - 1)",
    "xor({x} > 1, {y} %in% 1:2)",
    "ifelse({x} > 1, {y}, 0) {order} 1",
    "b {order} {x} + 1",
]

# For each point: which parameters are active, and whether it is forbidden.
JUDGE = """
for (stem in readLines("stems.txt")) {
  list2env(read_space(paste0(stem, ".txt"), paste0(stem, ".forbidden")), globalenv())
  points <- read.csv("points.csv", colClasses = c(b = "character"))
  for (row in seq_len(nrow(points))) {
    point <- points[row, ]
    for (name in names(parameters$conditions))
      if (!is_active(parameters, point, name)) point[[name]] <- NA
    cat(names(point)[!is.na(point)], nrow(irace:::checkForbidden(point, forbidden)) == 0, "\n")
  }
}
"""


def expression(rng, names, depth, relations=False):
    if depth and rng.random() < 0.7:
        left, right = (expression(rng, names, depth - 1, relations) for _ in range(2))
        return rng.choice(["({} & {})", "{} | {}", "!({} | {})", "!{} & {}"]).format(left, right)
    if relations and rng.random() < 0.3:
        left, right = rng.sample(["as.numeric(b)", "n", "u", "m"], 2)
        return rng.choice([f"{left} {rng.choice(ORDER)} {right}", "a == c", "c != d"])
    if rng.random() < 0.2:
        numbers = [f"as.integer({n})" if n == "b" else n for n in names if DOMAINS[n][0] != "c"]
        x, y = rng.choice(numbers), rng.choice(numbers)
        form = rng.choice(COMPUTED).format(x=x, y=y, order=rng.choice(ORDER))
        return rng.choice([f"({form})", f"is.na({form})"])
    name = rng.choice(names)
    kind = DOMAINS[name][0]
    values = ['"x"', "'y'", '"z"'] if kind == "c" else ["0", "0.5", "1", "2", "2.5", "4L", "10"]
    subject = f"as.numeric({name})" if kind == "o" and rng.random() < 0.5 else name
    operator = rng.choice(ORDER[:2] if kind == "c" else ORDER)
    return rng.choice(
        [
            f"{subject} {operator} {rng.choice(values)}",
            f"{rng.choice(values)} {operator} {subject}",
            f"{name} %in% c({', '.join(rng.sample(values, 2))})",
            f"is.na({name})",
        ]
    )


def random_file(rng):
    rows, names = [], list(DOMAINS)
    for index, (name, (kind, values)) in enumerate(DOMAINS.items()):
        domain = values if kind in "co" else [values[0], values[-1]]
        condition = (
            f"| {expression(rng, [*names[: index - 1], *[names[index - 1]] * 3], 2)}"
            if index > 1
            else ""
        )
        rows.append(f'{name} "" {kind} ({", ".join(map(str, domain))}) {condition}\n')
    return "".join(rows), expression(rng, names, 2, relations=True) + "\n"


def verdict(space, point):
    vector = np.full(len(space), np.nan)
    for name in space:
        if all(c.satisfied_by_vector(vector) for c in space.parent_conditions_of[name]):
            vector[space.index_of[name]] = space[name].to_vector(point[name])
    active = [n for n in point if n in space and not np.isnan(vector[space.index_of[n]])]
    forbidden = any(clause.is_forbidden_vector(vector) for clause in space.forbidden_clauses)
    return [*active, str(forbidden).upper()]


@pytest.fixture(scope="module")
def spaces(tmp_path_factory):
    """Pairs of a file's text and its space, for files that do not forbid everything."""
    path, rng, found = tmp_path_factory.mktemp("logic") / "space.txt", random.Random(1), []
    while len(found) < FILES:
        table, forbidden = random_file(rng)
        digits = "[global]\ndigits = 2" * (len(found) % 3 == 0)
        path.write_text(f"{table}[forbidden]\n{forbidden}{digits}")
        try:
            found.append(((table, forbidden), read_parameters(path)))
        except InputError as error:
            assert "forbid" in str(error)
    return found


@pytest.mark.parametrize("direction", ["read", "written"])
def test_irace_agrees_on_what_is_active_and_forbidden(r, spaces, tmp_path, direction):
    rng = random.Random(2)
    points = [{name: rng.choice(d[1]) for name, d in DOMAINS.items()} for _ in range(POINTS)]
    rows = [",".join(map(str, row)) for row in [DOMAINS, *(p.values() for p in points)]]
    (tmp_path / "points.csv").write_text("\n".join(rows) + "\n")
    (tmp_path / "stems.txt").write_text("".join(f"{stem}\n" for stem in range(FILES)))
    for stem, ((table, forbidden), space) in enumerate(spaces):
        if direction == "written":
            never = [f'{name} "" c (x) | FALSE\n' for name in DOMAINS if name not in space]
            table, forbidden = parameter_table(space) + "".join(never), forbidden_lines(space)
        (tmp_path / f"{stem}.txt").write_text(table)
        (tmp_path / f"{stem}.forbidden").write_text(forbidden)
    theirs = [line.split() for line in r(tmp_path, JUDGE).splitlines()]
    assert theirs == [verdict(space, point) for _, space in spaces for point in points]


def test_samples_of_a_space_follow_its_conditions(spaces):
    for text, space in spaces:
        for sample in space.sample_configuration(POINTS):
            try:
                cs.Configuration(space, values_of(sample))
            except ValueError as error:
                pytest.fail(f"{error}\n{text[0]}")
