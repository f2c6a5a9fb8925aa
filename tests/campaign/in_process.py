"""Whole campaigns in this process, on workers that end their runs in a shuffled order."""

import random
from dataclasses import replace
from types import SimpleNamespace
from unittest import mock

import aosconf
from aosconf.campaign.runners.trial import OK, run_trial
from aosconf.campaign.schedule.dispatch import record


class KilledError(Exception):
    pass


def tune_here(scenario, out, workers=1, dies_after=None, ran=None, **options):
    """`ran` collects the trials that were run. There is no report."""
    order, ran = random.Random(workers), [] if ran is None else ran

    class Shuffling:
        def __init__(self, store, executor, progress, scenario):
            self.store, self.runner, self.penalty = store, executor.runner, scenario.penalty
            self.running = []

        @property
        def has_room(self):
            return len(self.running) < workers

        def start(self, lane, run):
            self.running.append((lane, run))

        def wait(self):
            if len(ran) == dies_after:
                raise KilledError
            lane, run = self.running.pop(order.randrange(len(self.running)))
            self.runner.prepare(run.trial)
            outcome = run_trial(self.runner, run.trial)
            if outcome.status != OK:
                outcome = replace(outcome, cost=self.penalty)
            record(self.store, [(lane, run, outcome)])
            ran.append(run.trial)
            return lane, run, outcome

        def close(self):
            pass

    def executor(runner, *_):
        return SimpleNamespace(runner=runner, workers=workers, close=lambda: None)

    with (
        mock.patch.multiple(
            "aosconf.campaign.conduct", Dispatcher=Shuffling, open_executor=executor
        ),
        mock.patch("aosconf.campaign.plan.Plan.warm_up"),
        mock.patch("aosconf.campaign.results.exports.write_report"),
    ):
        return aosconf.tune(scenario, out=out, **options)
