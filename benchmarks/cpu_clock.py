"""Lets a benchmark with a budget in seconds run on a busy machine."""

import time
from contextlib import AbstractContextManager
from types import SimpleNamespace
from unittest import mock


def cpu_seconds() -> AbstractContextManager[object]:
    """Within this, a run's `seconds` are those of the CPU, summed over its threads."""
    clock = SimpleNamespace(perf_counter=time.process_time)
    return mock.patch("aosconf.algorithms.monitor.time", clock)
