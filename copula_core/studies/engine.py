"""Run a study."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing

from ..inference.montecarlo import Progress
from ..options import check_integer
from .journal import Journal
from .replication import Outcome, run_task
from .study import Study, Task
from .summary import StudyResult, summarise


def run_study(
    study: Study,
    *,
    journal: str | os.PathLike[str] | None = None,
    workers: int | None = 1,
    progress: Progress = None,
) -> StudyResult:
    """Run a study on `workers` local cores (None for all). The results do not depend on how many.

    With a `journal` file, finished replications are saved as they come and a later call resumes.
    """
    with closing(Journal(study, journal)) as saved:
        pending = [task for task in study.tasks() if not saved.has(task)]
        done = study.total - sum(task.stop - task.start for task in pending)
        for task, outcomes in _locally(study, pending, workers):
            saved.add(task, outcomes)
            done += task.stop - task.start
            if progress:
                progress(done / study.total)
        return summarise(study, saved)


def _locally(
    study: Study, tasks: Iterable[Task], workers: int | None
) -> Iterator[tuple[Task, list[Outcome]]]:
    from joblib import Parallel, delayed

    count = -1 if workers is None else check_integer("workers", workers, 1, 1024)
    yield from Parallel(count, return_as="generator_unordered", batch_size=1)(
        delayed(run_task)(study, task) for task in tasks
    )
