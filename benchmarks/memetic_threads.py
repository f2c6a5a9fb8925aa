"""What a second thread gives `memetic`, at budgets in evaluations.

Wall seconds mean something on an idle machine only. `bound` is the time that two free cores would
need at least: the CPU time of the main thread's own work, and of the busier thread in each
generation. Needs QAPLIB, FAP08 and COST 259 under AOSCONF_DATA.
"""

import argparse
import time
from collections import Counter, defaultdict
from typing import Any
from unittest import mock

import aosconf
from aosconf.algorithms.discrete import threaded

EVALUATIONS = {"sko100a.dat": 2000, "Test282.ctr@71": 3000, "K.scen": 2000}


def measure(instance: str, evaluations: int, threads: int, seed: int) -> str:
    generations: defaultdict[int, Counter[int]] = defaultdict(Counter)  # ns of CPU, by worker
    work_until = threaded._work_until

    def timed(worker: Any, deadline: float) -> bool:
        began = time.thread_time_ns()
        is_done = work_until(worker, deadline)
        generations[worker.work.engine.births][id(worker)] += time.thread_time_ns() - began
        return is_done

    config, began = {"threads": threads}, time.process_time()
    with mock.patch.object(threaded, "_work_until", timed):
        run = aosconf.run("memetic", instance, config=config, evaluations=evaluations, seed=seed)
    cpu = time.process_time() - began
    overlap = sum(times.total() - max(times.values()) for times in generations.values()) / 1e9
    figures = f"{run.best:.6g} | {cpu:.1f} | {cpu - overlap:.1f} | {run.seconds:.1f}"
    return f"| {instance} | {evaluations:,} | {threads} | {figures} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    seed = parser.parse_args().seed
    print("| instance | evaluations | threads | cost | CPU seconds | bound | wall seconds |")
    for instance, evaluations in EVALUATIONS.items():
        for threads in (1, 2):
            measure(instance, 1, threads, seed)  # compiles
            print(measure(instance, evaluations, threads, seed), flush=True)


if __name__ == "__main__":
    main()
