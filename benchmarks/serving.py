"""The request rate that one libmodbus client gets from each server, reading 32 registers."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import ZHGEN, Row, medians, server


def against_other_servers(scratch: Path) -> Iterator[Row]:
    peer, source = scratch / "peer", Path(__file__).with_name("libmodbus_peer.c")
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "libmodbus"], text=True)
    subprocess.run(["cc", "-O2", source, "-o", peer, *flags.split()], check=True)

    def rate(port: int) -> float:
        return float(subprocess.check_output([peer, str(port)]))

    with (
        server(ZHGEN, "simulate", "ZHIO88EM", "--listen", "tcp://127.0.0.1:0") as zhgen,
        server(sys.executable, "-m", "benchmarks.pymodbus_peer") as pymodbus,
        server(peer, "serve") as libmodbus,
    ):
        ours, *peers = medians(
            21, lambda: rate(zhgen), lambda: rate(pymodbus), lambda: rate(libmodbus)
        )
    for name, theirs, goal in zip(("pymodbus", "libmodbus"), peers, (3, 0.4), strict=True):
        yield Row(
            "Simulator, reads of 32 registers",
            f"{ours:,.0f}/s",
            f"{name}: {theirs:,.0f}/s",
            f"{ours / theirs:.2f} times the rate",
            f"{goal} times",
            ours / theirs >= goal,
        )
