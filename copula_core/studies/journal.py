"""A study's finished replications, in an SQLite file that survives being killed."""

import json
import os
import sqlite3
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ..errors import InputError
from .replication import Outcome
from .study import Study, Task

VERSION = 1

_SCHEMA = f"""
BEGIN;
CREATE TABLE settings (json TEXT NOT NULL);
CREATE TABLE outcomes (
    truth TEXT NOT NULL, n INTEGER NOT NULL, method TEXT NOT NULL, replication INTEGER NOT NULL,
    measured TEXT NOT NULL, errors BLOB, failure TEXT,
    PRIMARY KEY (truth, n, method, replication)
);
PRAGMA user_version = {VERSION};
"""


class Journal:
    """Opens or starts the journal at `path`, or keeps one in memory."""

    def __init__(self, study: Study, path: str | os.PathLike[str] | None = None) -> None:
        self._study = study
        try:
            self._database = sqlite3.connect(":memory:" if path is None else Path(path), timeout=1)
        except sqlite3.Error as error:
            raise InputError(f"The journal {path} cannot be opened: {error}.") from None
        try:
            self._open(path)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._database.close()

    def has(self, task: Task) -> bool:
        query = (
            "SELECT 1 FROM outcomes WHERE truth = ? AND n = ? AND method = ? AND replication = ?"
        )
        return (
            self._database.execute(
                query, (task.truth, task.n, self._study.entrants[0].label, task.start)
            ).fetchone()
            is not None
        )

    def add(self, task: Task, outcomes: Sequence[Outcome]) -> None:
        """Save a whole task or, if the process dies, none of it."""
        rows = [
            (
                task.truth,
                task.n,
                each.method,
                each.replication,
                json.dumps(each.values),
                None if each.errors is None else each.errors.astype("<f4").tobytes(),
                each.failure,
            )
            for each in outcomes
        ]
        with self._database:
            self._database.executemany("INSERT INTO outcomes VALUES (?, ?, ?, ?, ?, ?, ?)", rows)

    def outcomes(self, truth: str, n: int, method: str) -> Iterator[Outcome]:
        """In the order of the replications, however they arrived."""
        query = (
            "SELECT replication, measured, errors, failure FROM outcomes WHERE truth = ? AND n "
            "= ? AND method = ? ORDER BY replication"
        )
        for replication, measured, errors, failure in self._database.execute(
            query, (truth, n, method)
        ):
            grid = None if errors is None else np.frombuffer(errors, "<f4").astype(float)
            yield Outcome(replication, method, json.loads(measured), grid, failure)

    def _open(self, path: object) -> None:
        settings = self._study.settings()
        try:
            # Two runs at once would repeat each other.
            self._database.execute("PRAGMA locking_mode = EXCLUSIVE")
            self._database.executescript("BEGIN EXCLUSIVE; COMMIT;")
            (version,) = self._database.execute("PRAGMA user_version").fetchone()
            if version > VERSION:
                raise InputError(
                    f"The journal {path} was written by a newer release. Install that one."
                )
            if not self._database.execute("SELECT 1 FROM sqlite_master").fetchone():
                self._database.executescript(_SCHEMA)
                with self._database:
                    self._database.execute(
                        "INSERT INTO settings VALUES (?)", (json.dumps(settings),)
                    )
            saved = json.loads(self._database.execute("SELECT json FROM settings").fetchone()[0])
        except sqlite3.Error as error:
            raise InputError(
                f"{path} is in use by another run, or is not a study's journal ({error})."
            ) from None
        if changed := [name for name in saved if saved[name] != settings.get(name)]:
            raise InputError(
                f"{path} holds a study with different settings ({', '.join(changed)}). "
                "Restore them to resume it, or choose another output."
            )
