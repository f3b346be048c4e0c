"""A file's content, ready to choose columns from."""

from dataclasses import dataclass

import pandas as pd

from ..errors import InputError


@dataclass(frozen=True, eq=False)
class Table:
    """The data of a file, and in `notes` every guess that was made in reading it."""

    frame: pd.DataFrame
    numeric_columns: list[str]
    notes: tuple[str, ...] = ()

    def default_pair(self) -> tuple[str, str]:
        """The two columns to show first."""
        if len(self.numeric_columns) < 2:
            raise InputError("The table needs two numeric columns.")
        return self.numeric_columns[0], self.numeric_columns[1]
