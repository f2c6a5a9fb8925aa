"""Whole campaigns in this process, on workers that end their runs in a shuffled order."""

import random
import time
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from unittest import mock

import aosconf
from aosconf.campaign.runners.trial import run_trial
from aosconf.campaign.schedule.dispatch import OutOfTimeError, penalised, record


class KilledError(Exception):
    pass


def tune_here(scenario, out, workers=1, dies_after=None, ran=None, seconds=None, **options):
    with running_here(workers, dies_after, ran, seconds):
        return aosconf.tune(scenario, out=out, **options)


@contextmanager
def running_here(workers=1, dies_after=None, ran=None, seconds=None):
    """`ran` collects the trials that were run. There is no report.

    With `seconds`, each run claims to take so long, and the campaign's clock shows nothing else.
    """
    order, ran = random.Random(workers), [] if ran is None else ran
    clock = SimpleNamespace(perf_counter=lambda: len(ran) * seconds / workers) if seconds else time

    def made(runner, trial):
        runner.prepare(trial)
        outcome = run_trial(runner, trial)
        return replace(outcome, seconds=seconds) if seconds else outcome

    class Shuffling:
        def __init__(self, store, executor, progress, scenario):
            self.store, self.runner, self.penalty = store, executor.runner, scenario.penalty
            self.running, self.total_time = [], scenario.study.total_time

        @property
        def has_room(self):
            return len(self.running) < workers

        def start(self, lane, run):
            self.running.append((lane, run))

        def wait(self):
            if len(ran) == dies_after:
                raise KilledError
            if self.store.wall_seconds >= self.total_time:
                raise OutOfTimeError
            lane, run = self.running.pop(order.randrange(len(self.running)))
            outcome = penalised(made(self.runner, run.trial), self.penalty)
            record(self.store, [(lane, run, outcome)])
            ran.append(run.trial)
            return lane, run, outcome

        def close(self):
            pass

    def executor(runner, *_):
        run = partial(made, runner)
        return SimpleNamespace(runner=runner, workers=workers, run=run, close=lambda: None)

    with (
        mock.patch.multiple(
            "aosconf.campaign.conduct", Dispatcher=Shuffling, open_executor=executor
        ),
        mock.patch("aosconf.campaign.store.time", clock),
        mock.patch("aosconf.campaign.plan.Plan.warm_up"),
        mock.patch("aosconf.campaign.results.exports.write_report"),
    ):
        yield
