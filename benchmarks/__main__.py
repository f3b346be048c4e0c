"""Run every benchmark, or the named ones: python -m benchmarks [NAME ...]."""

import os
import subprocess
import sys

NAMES = (
    "accuracy", "choice", "ties", "intervals", "risk", "vines", "conditional", "sieve", "moments",
    "diagonal", "families", "methods", "power", "tests", "tied_tests", "symmetry", "reading",
    "studies", "summaries", "startup", "pages", "frames", "load", "waits", "constancy",
    "correlations", "fit_time", "denoising", "r_copula",
)  # fmt: skip

if __name__ == "__main__":
    # One thread on both sides of every comparison, and a fresh process for each benchmark.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    for name in sys.argv[1:] or NAMES:
        print(f"\n## {name}", flush=True)
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], env=environment, check=True)
