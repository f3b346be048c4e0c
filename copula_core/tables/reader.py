"""From a CSV file to a Table."""

import io
import os
from pathlib import Path

import pandas as pd

from ..errors import InputError
from .table import Table


def read_table(source: str | os.PathLike[str] | bytes) -> Table:
    """Read a CSV file, given by its path or its content."""
    try:
        content = source if isinstance(source, bytes) else Path(source).read_bytes()
        frame = pd.read_csv(io.BytesIO(content), index_col=False)
    except (OSError, ValueError) as error:
        raise InputError(f"The file could not be read as CSV: {error}") from None
    return Table(frame, list(frame.select_dtypes("number")))
