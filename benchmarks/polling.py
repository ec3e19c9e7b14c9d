"""`read_all()` beside bare pymodbus making the same requests, to a simulator in another process.

On a steady device nothing changes. On a busy one a counter and all eight analog inputs do, before
each poll and outside its time.
"""

import asyncio
import multiprocessing
import random
import time
from collections.abc import Awaitable, Callable, Iterator
from itertools import product
from multiprocessing.connection import Connection
from pathlib import Path

from pymodbus.client import AsyncModbusTcpClient, ModbusTcpClient

from benchmarks.measure import Row, medians

POLLS = 3000


def against_pymodbus(_scratch: Path) -> Iterator[Row]:
    plant, other_end = multiprocessing.Pipe()
    process = multiprocessing.Process(target=_simulate, args=(other_end,))
    process.start()

    def change() -> None:
        plant.send("change")
        plant.recv()

    try:
        port, blocks = plant.recv()
        modes, devices = {"sync": _sync, "async": _async}, {"steady": lambda: None, "busy": change}
        for device, mode in product(devices, modes):
            ours, theirs = modes[mode](port, blocks, devices[device])
            yield Row(
                f"`read_all()` of a {device} device, {mode}",
                f"{ours * 1e6:.0f} µs",
                f"bare pymodbus: {theirs * 1e6:.0f} µs",
                f"{ours / theirs:.2f} times the time",
                "1.2 times",
                ours / theirs <= 1.2,
            )
    finally:
        process.terminate()


def _simulate(plant: Connection) -> None:
    """Serve the model that has the most to decode, and tell what its `read_all()` asks for."""
    from zhio import ZHIOA448EM
    from zhio.sim import ZHIOA448EMSimulator

    noise = random.Random(0)
    with ZHIOA448EMSimulator(variant="ZHIOA448EM-1R") as sim:
        with ZHIOA448EM.open(sim.url) as io:
            io.read_all()
        assert {request.function for request in sim.requests} == {3}
        plant.send((sim.port, [(request.address, request.quantity) for request in sim.requests]))
        while plant.recv():
            sim.pulse(1)
            sim.analog_inputs = [noise.uniform(4, 5) for _ in range(8)]
            plant.send("changed")


def _sync(port: int, blocks: list[tuple[int, int]], change: Callable[[], None]) -> list[float]:
    from zhio import ZHIOA448EM

    def timed(poll: Callable[[], object]) -> float:
        change()
        start = time.perf_counter()
        poll()
        return time.perf_counter() - start

    def bare() -> object:
        return [
            client.read_holding_registers(first, count=count).registers for first, count in blocks
        ]

    with (
        ZHIOA448EM.open(f"tcp://127.0.0.1:{port}") as io,
        ModbusTcpClient("127.0.0.1", port=port) as client,
    ):
        return medians(POLLS, lambda: timed(io.read_all), lambda: timed(bare))


def _async(port: int, blocks: list[tuple[int, int]], change: Callable[[], None]) -> list[float]:
    from zhio import AsyncZHIOA448EM

    async def timed(poll: Callable[[], Awaitable[object]]) -> float:
        change()
        start = time.perf_counter()
        await poll()
        return time.perf_counter() - start

    async def bare() -> object:
        return [
            (await client.read_holding_registers(first, count=count)).registers
            for first, count in blocks
        ]

    async def connect() -> tuple[AsyncZHIOA448EM, AsyncModbusTcpClient]:
        client = AsyncModbusTcpClient("127.0.0.1", port=port)
        await client.connect()
        return await AsyncZHIOA448EM.open(f"tcp://127.0.0.1:{port}"), client

    with asyncio.Runner() as loop:
        io, client = loop.run(connect())
        times = medians(POLLS, lambda: loop.run(timed(io.read_all)), lambda: loop.run(timed(bare)))
        loop.run(io.close())
        client.close()
    return times
