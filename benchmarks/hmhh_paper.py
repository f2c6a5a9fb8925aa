"""The experiment of Grobler and Engelbrecht (2014) on CEC 2005, from our own runs.

It prints `alshh` beside the published evaluations, and the paper's tables of wins, draws and
losses. It needs the CEC 2005 files under AOSCONF_DATA.

    python benchmarks/hmhh_paper.py [--runs 30] [--dimensions 10 30] [--only evaluations|tallies]
"""

import argparse
from statistics import mean

from aosconf.algorithms.driver import solve
from aosconf.analysis.pairwise import Sample, mann_whitney
from aosconf.problems.instances import load, locate
from aosconf.problems.problem import Problem
from aosconf.runs.run import configure
from aosconf.space.targets import get_target

PUBLISHED = {1: 8757, 2: 12793, 3: 22027, 4: 13810, 5: 11927}  # ALSHH's mean evaluations, D = 10
PUBLISHED_TALLIES = {  # Tables II and III
    ("alshh", "lshh-div"): "13-15-0",
    ("alshh2", "lshh-div"): "12-14-2",
    ("alshh", "alshh2"): "2-26-0",
    ("alshh", "ls2hh"): "10-14-4",
    ("alshh", "pap"): "13-8-7",
    ("alshh", "cma-es"): "2-2-24",
}

# The error, which is 0 if the run reached the function's precision, and then the evaluations.
Score = tuple[float, int]


def scores(preset: str, problem: Problem, runs: int) -> list[Score]:
    target = get_target("hmhh")
    config = configure(target, preset)
    results = [solve(target, problem, config, target.default_budget, s + 1) for s in range(runs)]
    return [(r.error * (r.error > problem.precision), r.evaluations) for r in results]


def verdict(first: list[Score], second: list[Score]) -> int:
    """1 if the first wins a Mann-Whitney U test, 0 for a draw, and −1 if it loses."""
    place = sorted(set(first + second)).index
    return mann_whitney(*(Sample(list(map(place, side))) for side in (first, second)))


def print_evaluations(runs: int) -> None:
    print("| function | solved | mean evaluations | published | ratio |\n" + "| --- " * 5 + "|")
    for number, published in PUBLISHED.items():
        found = scores("alshh", load(locate(f"cec2005_f{number}_d10")), runs)
        solved, ours = sum(error == 0 for error, _ in found), mean(spent for _, spent in found)
        cells = f"{solved} of {runs} | {ours:,.0f} | {published:,} | {ours / published:.2f}"
        print(f"| F{number} | {cells} |", flush=True)


def print_tallies(runs: int, dimensions: list[int]) -> None:
    tallies = {pair: {1: 0, 0: 0, -1: 0} for pair in PUBLISHED_TALLIES}
    presets = {preset for pair in tallies for preset in pair}
    for name in (f"cec2005_f{number}_d{d}" for d in dimensions for number in range(1, 15)):
        problem = load(locate(name))
        found = {preset: scores(preset, problem, runs) for preset in presets}
        for (first, second), tally in tallies.items():
            tally[verdict(found[first], found[second])] += 1
    print("\n| preset | against | wins-draws-losses | published |\n" + "| --- " * 4 + "|")
    for (first, second), tally in tallies.items():
        ours = "-".join(map(str, tally.values()))
        print(f"| `{first}` | `{second}` | {ours} | {PUBLISHED_TALLIES[first, second]} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=30)
    parser.add_argument("--dimensions", type=int, nargs="+", default=[10, 30])
    parser.add_argument("--only", choices=("evaluations", "tallies"), help="print one table")
    options = parser.parse_args()
    if options.only != "tallies":
        print_evaluations(options.runs)
    if options.only != "evaluations":
        print_tallies(options.runs, options.dimensions)


if __name__ == "__main__":
    main()
