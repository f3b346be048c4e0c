"""Spreading one job's tasks over processes that belong to that job alone.

Each worker has a pipe of its own and one task at a time. Executors share queues, locks and threads
among their workers, which are left hanging when the workers are ended in mid-task.
"""

import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import chain, islice
from multiprocessing import Pipe, connection, current_process
from typing import Any, NamedTuple, Self, TypeVar

from .errors import InputError
from .options import check_integer

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

ATTEMPTS = 3  # a worker may die by accident; a task that kills three is taken to be the cause
_START_SECONDS = 2.0  # for workers to import the library and what their first task needs
_TRIAL_SECONDS = 0.5  # of work in this process, from which the remaining time is estimated
_CANCEL_SECONDS = 0.1  # between checks for cancellation: too short for a user to notice
# One thread for each worker's linear algebra, since the workers already fill the cores.
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")

_cancellation: ContextVar[threading.Event | None] = ContextVar("cancellation", default=None)


class WorkersDied(InputError):
    """A task ended every worker that took it."""


class _Assignment(NamedTuple):
    """A pickled task, with its position among the job's tasks."""

    place: int
    message: bytes
    attempts: int = 1


class Pool:
    """A job's workers, which end with its `with` block, or with this process however it dies.

    `workers` of 1 does the work in this process, and None takes a process for each core. With None
    and the job's number of `tasks`, they start only if timing the first tasks shows a saving.
    One thread uses a pool, and any may stop it through `cancelled_by`. Pools share nothing.
    """

    def __init__(self, workers: int | None, tasks: int | None = None) -> None:
        self._size = _cores() if workers is None else check_integer("workers", workers, 1, 1024)
        if current_process().daemon:  # as a Dask worker is, which may have no children
            self._size = 1
        self._tasks = tasks if workers is None else None
        self._done_here, self._seconds_here = 0, 0.0
        self._workers: list[_Worker] = []
        self._cancelled = _cancellation.get() or threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self._end(self._workers)

    def in_order(
        self, work: Callable[[_Task], _Result], tasks: Iterable[_Task]
    ) -> Generator[_Result, None, None]:
        """Each task's result, in the order of the tasks."""
        early, due = dict[int, _Result](), 0
        for place, result in self._results(work, tasks):
            early[place] = result
            while due in early:
                yield early.pop(due)
                due += 1

    def as_finished(
        self, work: Callable[[_Task], _Result], tasks: Iterable[_Task]
    ) -> Generator[_Result, None, None]:
        """Each task's result, as soon as there is one."""
        return (result for _, result in self._results(work, tasks))

    def _results(
        self, work: Callable[[_Task], _Result], tasks: Iterable[_Task]
    ) -> Iterator[tuple[int, _Result]]:
        waiting = enumerate(tasks)
        for place, task in waiting:
            self._stop_if_cancelled()
            if self._should_spread():
                rest = chain([(place, task)], waiting)
                yield from self._spread(_Assignment(at, _packed((work, each))) for at, each in rest)
                return
            start = time.perf_counter()
            result = work(task)
            self._done_here += 1
            self._seconds_here += time.perf_counter() - start
            yield place, result

    def _should_spread(self) -> bool:
        if self._size == 1 or self._tasks is None:
            return self._size > 1
        left = self._tasks - self._done_here
        if self._seconds_here < _TRIAL_SECONDS or left < 2:
            return False
        alone = left * self._seconds_here / self._done_here
        return alone / min(self._size, left) + _START_SECONDS < alone

    def _spread(self, assignments: Iterator[_Assignment]) -> Iterator[tuple[int, Any]]:
        """If a worker dies, a new one takes up its task."""
        self._end([each for each in self._workers if each.assignment])  # from results left unread
        again, finished = list[_Assignment](), list[tuple[int, Any]]()
        while True:
            self._stop_if_cancelled()
            free = self._size - sum(each.assignment is not None for each in self._workers)
            self._hand_out([*again, *islice(assignments, free - len(again))])
            yield from finished  # only now, so that the workers do not wait for the reader
            again, finished = [], []
            busy = {each.pipe: (each, each.assignment) for each in self._workers if each.assignment}
            if not busy:
                return
            for pipe in connection.wait(busy, _CANCEL_SECONDS):
                worker, assignment = busy[pipe]
                if (answer := worker.answer()) is not None:
                    finished.append((assignment.place, _unpacked(answer)))
                elif assignment.attempts < ATTEMPTS:
                    self._end([worker])
                    again.append(assignment._replace(attempts=assignment.attempts + 1))
                else:
                    raise WorkersDied("Worker processes keep dying, perhaps for lack of memory.")

    def _hand_out(self, assignments: list[_Assignment]) -> None:
        idle = [each for each in self._workers if not each.assignment]
        # All start first, since a long message waits to be read.
        while len(idle) < len(assignments):
            self._workers.append(worker := _Worker())
            idle.append(worker)
        for worker, assignment in zip(idle, assignments, strict=False):
            worker.take(assignment)

    def _stop_if_cancelled(self) -> None:
        if self._cancelled.is_set():
            raise CancelledError

    def _end(self, workers: list["_Worker"]) -> None:
        self._workers = [each for each in self._workers if each not in workers]
        for worker in workers:
            worker.end()


