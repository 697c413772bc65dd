"""Wall time and peak memory of whole processes."""

import shutil
import statistics
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

Command = Sequence[str | Path]


def output(command: Command) -> bytes:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def once(command: Command) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start


def seconds(commands: Sequence[Command], budget: float) -> list[float]:
    """The median time of each command. They take turns, each until it has used its budget."""
    times: list[list[float]] = [[] for _ in commands]
    for _ in range(200):
        for command, so_far in zip(commands, times, strict=True):
            if sum(so_far) < budget or (len(so_far) < 3 and sum(so_far) < 4 * budget):
                so_far.append(once(command))
    return [statistics.median(each) for each in times]


def weighed(
    command: Command, piped: Path | None = None, keeps_output: bool = True
) -> tuple[bytes, float | None]:
    """The output, and the peak of resident memory in MiB.

    GNU time measures that, because a child of Python would start with Python's own peak.
    """
    gnu_time = shutil.which("gtime") or shutil.which("time")
    timed: Command = [gnu_time, "-f", "%M", *command] if gnu_time else command
    done = subprocess.run(
        from_pipe(timed, piped) if piped else timed,
        check=True,
        stdout=subprocess.PIPE if keeps_output else subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )
    return done.stdout or b"", int(done.stderr.split()[-1]) / 1024 if gnu_time else None


def from_pipe(command: Command, source: Path) -> Command:
    return ["sh", "-c", 'cat "$0" | "$@"', source, *command]
