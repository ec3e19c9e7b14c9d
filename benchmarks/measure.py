"""Interleaved runs and their medians."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
BIN = Path(sys.executable).parent
ZHGEN = BIN / "zhgen"
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024

sys.path.insert(0, str(ROOT / "generated" / "python"))


class Row(NamedTuple):
    work: str
    ours: str
    peer: str
    result: str
    target: str
    met: bool


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def medians(rounds: int, *contenders: Callable[[], float]) -> list[float]:
    """Each contender runs once in each round, so a slow spell of the machine hits them all."""
    _warm_up, *results = [[contender() for contender in contenders] for _ in range(1 + rounds)]
    return [median(column) for column in zip(*results, strict=True)]


def usage(*command: str | Path, clearing: Path | None = None) -> Usage:
    """The wall time and peak memory of a whole process, after emptying the folder it writes to."""
    if clearing:
        shutil.rmtree(clearing, ignore_errors=True)
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, resources = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Usage(seconds, resources.ru_maxrss * _RSS_UNIT / 1e6)


@contextmanager
def server(*command: str | Path) -> Iterator[int]:
    """Run a loopback server whose first line of output ends in its port."""
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        cwd=ROOT,
    ) as process:
        try:
            assert process.stdout
            yield int(process.stdout.readline().rpartition(":")[2])
        finally:
            process.terminate()
