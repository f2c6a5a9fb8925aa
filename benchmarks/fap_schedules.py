"""The annealer's schedules in equal CPU time, on instances like FAP08's.

An instance is a kind that `fap_searches.py` generates, or a file under AOSCONF_DATA.
"""

import argparse
import tempfile
from pathlib import Path

from cpu_clock import cpu_seconds
from fap_searches import INSTANCES

import aosconf
from aosconf.problems.fap.generate import fixed_spectrum

SCHEDULES = ("measured", "growing", "steady")


def instance(name: str, folder: str) -> str:
    if name not in INSTANCES:
        return name
    size, neighbours, channels = INSTANCES[name]
    path = Path(folder, f"{name}.ctr")
    path.write_text(fixed_spectrum(size, neighbours, name, 1), encoding="utf-8")
    return f"{path}@{channels}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", nargs="+", default=["Test282.ctr@71", *INSTANCES])
    parser.add_argument("--schedules", nargs="+", choices=SCHEDULES, default=SCHEDULES)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2])
    options = parser.parse_args()
    print("| cost for each seed |", " | ".join(options.schedules), "|")
    with tempfile.TemporaryDirectory() as folder, cpu_seconds():
        for name in options.instances:
            path, cells = instance(name, folder), []
            for schedule in options.schedules:
                config = {"local_search": "anneal", "anneal.schedule": schedule}
                how = {"config": config, "seconds": options.seconds}
                runs = [aosconf.run("memetic", path, seed=seed, **how) for seed in options.seeds]
                cells.append(", ".join(str(run.best) for run in runs))
            print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
