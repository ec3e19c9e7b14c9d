"""250 simulators and their async drivers in one fresh process, each polled once a second."""

import asyncio
import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import psutil

from benchmarks.measure import ROOT, Row

MODULES = 250
SECONDS = 60
MODELS = ("ZHDI16RM", "ZHIO84RM", "ZHIO88EM", "ZHIO1616EM", "ZHIOA448EM")
# Memory counts as flat if the second half of the run adds less than this many megabytes.
FLAT = 1
# A simulator logs its latest 1,000 requests. Polls would take minutes to fill that log, so it is
# filled first, and the memory is that of a long run.
LOG_SIZE = 1000
READ_ONE_REGISTER = bytes.fromhex("03 0000 0001")


def for_a_minute(_scratch: Path) -> Iterator[Row]:
    output = subprocess.check_output([sys.executable, "-m", "benchmarks.fleet"], cwd=ROOT)
    polls, failed, halfway, end = json.loads(output)
    yield Row(
        f"{MODULES} modules polled for a minute",
        f"{failed} of {polls:,} polls failed",
        "",
        f"{halfway:.1f} MB at 30 s, {end:.1f} MB at 60 s",
        "no failure, flat, 150 MB",
        not failed and end < 150 and end - halfway < FLAT,
    )


async def _poll(model: str, url: str, delay: float) -> list[bool]:
    import zhio

    loop, outcomes = asyncio.get_running_loop(), []
    start = loop.time() + delay
    async with getattr(zhio, f"Async{model}").open(url) as io:
        for second in range(SECONDS):
            await asyncio.sleep(start + second - loop.time())
            try:
                outcomes.append(bool((await io.read_all()).model_id))
            except zhio.DeviceError:
                outcomes.append(False)
    return outcomes


async def _megabytes_at(second: float) -> float:
    await asyncio.sleep(second)
    return psutil.Process().memory_info().rss / 1e6


async def _run() -> tuple[int, int, float, float]:
    from zhio import sim

    with ExitStack() as stack:
        models = [MODELS[n % len(MODELS)] for n in range(MODULES)]
        simulators = [stack.enter_context(getattr(sim, f"{model}Simulator")()) for model in models]
        for simulator in simulators:
            for _ in range(LOG_SIZE + 1):
                simulator.answer(READ_ONE_REGISTER)
            assert len(simulator.requests) == LOG_SIZE
        urls = [simulator.url for simulator in simulators]
        polls = asyncio.gather(*(_poll(models[n], urls[n], n / MODULES) for n in range(MODULES)))
        halfway, end = await asyncio.gather(_megabytes_at(SECONDS / 2), _megabytes_at(SECONDS - 1))
        outcomes = [outcome for module in await polls for outcome in module]
    return len(outcomes), outcomes.count(False), halfway, end


if __name__ == "__main__":
    print(json.dumps(asyncio.run(_run())))
