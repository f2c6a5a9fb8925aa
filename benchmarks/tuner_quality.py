"""How good the tuner's winners are, beside those of irace, stock SMAC, TPE and random search.

Each finished tuning is a row of results/tuners/tunings.csv, and is not run again. To measure a
changed tuner, pass `--tuners aosconf --again`; with `--tuners` alone, it only writes the tables.
It needs the `peers` extra, and R with irace 4.
"""

import argparse
import csv
import functools
import itertools
import re
import resource
from collections.abc import Callable
from pathlib import Path

from tuners import made_up_tasks, methods, own_tasks, solver_tasks, table
from tuners.task import Task

from aosconf.core.parameters import Config

RESULTS = Path(__file__).parents[1] / "results" / "tuners"
COLUMNS = ["task", "tuner", "budget", "seed", "score", "runs", "tuner_seconds"]

# The tuner is developed on the first group alone. The second shows how that carries over.
DEVELOPMENT = {
    "de": own_tasks.de,
    "ga": own_tasks.ga,
    "cadical": solver_tasks.cadical,
    "branches": made_up_tasks.branches,
    "sgd": made_up_tasks.sgd,
}
SET_ASIDE = {"pyvrp": solver_tasks.pyvrp, "modcma": solver_tasks.modcma, "hmhh": own_tasks.hmhh}
TASKS = SET_ASIDE | DEVELOPMENT
GROUPS = {"set aside": list(SET_ASIDE), "development": list(DEVELOPMENT)}
TUNERS = {
    "aosconf": methods.aosconf,
    "irace": methods.irace,
    "smac": methods.quick_smac,
    "tpe": methods.tpe,
    "random": methods.random,
}


@functools.cache
def task_named(name: str) -> Task:
    return TASKS[name]()


def measure(name: str, tuner: str, budget: int, seed: int) -> list[object]:
    """A row of the results."""
    task, began = task_named(name), cpu_seconds()
    task.runs, task.target_seconds = 0, 0.0
    winner = TUNERS[tuner](task, budget, seed)
    seconds = cpu_seconds() - began - task.target_seconds
    return [name, tuner, budget, seed, f"{task.score(winner):.6g}", task.runs, f"{seconds:.2f}"]


def cpu_seconds() -> float:
    """Of this process and of those that it has waited for, such as R."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def publish(page: Path, tables: str) -> None:
    """Print the tables, and put them between the page's two marks if it exists."""
    print(tables)
    if page.exists():
        marked = re.compile(r"(?<=<!-- tables -->\n).*(?=<!-- end -->)", re.DOTALL)
        page.write_text(marked.sub(lambda _: f"\n{tables}\n", page.read_text("utf-8")), "utf-8")


def check_smac(name: str, runs: int = 120) -> None:
    """Exit unless SMAC asks for the same trials, and has the same winner, with the shortcuts."""

    def course(tuner: Callable[[Task, int, int], Config]) -> list[object]:
        task, asked = TASKS[name](), []
        cost = task.cost
        task.cost = lambda *trial: asked.append(repr(trial)) or cost(*trial)
        return [tuner(task, runs, 1), *asked]

    if course(methods.smac) != course(methods.quick_smac):
        raise SystemExit(f"{name}: the shortcuts change what SMAC does.")
    print(f"{name}: SMAC makes the same {runs} trials with the shortcuts.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", nargs="+", choices=TASKS, default=list(TASKS))
    parser.add_argument("--tuners", nargs="*", choices=TUNERS, default=list(TUNERS))
    parser.add_argument("--budgets", nargs="+", type=int, default=[500, 2000])
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--again", action="store_true", help="replace the rows that are there")
    parser.add_argument("--out", type=Path, default=RESULTS)
    parser.add_argument("--check-smac", action="store_true", help="do only that")
    options = parser.parse_args()
    if options.check_smac:
        for name in options.tasks:
            check_smac(name)
        return
    path = options.out / "tunings.csv"
    options.out.mkdir(parents=True, exist_ok=True)
    stored = list(csv.reader(path.read_text().splitlines()))[1:] if path.exists() else []
    rows = {(row[0], row[1], int(row[2]), int(row[3])): row for row in stored}
    for budget, seed, task, tuner in itertools.product(
        options.budgets, range(1, options.seeds + 1), options.tasks, options.tuners
    ):
        if (key := (task, tuner, budget, seed)) not in rows or options.again:
            rows[key] = measure(*key)
            lines = [COLUMNS, *(rows[key] for key in sorted(rows))]
            path.write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    publish(options.out / "README.md", table.tables(rows.values(), GROUPS))


if __name__ == "__main__":
    main()
