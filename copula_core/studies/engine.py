"""Run a study."""

import itertools
import math
import os
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..inference.montecarlo import Progress
from ..options import check_choice
from .cluster import on_cluster
from .files import study_from_settings
from .journal import Journal
from .presets import PRESETS, with_published
from .replication import run_task
from .runners import locally
from .study import Study
from .summary import StudyResult, summarise


def run_study(
    study: Study | Mapping[str, Any] | str,
    *,
    replications: int | None = None,
    journal: str | os.PathLike[str] | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Progress = None,
) -> StudyResult:
    """Run a simulation study of estimators or tests.

    The results are the same on one core, on many, and on a cluster.

    Parameters
    ----------
    study : Study, dict or str
        A study, a dict of its fields, or a preset's name, such as "spline-table-1" or
        "chu-table-2". A preset's table has the published figures beside ours.
    replications : int, optional
        In place of the study's own number.
    journal : path, optional
        A file in which replications are saved as they finish. A later call resumes from it.
    workers : int or None
        How many local cores to use, or None for all.
    scheduler : str, optional
        The address of a Dask cluster to use instead.
    progress : callable, optional
        Called with the share of the work that is done.

    Returns
    -------
    StudyResult
        A tidy `table` with Monte Carlo standard errors, `maps` of the errors, and `notes`.

    References
    ----------
    The presets are the tables of:

    Anderson, Prokhorov and Zhu (2020), *A simple estimator of two-dimensional copulas, with
    applications*.

    Chu and Satchell (2016), *Recovering the most entropic copulas from preliminary knowledge of
    dependence*.

    Examples
    --------
    >>> import copula_core as cc
    >>> study = cc.Study([{"family": "frank", "tau": 0.7}], [50], [{"statistic": "spearman"}])
    >>> table = cc.run_study(study, replications=10).table.set_index("measure")
    >>> float(table.loc["rejection_rate", "value"])
    1.0
    """
    if isinstance(study, Mapping):
        study = study_from_settings(study)
    if not isinstance(study, Study) and (
        not isinstance(study, str) or "\n" in study or study.endswith(".toml")
    ):
        raise InputError(
            "run_study takes a Study, a dict of its fields or a preset's name. For a file, call "
            "cc.run_study(cc.study_from_toml(Path('study.toml').read_text()))."
        )
    plan = (
        study if isinstance(study, Study) else PRESETS[check_choice("preset", study, PRESETS)].study
    )
    if replications is not None:
        plan = replace(plan, replications=replications)
    with closing(Journal(plan, journal)) as saved:
        notes = [*saved.notes, *_replayed(saved, journal), *_relabelled(saved)]
        plan = saved.match.plan
        pending = (task for task in plan.tasks() if task not in saved.finished)
        done = sum(task.size for task in saved.finished)
        results = (
            locally(plan, pending, workers)
            if scheduler is None
            else on_cluster(plan, pending, scheduler, notes)
        )
        with closing(results):
            for task, outcomes in results:
                saved.add(task, outcomes)
                done += task.size
                if progress:
                    progress(done / plan.total)
        result = summarise(saved)
    result = replace(result, notes=(*notes, *result.notes))
    if isinstance(study, Study):
        return result
    return replace(
        result,
        table=with_published(study, result.table),
        notes=(*result.notes, *PRESETS[study].remarks),
    )


def _relabelled(saved: Journal) -> list[str]:
    return [
        f"“{name}” is drawn with the seeds of “{label}”, its label in the journal."
        for (kind, label), name in saved.match.shown.items()
        if kind == "truths" and name != label
    ]


def _replayed(saved: Journal, path: object) -> list[str]:
    """A method whose sameness cannot be proved must at least repeat some of its saved results."""
    plan, unproven = saved.match.plan, saved.match.unproven
    if not unproven or not saved.finished:
        return []
    task = min(saved.finished, key=lambda each: (each.n, each.start, each.truth))
    fresh = {(each.method, each.replication): each.values for each in run_task(plan, task)[1]}
    notes = []
    for label, reason in unproven.items():
        name = saved.match.shown["methods", label]
        rows = saved.outcomes(task.truth, task.n, label)
        earlier = itertools.takewhile(lambda each: each.replication < task.stop, rows)
        if not all(
            _agree(each.values, fresh[label, each.replication])
            for each in earlier
            if each.replication >= task.start
        ):
            raise InputError(
                f"{path} holds a study with different settings (methods): “{name}” does not "
                "repeat its saved results. Restore it to resume, or choose another output."
            )
        notes.append(
            f"“{name}” was resumed without proof that it is unchanged, since {reason}. It did "
            f"repeat its results in {task.size} saved replications."
        )
    return notes


def _agree(old: Mapping[str, float], new: Mapping[str, float]) -> bool:
    return old.keys() == new.keys() and all(
        math.isclose(old[name], new[name], rel_tol=1e-6, abs_tol=1e-12)
        for name in old.keys() - {"seconds"}
    )
