"""Times commands, each in a process of its own."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    cores: float
    gigabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.gigabytes:.1f} GB, {self.cores:.1f} cores"


def run(*line: str | Path, folder: Path | None = None) -> Cost:
    """Exits if the command fails."""
    start = time.perf_counter()
    process = subprocess.Popen(line, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit(f"Failed: {' '.join(map(str, line))}")
    return Cost(seconds, (usage.ru_utime + usage.ru_stime) / seconds, usage.ru_maxrss * 1024 / 1e9)


def command(*arguments: str | Path, folder: Path | None = None) -> Cost:
    """Run popduck, or the copy of it that is in `folder`."""
    return run(sys.executable, "-m", "popduck", *arguments, folder=folder)


def show(what: str, figure: object) -> None:
    """Print a row of a table."""
    print(f"| {what} | {figure} |", flush=True)


def show_ratio(what: str, pairs: list[tuple[Cost, float]]) -> None:
    """Print the median of an odd number of pairs, each a cost and the seconds of its yardstick."""
    cost, yardstick = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1])[len(pairs) // 2]
    show(what, f"{cost} | {yardstick:.1f} s | {cost.seconds / yardstick:.2f}")
