"""Spreading work over processes."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from .options import check_integer

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def in_order(
    work: Callable[[_Task], _Result], tasks: Iterable[_Task], workers: int | None
) -> Iterator[_Result]:
    """Each task's result, from so many processes, or else from one for each core."""
    if workers is not None and check_integer("workers", workers, 1, 1024) == 1:
        return map(work, tasks)
    import joblib

    pool = joblib.Parallel(workers or -1, return_as="generator", max_nbytes=None)
    results: Iterator[_Result] = pool(joblib.delayed(work)(task) for task in tasks)
    return results
