"""Limits on a worker's time and memory that the parent enforces, where the system does not."""

import io
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_POLL_SECONDS = 0.05


class Watch(io.RawIOBase):
    """A worker's output. Only time spent waiting for it counts, since a slow parent holds it up."""

    def __init__(self, worker: Any, seconds: float) -> None:
        self._worker, self._waiting = worker, True
        self.seconds_left = seconds
        self.memory: int | None = None  # in bytes, if the worker cannot limit itself
        self.exceeded = ""  # "time" or "memory", once the worker was ended for it

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._waiting = True
        size: int = self._worker.stdout.readinto1(buffer)
        self._waiting = not size  # after the output's end, the parent waits for the exit status
        return size

    @contextmanager
    def enforced(self) -> Iterator[None]:
        done = threading.Event()
        thread = threading.Thread(target=self._enforce, args=[done], daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()

    def _enforce(self, done: threading.Event) -> None:
        last = time.monotonic()
        while not self.exceeded:
            if done.wait(_POLL_SECONDS):
                return
            before, last = last, time.monotonic()
            if self._waiting:
                self.seconds_left -= last - before
            if self.seconds_left < 0:
                self.exceeded = "time"
            elif self.memory is not None and _resident(self._worker.pid) > self.memory:
                self.exceeded = "memory"
        self._worker.kill()


def _resident(pid: int) -> int:
    """With its children: a virtual environment on Windows starts Python through a launcher."""
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(pid)
        return sum(each.memory_info().rss for each in (process, *process.children()))
    return 0
