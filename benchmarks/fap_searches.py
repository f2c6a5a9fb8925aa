"""The local searches in equal CPU time, on a generated instance of each kind.

The instances have the sizes and densities of FAP08's larger ones. All else is the default.
"""

import argparse
import tempfile
from pathlib import Path

from cpu_clock import cpu_seconds

import aosconf
from aosconf.problems.fap.generate import fixed_spectrum
from aosconf.problems.fap.search import LOCAL_SEARCHES

# By kind: transceivers, neighbours and channels.
INSTANCES = {
    "cells": (250, 62, 21),
    "links": (280, 74, 58),
    "weighted": (75, 22, 10),
    "hard": (270, 105, 36),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print("| cost (offspring) |", " | ".join(INSTANCES), "|")
    with tempfile.TemporaryDirectory() as folder, cpu_seconds():
        names = []
        for kind, (size, neighbours, channels) in INSTANCES.items():
            path = Path(folder, f"{kind}.ctr")
            path.write_text(fixed_spectrum(size, neighbours, kind, options.seed), encoding="utf-8")
            names.append(f"{path}@{channels}")
        for search in LOCAL_SEARCHES.names:
            config = {"local_search": search}
            runs = [
                aosconf.run("memetic", n, config=config, seconds=options.seconds) for n in names
            ]
            cells = " | ".join(f"{run.best:,} ({run.evaluations:,})" for run in runs)
            print(f"| `{search}` | {cells} |", flush=True)


if __name__ == "__main__":
    main()
