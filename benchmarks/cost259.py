"""`memetic` on the real networks of COST 259, beside the best costs that were published for them.

The usual budgets are in evaluations, so a seed gives the same plan however busy the machine is.
Each takes less than a minute. Needs the scenarios under AOSCONF_DATA.
"""

import argparse
import time
from pathlib import Path

from cpu_clock import cpu_seconds

import aosconf
from aosconf.cli.solutions import layout_for
from aosconf.problems.instances import locate

# By network: the evaluations, and the best published cost. Tiny's is its optimum.
NETWORKS = {
    "K": (4000, 0.45),
    "siemens1": (2000, 2.200),
    "Tiny": (1000, 0.02),
    "Swisscom": (4000, 27.36),
    "siemens3": (1000, 4.73),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", nargs="+", choices=NETWORKS, default=list(NETWORKS))
    parser.add_argument("--seeds", nargs="+", type=int, default=[1])
    parser.add_argument("--evaluations", type=int, help="in place of each network's own")
    parser.add_argument("--seconds", type=float, help="of CPU time, in place of evaluations")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--schedule", choices=("steady", "growing"), default="growing")
    parser.add_argument("--plans", type=Path, help="a folder to write the plans to")
    options = parser.parse_args()
    config = {"anneal.schedule": options.schedule, "threads": options.threads}
    print("| network | seed | evaluations | CPU seconds | valid from | cost | over published |")
    for network in options.networks:
        name, (evaluations, published) = f"{network}.scen", NETWORKS[network]
        aosconf.run("memetic", name, config=config, evaluations=1)  # compiles
        budget = {"evaluations": options.evaluations or evaluations}
        budget = {"seconds": options.seconds} if options.seconds else budget
        for seed in options.seeds:
            began = time.process_time()
            with cpu_seconds():
                run = aosconf.run("memetic", name, config=config, seed=seed, **budget)
            seconds = time.process_time() - began
            print(
                f"| {network} | {seed} | {run.evaluations:,} | {seconds:.1f} |",
                f"{run.history[0][0] if run.valid else 'never'} | {run.best:.4f} |",
                f"{run.best / published - 1:+.1%} |",
                flush=True,
            )
            if options.plans:
                path = options.plans / f"{network}-seed{seed}.ass"
                path.write_text(layout_for(path, locate(name)).text(run), encoding="utf-8")


if __name__ == "__main__":
    main()