@contextmanager
def cancelled_by(event: threading.Event) -> Iterator[None]:
    """Once the event is set, the pools that this thread makes raise `CancelledError`.

    They do so at once, or after a task that the thread itself is running.
    """
    token = _cancellation.set(event)
    try:
        yield
    finally:
        _cancellation.reset(token)


class _Worker:
    def __init__(self) -> None:
        # Unlike multiprocessing's, loky's processes do not run the user's script again.
        from joblib.externals.loky.backend.process import LokyProcess

        self.assignment: _Assignment | None = None
        self.pipe: Any
        self.pipe, far_end = Pipe()
        lifeline, self._lifeline_end = Pipe(duplex=False)
        limits = {name: os.environ.get(name, "1") for name in _THREAD_LIMITS}
        # As a daemon, it does not hold up this process's exit.
        self._process = LokyProcess(
            target=_serve, args=(far_end, lifeline), env=limits, daemon=True
        )
        with far_end, lifeline:
            self._process.start()

    def take(self, assignment: _Assignment) -> None:
        self.assignment = assignment
        with suppress(OSError):  # it has died, as its answer will show
            self.pipe.send_bytes(assignment.message)

    def answer(self) -> bytes | None:
        """None if it has died."""
        self.assignment = None
        try:
            return bytes(self.pipe.recv_bytes())
        except (EOFError, OSError):
            return None

    def end(self) -> None:
        self._process.terminate()
        self._lifeline_end.close()
        self.pipe.close()
        self._process.join()


def _cores() -> int:
    from joblib import cpu_count

    return int(cpu_count())


def _packed(content: object) -> bytes:
    """With cloudpickle, so that a user's own functions travel too."""
    from joblib.externals.loky.backend.reduction import dumps

    try:
        return bytes(dumps(content))
    except Exception as error:
        raise unsendable(error) from None


def _loaded(message: bytes) -> Any:
    try:
        return pickle.loads(message)
    except Exception as error:
        raise unsendable(error) from None


def unsendable(error: Exception) -> InputError:
    return InputError(
        f"The work cannot be sent to other processes ({error}). Run it with one local worker."
    )


def _unpacked(answer: bytes) -> Any:
    result, error = _loaded(answer)
    if error is not None:
        raise error
    return result


def _serve(pipe: Any, lifeline: Any) -> None:
    """A worker's main loop: run each task and send back its result."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    current_process().daemon = False  # a task may start processes of its own
    threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send_bytes(_answer(pipe.recv_bytes()))


def _answer(message: bytes) -> bytes:
    try:
        work, task = _loaded(message)
        return _packed((work(task), None))
    except Exception as error:
        if not isinstance(error, InputError):
            error.add_note(f"In a worker process:\n{traceback.format_exc()}")
        try:
            return _packed((None, error))
        except InputError:
            return _packed((None, RuntimeError(traceback.format_exc())))
    finally:
        for stream in filter(None, (sys.stdout, sys.stderr)):  # a worker is ended without notice
            stream.flush()


def _end_with_parent(lifeline: Any) -> None:
    """Only the parent holds the pipe's other end, which closes however the parent dies."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(1)
