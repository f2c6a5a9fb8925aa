"""Which runs are runs on the same problem.

A problem is a bbob or CEC 2005 function in one dimension, whatever its instance number, or else
one instance.
"""

import numpy as np
import pandas as pd

from aosconf.analysis.instances import Description, described
from aosconf.core.arrays import Ints

PROBLEM = ["dimension", "problem"]  # the columns that identify one
MOST_LISTED = 500  # problems that a report compares or lists one by one
SUITES = ("bbob", "cec2005")  # the families whose problems are functions in some dimension

BBOB_GROUPS = {
    f"f{function}": f"{name} (f{first}–f{last})"
    for name, first, last in (
        ("Separable", 1, 5),
        ("Moderate conditioning", 6, 9),
        ("Ill-conditioned", 10, 14),
        ("Multimodal", 15, 19),
        ("Weakly structured", 20, 24),
    )
    for function in range(first, last + 1)
}

_NUMBER = "problem_number"


def with_problems(runs: pd.DataFrame) -> pd.DataFrame:
    """In natural order, with `problem`, `dimension` (0 if unknown), `title` and `source`.

    Problems of one source are not independent: a function in several dimensions, or a graph with
    several numbers of channels.
    """
    index, names = pd.factorize(runs["instance"].astype(str))
    given = np.zeros(len(names))
    if "dimension" in runs:
        np.fmax.at(given, index, pd.to_numeric(runs["dimension"]).to_numpy(float, na_value=np.nan))
    instances = [described(name, int(size)) for name, size in zip(names, given, strict=True)]
    in_order = sorted(instances, key=lambda instance: instance.order)
    keys = dict.fromkeys((instance.dimension, instance.problem) for instance in in_order)
    numbers = {key: number for number, key in enumerate(keys)}
    places = {instance.order: place for place, instance in enumerate(in_order)}
    rows = np.argsort(np.array([places[i.order] for i in instances], int)[index], kind="stable")
    table = pd.DataFrame(instances, columns=Description._fields).drop(columns="order")
    table[_NUMBER] = [numbers[instance.dimension, instance.problem] for instance in instances]
    table = table.iloc[index[rows]].reset_index(drop=True)
    return runs.iloc[rows].reset_index(drop=True).assign(**table)


def problem_numbers(runs: pd.DataFrame) -> Ints:
    """The problem of each run, numbered in natural order from 0, without gaps."""
    return np.unique(runs[_NUMBER].to_numpy(int), return_inverse=True)[1]


def on_shared_problems(runs: pd.DataFrame) -> pd.DataFrame:
    """The rows on problems that every repeat of every arm has, which alone average fairly."""
    problem, tested = problem_numbers(runs), runs.groupby(["arm", "repeat"]).ngroup().to_numpy()
    has_runs = np.zeros((problem.max(initial=-1) + 1, tested.max(initial=-1) + 1), bool)
    has_runs[problem, tested] = True
    return runs if has_runs.all() else runs[has_runs[problem].all(axis=1)]
