"""Where tasks run: on local cores, or on a Dask cluster. Both give results as they come."""

import itertools
from collections.abc import Generator, Iterable
from concurrent.futures import BrokenExecutor, CancelledError

from ..errors import InputError
from ..options import check_integer
from .replication import Outcome, run_task
from .study import Study, Task

Results = Generator[tuple[Task, list[Outcome]], None, None]

_CONNECT_SECONDS, _WORKER_SECONDS = 4, 30
_RESUME = "What had finished is in the journal, if there is one: run again to resume."


def locally(study: Study, tasks: Iterable[Task], workers: int | None) -> Results:
    from joblib import Parallel, delayed

    count = -1 if workers is None else check_integer("workers", workers, 1, 1024)
    try:
        yield from Parallel(count, return_as="generator_unordered", batch_size=1)(
            delayed(run_task)(study, task) for task in tasks
        )
    except BrokenExecutor:
        raise InputError(f"A worker process died, perhaps for want of memory. {_RESUME}") from None


def on_cluster(study: Study, tasks: Iterable[Task], address: str) -> Results:
    """Dask runs a dead worker's tasks again. One that kills several workers counts as failed."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. In the project's folder, run: pip install '.[distributed]'"
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answered at {address}. Start one with `dask scheduler`, or check "
            "the address."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"The scheduler at {address} has no workers. Start one with `dask worker {address}`."
            ) from None
        waiting = iter(tasks)
        running = dict[str, Task]()
        finished = distributed.as_completed(loop=client.loop)

        def top_up() -> None:
            """A few tasks for each thread keep the cluster busy, and memory flat."""
            room = 3 * max(sum(client.nthreads().values()), 1) - len(running)
            for task in itertools.islice(waiting, max(room, 0)):
                future = client.submit(run_task, study, task, pure=False)
                running[future.key] = task
                finished.add(future)

        try:
            top_up()
            for future in finished:
                task = running.pop(future.key)
                try:
                    yield future.result()
                except distributed.KilledWorker:
                    failure = "The task killed every worker that ran it."
                    yield (
                        task,
                        [
                            Outcome(index, each.label, {}, failure=failure)
                            for each in study.entrants
                            for index in range(task.start, task.stop)
                        ],
                    )
                top_up()
        except (CancelledError, OSError, RuntimeError) as error:
            raise InputError(
                f"The cluster at {address} failed ({error}). Its workers need this same release. "
                f"{_RESUME}"
            ) from None
