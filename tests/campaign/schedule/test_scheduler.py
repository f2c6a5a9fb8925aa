import pytest

from aosconf.campaign.runners.trial import Outcome
from aosconf.campaign.schedule import Scheduler
from aosconf.campaign.schedule.lane import Lane, Run
from aosconf.campaign.store import Repeat


class Sleeps(Lane):
    """Runs that take the given times."""

    def __init__(self, times, urgency=0):
        super().__init__(Repeat("arm", 1), "test", is_guarded=False)
        self.times, self.left, self._urgency = list(times), len(times), urgency

    urgency = property(lambda self: (self._urgency,))
    is_done = property(lambda self: not self.left)

    def take(self):
        return Run(0, self.times.pop(0), 0) if self.times else None

    def finish(self, run, outcome):
        self.left -= 1


class TwoWorkers:
    def __init__(self):
        self.now, self.running = 0, []

    has_room = property(lambda self: len(self.running) < 2)

    def start(self, lane, run):
        self.running.append((self.now + run.trial, lane, run))

    def wait(self):
        self.running.sort(key=lambda entry: entry[0])
        self.now, lane, run = self.running.pop(0)
        return lane, run, Outcome(0)


def test_a_slow_run_holds_up_only_what_waits_for_it():
    scheduler = Scheduler(workers := TwoWorkers())

    async def step(lane, after=None):
        if after:
            await after
        await lane
        return workers.now

    slow, quick = (scheduler.start(step(Sleeps(times))) for times in ([10], [1, 1]))
    filler = scheduler.start(step(Sleeps([1] * 4, urgency=1)))
    followers = [scheduler.start(step(Sleeps([2]), task)) for task in (quick, quick, slow)]
    empty = scheduler.start(step(Sleeps([])))
    scheduler.run()
    ends = [task.result for task in (slow, quick, filler, *followers, empty)]
    assert ends == [10, 2, 10, 4, 6, 12, 0]


def test_an_error_in_one_task_ends_them_all():
    scheduler, ended = Scheduler(TwoWorkers()), []

    async def waits():
        try:
            await Sleeps([9])
        finally:
            ended.append(True)

    async def fails():
        await Sleeps([1])
        raise KeyError

    scheduler.start(waits())
    scheduler.start(fails())
    with pytest.raises(KeyError):
        scheduler.run()
    assert ended
