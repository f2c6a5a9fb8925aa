"""A child process that ends together with all that it starts, and never outlives its parent.

Only the system can promise that: a list of descendants misses those whose parent has ended, and a
parent that is killed cannot go through one. So this is a process group, or on Windows a job.
"""

import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Self

if sys.platform == "win32":
    import psutil
    import win32job
    import win32process

    class _Group:
        """A job. Windows kills its processes when its handle closes, as when its owner dies."""

        def __init__(self) -> None:
            self._job = win32job.CreateJobObject(None, "")
            kind = win32job.JobObjectExtendedLimitInformation
            limits = win32job.QueryInformationJobObject(self._job, kind)
            limits["BasicLimitInformation"]["LimitFlags"] = (
                win32job.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
                | win32job.JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION  # with no dialog to close
            )
            win32job.SetInformationJobObject(self._job, kind, limits)

        def start(
            self, words: Sequence[str], handles: Sequence[int], **options: Any
        ) -> subprocess.Popen[Any]:
            """The process is held until it is in the job, so that none of its children escapes."""
            for handle in handles:
                os.set_handle_inheritable(handle, True)
            process = subprocess.Popen(
                words,
                creationflags=win32process.CREATE_SUSPENDED | subprocess.CREATE_NEW_PROCESS_GROUP,
                startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": list(handles)}),
                **options,
            )
            try:
                win32job.AssignProcessToJobObject(self._job, vars(process)["_handle"])
                psutil.Process(process.pid).resume()
            except BaseException:
                process.kill()
                raise
            return process

        def kill(self) -> None:
            win32job.TerminateJobObject(self._job, 1)

else:

    class _Group:
        """A process group, led by a shell that kills it once its input closes, for any reason.

        A thread in the child could not do that while the child's own code holds the GIL.
        """

        def __init__(self) -> None:
            guard = ["/bin/sh", "-c", "read line; kill -s KILL 0"]
            self._guard = subprocess.Popen(guard, stdin=subprocess.PIPE, process_group=0)

        def start(
            self, words: Sequence[str], handles: Sequence[int], **options: Any
        ) -> subprocess.Popen[Any]:
            group = self._guard.pid
            return subprocess.Popen(words, pass_fds=handles, process_group=group, **options)

        def kill(self) -> None:
            assert self._guard.stdin
            self._guard.stdin.close()
            self._guard.wait()


class ProcessTree:
    """Starts a process. Ctrl-C does not reach it, and the end of a `with` block kills the tree.

    Args:
        words: The program and its arguments.
        handles: File descriptors, or on Windows handles, that the process inherits.
        options: Those of `subprocess.Popen`.

    Attributes:
        root: The process that was started.
    """

    def __init__(
        self, words: Sequence[str | os.PathLike[str]], handles: Sequence[int] = (), **options: Any
    ) -> None:
        self._group = _Group()
        try:
            self.root = self._group.start([os.fspath(word) for word in words], handles, **options)
        except BaseException:
            self._group.kill()
            raise

    def kill(self) -> None:
        """End whatever still runs, and wait for the root. Any thread may call it, and again."""
        self._group.kill()
        self.root.kill()  # in case it has left the group
        self.root.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        for pipe in filter(None, (self.root.stdin, self.root.stdout, self.root.stderr)):
            with suppress(OSError):  # what was written and not read
                pipe.close()
