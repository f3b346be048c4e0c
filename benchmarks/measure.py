"""Clocks and scales for the benchmarks."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence

import copula_core as cc

# Linux's record of the peak. Unlike getrusage, it does not inherit the parent's.
_PRINT_PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several runs, which a busy machine disturbs least."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(code: str, imports: str = "import copula_core as cc") -> float:
    """The peak resident memory of a fresh Python process that runs the code, imports included."""
    script = "\n".join([imports, code, _PRINT_PEAK])
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    return int(done.stdout.split()[-1]) / 1024


def report(what: str, figure: str) -> None:
    print(f"{what:<72} {figure}", flush=True)


def report_speedup(what: str, ours: float, peer: float) -> None:
    report(what, f"{peer / ours:.1f}× as fast: {ours * 1e3:,.1f} ms against {peer * 1e3:,.1f} ms")


def report_in_turns(what: str, timings: Sequence[Callable[[], float]], rounds: int) -> None:
    """Our time over the peer's. They take turns, so that a slow spell of the machine falls on both."""
    times = [[timing() for timing in timings] for _ in range(rounds)]
    ours, peer = (1000 * statistics.median(each) for each in zip(*times, strict=True))
    report(what, f"{ours / peer:.2f}: {ours:.0f} ms against {peer:.0f} ms")


def draw(copula: cc.Copula, n: int, seed: int = 1) -> cc.Sample:
    return cc.Sample.from_data(*copula.sample(n, seed).T)
