"""Sets this process's limits, then runs one job on standard input."""

import importlib
import json
import sys
import types
from contextlib import suppress
from pathlib import Path


def main() -> None:
    job, wanted, memory, seconds = json.loads(sys.argv[1])
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS limit no memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    # A bare package spares each worker the import of the whole library.
    package = sys.modules["copula_core"] = types.ModuleType("copula_core")
    package.__path__ = [str(Path(__file__).parents[2])]
    from copula_core.errors import InputError

    try:
        module = importlib.import_module(f"copula_core.tables.workers.{job}")
        module.run(sys.stdin.buffer.read(), wanted)
    except InputError as error:
        print(json.dumps({"refusal": str(error)}))
    except ModuleNotFoundError as error:
        print(json.dumps({"refusal": f"This format needs the package {error.name}. Install it."}))
    except MemoryError:
        print(json.dumps({"out_of_memory": True}))
    else:
        return
    sys.exit(1)


if __name__ == "__main__":
    main()
