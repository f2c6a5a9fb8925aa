"""What one offspring costs a program that gets its knobs through lines.

The program is in C and does nothing else, so a round trip is its `propose`, the reply and its
`observe`. The peer is the same program with a Python loop that only sends a constant reply, which
is what the pipes themselves cost. Each figure is the CPU time of both processes, as the best of
several rounds that take turns. Needs a C compiler, `cc`.
"""

import argparse
import os
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from aosconf.campaign.runners.trial import Trial
from aosconf.campaign.scenario import read_scenario

OFFSPRING, ROUNDS = 50_000, 5
PROGRAM = r"""
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
    static char reply[1 << 16];
    int size = atoi(argv[argc - 1]);
    for (unsigned step = 0;;) {
        printf("aosconf propose %d\n", size);
        fflush(stdout);
        if (!fgets(reply, sizeof reply, stdin) || !strcmp(reply, "done\n")) return 0;
        printf("aosconf observe");
        for (int i = 0; i < size; i++) printf(" 0 %d", ++step % 5 ? 1 : -1);
        printf("\n");
    }
}
"""


def bare_pipes(program: Path) -> None:
    with subprocess.Popen([program, "1"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        for _ in range(OFFSPRING):
            child.stdout.readline()
            child.stdin.write(b"a\n")
            child.stdin.flush()
            child.stdout.readline()
        child.communicate(b"done\n")


def ours(program: Path, controller: str, size: int) -> Callable[[], object]:
    target = {"program": str(program), "knobs": {"move": ["a", "b", "c", "d"]}}
    instances = {"train": ["unused"], "test": [str(size)]}
    scenario = read_scenario({"target": target, "budget": {"evaluations": OFFSPRING}} | instances)
    trial = Trial({"move.control": controller}, scenario.test[0], 1)
    scenario.runner.prepare(trial)
    return partial(scenario.runner.run, trial)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "client")
        subprocess.run(["cc", "-O2", "-xc", "-o", program, "-"], input=PROGRAM.encode(), check=True)
        loops = {"bare pipes": partial(bare_pipes, program)}
        for controller, size in (("static", 1), ("ap", 1), ("ap", 100)):
            loops[f"{controller}, propose {size}"] = ours(program, controller, size)
        best = dict.fromkeys(loops, float("inf"))
        for _ in range(ROUNDS):
            for name, loop in loops.items():
                began = sum(os.times()[:4])
                loop()
                best[name] = min(best[name], (sum(os.times()[:4]) - began) / OFFSPRING)
    print(f"{'':24}{'µs':>8}{'ratio':>8}")
    for name, seconds in best.items():
        print(f"{name:24}{1e6 * seconds:8.1f}{seconds / best['bare pipes']:8.2f}")


if __name__ == "__main__":
    main()
