"""`read_all()` beside bare pymodbus making the same requests, to a simulator in another process."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterator
from pathlib import Path

from pymodbus.client import AsyncModbusTcpClient, ModbusTcpClient

from benchmarks.measure import ZHGEN, Row, medians, server

CALLS = 500
ROUNDS = 15
# The model with the most to decode, and the blocks that its `read_all()` asks for.
MODEL = "ZHIOA448EM"
BLOCKS = ((0x0, 25), (0x100, 8), (0x30C, 32))


def against_pymodbus(_scratch: Path) -> Iterator[Row]:
    with server(ZHGEN, "simulate", MODEL, "--listen", "tcp://127.0.0.1:0") as port:
        for name, measure in (("sync", _sync), ("async", _async)):
            ours, theirs = measure(port)
            yield Row(
                f"`read_all()` over loopback, {name}",
                f"{ours * 1e6:.0f} µs",
                f"bare pymodbus: {theirs * 1e6:.0f} µs",
                f"{ours / theirs:.2f} times the time",
                "1.2 times",
                ours / theirs <= 1.2,
            )


def _sync(port: int) -> list[float]:
    from zhio import ZHIOA448EM

    def timed(call: Callable[[], object]) -> float:
        start = time.perf_counter()
        for _ in range(CALLS):
            call()
        return (time.perf_counter() - start) / CALLS

    def bare() -> object:
        return [
            client.read_holding_registers(first, count=count).registers for first, count in BLOCKS
        ]

    with (
        ZHIOA448EM.open(f"tcp://127.0.0.1:{port}") as io,
        ModbusTcpClient("127.0.0.1", port=port) as client,
    ):
        return medians(ROUNDS, lambda: timed(io.read_all), lambda: timed(bare))


def _async(port: int) -> list[float]:
    from zhio import AsyncZHIOA448EM

    async def timed(call: Callable[[], Awaitable[object]]) -> float:
        start = time.perf_counter()
        for _ in range(CALLS):
            await call()
        return (time.perf_counter() - start) / CALLS

    async def ours() -> float:
        async with AsyncZHIOA448EM.open(f"tcp://127.0.0.1:{port}") as io:
            return await timed(io.read_all)

    async def theirs() -> float:
        async def bare() -> object:
            return [
                (await client.read_holding_registers(first, count=count)).registers
                for first, count in BLOCKS
            ]

        async with AsyncModbusTcpClient("127.0.0.1", port=port) as client:
            return await timed(bare)

    return medians(ROUNDS, lambda: asyncio.run(ours()), lambda: asyncio.run(theirs()))
