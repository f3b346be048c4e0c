"""Starting a worker, and turning its failures into refusals."""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from ...errors import InputError

MEMORY = 2**30
SECONDS = 12
_SECONDS_PER_MB = 3
# Thread pools and Arrow's own allocator reserve memory that would count towards the limit.
_LEAN = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}


class Answer(NamedTuple):
    summary: dict[str, Any]
    data: IO[bytes]
    confirm: Callable[[], None]  # once the data are read: raises unless the worker ended well


@contextmanager
def launch(
    job: str, content: bytes, wanted: object, *, what: str, size: int, memory: int = MEMORY
) -> Iterator[Answer]:
    """The answer of a job, which is given time in proportion to the `size` of the user's file."""
    seconds = SECONDS + _SECONDS_PER_MB * size // 2**20
    too_large = f"needs more than the limit of {memory / 2**30:g} GB of memory"
    order = json.dumps([job, wanted, memory, seconds], default=str)
    with subprocess.Popen(
        [sys.executable, "-P", str(Path(__file__).with_name("__main__.py")), order],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | _LEAN,
    ) as worker:
        assert worker.stdin
        assert worker.stdout

        def refusal(reason: str) -> InputError:
            return InputError(f"The {what} cannot be read: it {reason}. Save its table as CSV.")

        def failure() -> InputError:
            if -worker.wait() == getattr(signal, "SIGXCPU", None):
                return refusal(f"takes longer than the limit of {seconds} seconds for its size")
            return refusal(f"is damaged, protected by a password, or far too large ({too_large})")

        def confirm() -> None:
            if worker.wait():
                raise failure()

        try:
            with suppress(OSError), worker.stdin:
                worker.stdin.write(content)
            try:
                summary = json.loads(worker.stdout.readline())
            except ValueError:
                worker.stdout.close()
                raise failure() from None
            if "refusal" in summary:
                raise InputError(summary["refusal"])
            if "out_of_memory" in summary:
                raise refusal(f"is damaged, or far too large ({too_large})")
            yield Answer(summary, worker.stdout, confirm)
        finally:
            worker.kill()
