"""The share of bbob's 51 targets that HMHH's presets reach, by dimension and budget. It resumes.

python -m benchmarks.anytime.targets [--dimensions 20] [--budgets 100 1000] [--instances 5]
"""

import argparse
import itertools
from pathlib import Path

import numpy as np

import aosconf
from benchmarks.anytime.ledger import FOLDER, measured, show

PRESETS = ("anytime", "tuned", "relay")
FIRST_INSTANCE = 301  # no tuning, development or earlier test has used these
COLUMNS = ("dimension", "budget", "preset", "function", "instance", "reached")


def reached(dimension: int, budget: int, preset: str, function: int, instance: int) -> int:
    name, seed = f"bbob_f{function}_i{instance}_d{dimension}", 100 * instance + function
    evaluations = budget * dimension
    result = aosconf.run("hmhh", name, preset=preset, evaluations=evaluations, seed=seed)
    return sum(hit is not None for hit in result.hits)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--dimensions", type=int, nargs="+", default=[5, 20, 40])
    parser.add_argument("--budgets", type=int, nargs="+", default=[100, 1000, 10_000, 100_000])
    parser.add_argument("--presets", nargs="+", default=PRESETS)
    parser.add_argument("--instances", type=int, default=15, help="of each function")
    parser.add_argument("--out", type=Path, default=FOLDER / "targets.csv")
    options = parser.parse_args()
    instances = range(FIRST_INSTANCE, FIRST_INSTANCE + options.instances)
    keys = itertools.product(
        options.dimensions, options.budgets, options.presets, range(1, 25), instances
    )
    runs = measured(options.out, COLUMNS, keys, reached)
    shares = (runs["reached"] / 51).groupby([runs[name] for name in COLUMNS[:4]], sort=False)
    cell = {"level": COLUMNS[:3], "sort": False}
    variances = (shares.var() / options.instances).groupby(**cell).sum() / 24**2
    for title, values in (
        ("Share of the targets", shares.mean().groupby(**cell).mean()),
        ("Its standard error on these functions", np.sqrt(variances)),
    ):
        print(f"{title}, by evaluations for each variable:")
        show(values.unstack("budget"), 3)


if __name__ == "__main__":
    main()
