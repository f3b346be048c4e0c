"""The copula-explorer command. Heavy imports wait until a command needs them."""

import os
from pathlib import Path
from typing import Annotated

import typer

from .paths import DASHBOARD, FILE_VARIABLE

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@app.command()
def dashboard(
    file: Annotated[Path | None, typer.Argument(help="A data file to open.", exists=True)] = None,
    port: Annotated[
        int | None, typer.Option(help="The port to listen on.", min=1, max=65535)
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
) -> None:
    """Run the dashboard on this computer."""
    from streamlit.web import cli as streamlit_cli

    if file is not None:
        os.environ[FILE_VARIABLE] = str(file.resolve())
    flags = [] if browser else ["--server.headless=true"]
    if port is not None:
        flags.append(f"--server.port={port}")
    streamlit_cli.main(["run", str(DASHBOARD / "app.py"), *flags], prog_name="copula-explorer")


def main() -> None:
    app(prog_name="copula-explorer")
