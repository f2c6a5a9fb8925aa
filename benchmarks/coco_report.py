"""The time of `aosconf report` on two COCO archives of the usual size: 2,160 runs each.

The archives are cocoex's own logs of a made-up optimiser, which closes in on the optimum at a
random pace. Run it from the checkout: python -m benchmarks.coco_report
"""

import argparse
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cocoex
import numpy as np

_STEPS = 150  # improvements in a run, each of which is a line of the log


def make_archive(folder: Path, name: str, seed: int) -> Path:
    rng = np.random.default_rng(seed)
    cocoex.log_level("warning")
    options = f'result_folder: {name} algorithm_name: {name} outer_folder: "{folder}"'
    observer = cocoex.Observer("bbob", options)
    for problem in cocoex.Suite("bbob", "instances: 1-15", ""):
        problem.observe_with(observer)
        function, dimension, instance = problem.id_triple
        optimum = cocoex.BareProblem("bbob", function, dimension, instance).best_parameter()
        offset = rng.uniform(-1, 1, dimension)
        for distance in np.logspace(0, -rng.uniform(1, 4 + seed), _STEPS):
            problem(optimum + distance * offset)
        problem.free()
    return Path(shutil.make_archive(str(folder / name), "gztar", folder, name))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="a folder that keeps the archives and the report")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)).absolute()
        archives = [folder / f"{name}.tar.gz" for name in ("first", "second")]
        for seed, archive in enumerate(archives, start=1):
            if not archive.exists():
                make_archive(folder, archive.name.removesuffix(".tar.gz"), seed)
        began = time.perf_counter()
        command = [sys.executable, "-m", "aosconf", "report", *archives, "--out", folder / "report"]
        subprocess.run(command, check=True, cwd=folder)
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        sizes = " and ".join(f"{archive.stat().st_size / 1e6:.0f}" for archive in archives)
        print(f"archives of {sizes} MB: {time.perf_counter() - began:.1f} s", end=", ")
        print(f"{used.ru_utime + used.ru_stime:.1f} s of CPU")


if __name__ == "__main__":
    main()
