"""The runner of an exported folder: `FOLDER configID instanceID seed instance --set NAME=VALUE...`

irace takes all that a runner writes, on either stream, for its answer. So the cost is all that
is printed, and a failed run costs the penalty, as it does for SMAC. A mistake in the set-up exits
with status 2, which stops irace.

`FOLDER --serve ADDRESS` starts the server instead, which answers many calls.
"""

import sys
from pathlib import Path

from aosconf.irace.calls import cost_of, mistakes_stop_irace, read_call
from aosconf.irace.isolation import run_in_isolation
from aosconf.irace.job import read_job
from aosconf.irace.server import serve


def main() -> None:
    folder, words = Path(sys.argv[1]), sys.argv[2:]
    if len(words) == 2 and words[0] == "--serve":
        serve(folder, Path(words[1]))
        return
    with mistakes_stop_irace():
        call, job = read_call(words), read_job(folder)
        outcome = run_in_isolation(job.runner, job.trial(call), job.time_limit)
        print(cost_of(outcome, job.penalty, words, folder))


if __name__ == "__main__":
    main()
