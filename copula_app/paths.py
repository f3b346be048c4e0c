"""Where the dashboard's files are: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
DASHBOARD = (
    _PACKAGE / "dashboard" if (_PACKAGE / "dashboard" / "app.py").exists() else _PACKAGE.parent
)
ASSETS = DASHBOARD / "assets"

# Set by the command line to the files that the dashboard opens on, one a line.
FILE_VARIABLE = "COPULA_EXPLORER_FILE"
