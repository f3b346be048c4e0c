"""Run tasks on local cores, and give their results as they come."""

import itertools
import os
import pickle
import threading
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from typing import Any

from ..errors import InputError
from ..options import check_integer
from .replication import Outcome, run_task
from .study import Study, Task

Results = Generator[tuple[Task, list[Outcome]], None, None]

RESUME = "What had finished is in the journal, if there is one: run again to resume."
UNSENDABLE = "The study cannot be sent to other processes ({}). Run it with one local worker."
ATTEMPTS = 3

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def locally(study: Study, tasks: Iterable[Task], workers: int | None) -> Results:
    """If a worker dies, new workers take up the unfinished tasks."""
    from joblib import cpu_count

    count = cpu_count() if workers is None else check_integer("workers", workers, 1, 1024)
    if count == 1:
        yield from (run_task(study, task) for task in tasks)
        return
    waiting, unfinished, setbacks = iter(tasks), list[Task](), 0
    while setbacks < ATTEMPTS:
        try:
            for result in _in_pool(study, waiting, unfinished, count):
                setbacks = 0
                yield result
            return
        except BrokenExecutor:
            setbacks += 1
        except pickle.PicklingError as error:
            raise InputError(UNSENDABLE.format(error)) from None
    raise InputError(f"Worker processes keep dying, perhaps for want of memory. {RESUME}")


def _in_pool(study: Study, waiting: Iterator[Task], unfinished: list[Task], count: int) -> Results:
    """Runs `unfinished` and then `waiting`. A task is in `unfinished` until its result is given."""
    from multiprocessing import Pipe

    from joblib.externals.loky import ProcessPoolExecutor

    lifeline, held_end = Pipe(duplex=False)
    limits = {name: os.environ.get(name, "1") for name in _THREAD_LIMITS}
    pool = ProcessPoolExecutor(
        count, initializer=_end_with_parent, initargs=(lifeline,), env=limits
    )
    running: dict[Task, Future[tuple[Task, list[Outcome]]]] = {}
    try:
        while True:
            unfinished += itertools.islice(waiting, 2 * count - len(unfinished))
            if not unfinished:
                return
            for task in unfinished:
                if task not in running:
                    running[task] = pool.submit(run_task, study, task)
            for future in wait(running.values(), return_when=FIRST_COMPLETED).done:
                task, outcomes = future.result()
                del running[task]
                unfinished.remove(task)
                yield task, outcomes
    finally:
        pool.shutdown(kill_workers=True)
        lifeline.close()
        held_end.close()


def _end_with_parent(lifeline: Any) -> None:
    """Only the parent holds the pipe's other end, which closes however the parent dies."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
