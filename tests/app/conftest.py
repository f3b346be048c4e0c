import pytest

from copula_app.cli import main


@pytest.fixture
def run(capsys):
    """The command line's status, output and notes."""

    def call(*arguments):
        status = main([str(each) for each in arguments])
        return (status, *capsys.readouterr())

    return call
