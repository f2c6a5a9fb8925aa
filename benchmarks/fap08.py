"""`memetic` with its defaults on the 42 instances of FAP08, one run each.

A run stops at the best-known cost or at the limit of CPU time. Each plan is appended to a CSV
file, and instances that are in it are skipped, so the same command resumes. Needs
$AOSCONF_DATA/fap08.
"""

import argparse
import csv
import os
from pathlib import Path

from cpu_clock import cpu_seconds

import aosconf

COLUMNS = ("instance", "seed", "limit", "seconds", "evaluations", "cost", "plan")
Row = dict[str, str]


def read(path: Path) -> dict[str, Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def append(path: Path, *cells: object) -> None:
    with path.open("a", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(cells)


def summarise(published: dict[str, Row], runs: dict[str, Row]) -> None:
    print("| instance | cost | seconds | best known | RMDDC, 48 h | GEN_ELIT, 48 h |")
    print("| --- " * 6 + "|")
    reached = dict.fromkeys(("best_known", "rmddc_mean", "gen_elit_mean"), 0)
    for name, run in runs.items():
        theirs = [published[name][column] for column in reached]
        print("|", " | ".join([name, run["cost"], run["seconds"], *theirs]), "|")
        for column, cost in zip(reached, theirs, strict=True):
            reached[column] += int(run["cost"]) <= float(cost)
    for column, count in reached.items():
        print(f"no worse than {column}: {count} of {len(runs)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("fap08.csv"))
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", help="names of instances, such as GSM2-184-39")
    options = parser.parse_args()
    folder = Path(os.environ["AOSCONF_DATA"]) / "fap08"
    published = read(folder / "published.csv")
    if not options.out.exists():
        append(options.out, *COLUMNS)
    done = read(options.out)
    settings = options.seed, options.seconds
    if any((int(run["seed"]), float(run["limit"])) != settings for run in done.values()):
        parser.error(f"{options.out} holds runs with another seed or limit: choose another --out")
    for name in options.only or published:
        if name not in done:
            instance = folder / "{file}@{channels}".format_map(published[name])
            with cpu_seconds():
                run = aosconf.run("memetic", instance, seconds=options.seconds, seed=options.seed)
            figures = f"{run.seconds:.2f}", run.evaluations, run.best
            append(options.out, name, *settings, *figures, " ".join(map(str, run.solution)))
    summarise(published, read(options.out))


if __name__ == "__main__":
    main()
