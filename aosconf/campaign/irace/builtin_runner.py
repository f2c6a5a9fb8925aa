"""The name under which copies of the first release's `targets/*-runner` import the runner."""

from aosconf.irace.builtin_runner import main

__all__ = ["main"]
