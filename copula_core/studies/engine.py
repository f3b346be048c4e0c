"""Run a study."""

import os
from contextlib import closing
from dataclasses import replace

from ..inference.montecarlo import Progress
from ..options import check_choice
from .journal import Journal
from .presets import PRESETS, with_published
from .runners import locally, on_cluster
from .study import Study
from .summary import StudyResult, summarise


def run_study(
    study: Study | str,
    *,
    replications: int | None = None,
    journal: str | os.PathLike[str] | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Progress = None,
) -> StudyResult:
    """Run a study, or a preset by name, whose table then has the published figures beside ours.

    It runs on `workers` local cores (None for all) or on the Dask cluster at `scheduler`, with the
    same results. With a `journal` file, replications are saved as they finish and a later call resumes.
    """
    plan = (
        study if isinstance(study, Study) else PRESETS[check_choice("preset", study, PRESETS)].study
    )
    if replications is not None:
        plan = replace(plan, replications=replications)
    with closing(Journal(plan, journal)) as saved:
        pending = [task for task in plan.tasks() if not saved.has(task)]
        done = plan.total - sum(task.stop - task.start for task in pending)
        results = (
            locally(plan, pending, workers)
            if scheduler is None
            else on_cluster(plan, pending, scheduler)
        )
        with closing(results):
            for task, outcomes in results:
                saved.add(task, outcomes)
                done += task.stop - task.start
                if progress:
                    progress(done / plan.total)
        result = summarise(plan, saved)
    if isinstance(study, Study):
        return result
    return replace(
        result,
        table=with_published(study, result.table),
        notes=(*result.notes, *PRESETS[study].remarks),
    )
