"""Times CaDiCaL on random 3-SAT. It reads requests and writes CPU seconds, one on each line.

Each run is a fork of this small process, which the system kills once it has used its bound.
"""

import functools
import json
import os
import random
import signal
import sys
import time

from pysat.solvers import Cadical195

VARIABLES = 110, 150


@functools.cache
def formula(number: int) -> list[list[int]]:
    """At the threshold, where about half are satisfiable."""
    rng = random.Random(number)
    names = range(1, rng.randint(*VARIABLES) + 1)
    clauses = (rng.sample(names, 3) for _ in range(round(4.26 * len(names))))
    return [[name * rng.choice((-1, 1)) for name in clause] for clause in clauses]


def seconds(config: dict[str, int], number: int, seed: int, bound: float) -> float:
    """Of the search alone, and at most the bound. The seed shuffles the names and the signs."""
    clauses, (ours, theirs) = formula(number), os.pipe()
    if not (child := os.fork()):
        rng, size = random.Random(seed), max(max(map(abs, clause)) for clause in clauses)
        names = [name * rng.choice((-1, 1)) for name in rng.sample(range(1, size + 1), size)]
        names = [0, *names, *(-name for name in reversed(names))]
        solver = Cadical195()
        solver.configure(config)
        solver.append_formula([[names[literal] for literal in clause] for clause in clauses])
        began = time.thread_time()
        signal.setitimer(signal.ITIMER_PROF, bound)
        solver.solve()
        spent = time.thread_time() - began
        signal.setitimer(signal.ITIMER_PROF, 0)
        os.write(theirs, repr(spent).encode())
        os._exit(0)
    os.close(theirs)
    with open(ours) as pipe:  # noqa: PTH123
        answer, status = pipe.read(), os.waitpid(child, 0)[1]
    return (
        bound if os.waitstatus_to_exitcode(status) == -signal.SIGPROF else min(float(answer), bound)
    )


if __name__ == "__main__":
    for line in sys.stdin:
        print(seconds(*json.loads(line)), flush=True)
