"""Prints one member of a zip archive."""

import io
import sys
import zipfile

from ..limits import MAX_BYTES, check_inflated


def run(content: bytes, wanted: str) -> None:
    with zipfile.ZipFile(io.BytesIO(content)).open(wanted) as stream:
        member = stream.read(MAX_BYTES + 1)
    check_inflated(len(member))
    print("{}", flush=True)
    sys.stdout.buffer.write(member)
