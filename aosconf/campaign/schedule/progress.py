"""A bar on a terminal, and a line now and then anywhere else."""

import logging
import sys
import threading
import time
from collections import deque

from rich import progress as bars
from rich.console import Console

from aosconf.analysis.formatting import duration

_LINE_SECONDS, _UPDATE_SECONDS = 15.0, 0.1
# The time left is estimated from the latest runs, since tests on cocoex cost far more than trials.
RECENT_RUNS = 300
_log = logging.getLogger(__name__)


class Progress:
    def __init__(self, done: int, total: int) -> None:
        self._done = done
        self._total = total
        self._lock = threading.Lock()
        self._last_line = self._last_update = time.monotonic()
        self._ends: deque[float] = deque(maxlen=RECENT_RUNS)
        self._bar = bars.Progress(
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.MofNCompleteColumn(),
            bars.TextColumn("{task.fields[left]}"),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            refresh_per_second=4,
        )
        self._task = self._bar.add_task("starting", total=total, completed=done, left="")
        if sys.stderr.isatty():
            self._bar.start()

    def advance(self, label: str) -> None:
        with self._lock:
            now = time.monotonic()
            self._done += 1
            self._ends.append(now)
            if now - self._last_update < _UPDATE_SECONDS:
                return
            self._last_update, timed = now, len(self._ends) - 1
            seconds = (now - self._ends[0]) / max(timed, 1) * max(self._total - self._done, 0)
            left = f"about {duration(seconds)} left" if timed else ""
            if self._bar.live.is_started:
                self._bar.update(self._task, description=label, completed=self._done, left=left)
            elif timed and now - self._last_line >= _LINE_SECONDS:
                _log.info("%s: %d of %d runs, %s", label, self._done, self._total, left)
                self._last_line = now

    def close(self) -> None:
        if self._bar.live.is_started:
            self._bar.stop()
