"""The time and the peak memory of whole processes."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent
Command = Sequence[object]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:.0f} MB"


def measure(command: Command, expected_status: int = 0) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, ending, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    status = os.waitstatus_to_exitcode(ending)
    if status != expected_status:
        raise SystemExit(f"failed with status {status}: {command}")
    units_in_a_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return Cost(seconds, usage.ru_maxrss / units_in_a_megabyte)


def in_turns(
    commands: Mapping[str, Command], repeats: int, statuses: Mapping[str, int] | None = None
) -> dict[str, Cost]:
    """Medians. Taking turns spreads the machine's moods over all; an untimed first turn fills the caches."""
    runs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(repeats + 1):
        for name, command in commands.items():
            runs[name].append(measure(command, (statuses or {}).get(name, 0)))
    return {name: _typical(costs[1:]) for name, costs in runs.items()}


def _typical(costs: list[Cost]) -> Cost:
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def python(code: str, *arguments: object) -> str:
    """In another process, because a child's peak memory starts from its parent's."""
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, cwd=HERE, capture_output=True, text=True, check=True).stdout.strip()


def own_command(*arguments: object) -> list[object]:
    return [sys.executable, "-m", "fishsheets", *arguments]


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
