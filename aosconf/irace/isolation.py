"""One trial in a forked process, so that what it prints, a crash or a hang cannot reach irace."""

import contextlib
import gc
import multiprocessing
import os
import signal
import sys
from multiprocessing.connection import Connection, wait

from aosconf.campaign.runners.trial import LONGEST_WAIT, Outcome, Runner, Trial, failure, run_trial
from aosconf.core.errors import InputError


def run_in_isolation(runner: Runner, trial: Trial, time_limit: float | None) -> Outcome:
    """Raises InputError if the target or the instance cannot be loaded."""
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, lambda number, _: sys.exit(128 + number))
    gc.freeze()  # neither the child nor this process's exit need go through the imports' objects
    results, outlet = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=_work, args=(runner, trial, outlet))
    child.start()
    outlet.close()
    try:
        if mistake := results.recv():
            raise InputError(mistake)
        if not wait([results], time_limit and min(time_limit, LONGEST_WAIT)):
            return failure("timeout", f"no result within the time limit of {time_limit:g} s.")
        outcome: Outcome = results.recv()
        return outcome
    except EOFError:
        child.join()
        return failure("crashed", f"the process ended with status {child.exitcode}.")
    finally:
        assert child.pid
        with contextlib.suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)  # and with it whatever the target started
        child.kill()


def _work(runner: Runner, trial: Trial, outlet: Connection) -> None:
    """Send what is wrong with the set-up, or None and then the outcome."""
    os.setsid()
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)
    try:
        runner.prepare_alone(trial)
    except InputError as error:
        outlet.send(str(error))
    else:
        outlet.send(None)
        outlet.send(run_trial(runner, trial))
