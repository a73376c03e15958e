"""Time two ways of doing a job in one run, and print their ratio beside its target."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable

Job = Callable[[int], object]
"""It is given the round's number, and varies its input with it so that no cache answers."""


def seconds(job: Job, turn: int) -> float:
    start = time.perf_counter()
    job(turn)
    return time.perf_counter() - start


def medians(first: Job, second: Job, rounds: int) -> tuple[float, float]:
    """Each job runs its rounds back to back, after one that pays for imports and first calls."""
    first_times, second_times = (
        [seconds(job, turn) for turn in range(rounds + 1)][1:] for job in (first, second)
    )
    return statistics.median(first_times), statistics.median(second_times)


def _print(name: str, times: tuple[float, float], ratio: float, target: str, met: bool) -> None:
    both = "".join(f"{1000 * t:11.3f} ms" for t in times)
    print(f"{name:<52}{both}{ratio:9.2f}x  {target}{'' if met else '  MISSED'}", flush=True)


def faster(name: str, ours: Job, peer: Job, target: float | None, rounds: int = 9) -> None:
    times = medians(ours, peer, rounds)
    ratio = times[1] / times[0]
    _print(name, times, ratio, f"at least {target}" if target else "", ratio >= (target or 0))


def growth(name: str, usual: Job, larger: Job, most: float | None, rounds: int = 7) -> None:
    times = medians(usual, larger, rounds)
    ratio = times[1] / times[0]
    _print(name, times, ratio, f"at most {most}" if most else "", ratio <= (most or ratio))


def python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)


def memory(name: str, most: int, *arguments: str) -> None:
    """Print the time and peak memory of an exactcap command, in a process of its own."""
    watcher = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    start = time.perf_counter()
    command = [sys.executable, "-c", watcher, sys.executable, "-m", "exactcap", *arguments]
    peak = int(subprocess.check_output(command)) / (2**20 if sys.platform == "darwin" else 2**10)
    elapsed, verdict = time.perf_counter() - start, "" if peak <= most else "  MISSED"
    print(
        f"{name:<52}{elapsed:12.2f} s{peak:11.0f} MB{'':12}at most {most} MB{verdict}", flush=True
    )
