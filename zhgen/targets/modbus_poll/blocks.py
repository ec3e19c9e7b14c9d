"""Choose the windows: every readable address in every table, in as few requests as it takes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from zhgen.runtime.points import Ref
from zhgen.runtime.protocol import FUNCTION_TABLE, READ_FUNCTION, Table
from zhgen.runtime.read_plan import Block, plan_reads
from zhgen.spec.model import Device, Point


def read_blocks(device: Device) -> Iterator[Block]:
    """Unlike a driver, read a point in each of its tables, and reserved addresses too."""
    points = {
        # With `mirrors`, the planner would read the word instead of its channels.
        point.name: replace(point, mirrors=None) if point.mirrors else point
        for point in (*device.points.values(), *device.reserved)
    }
    plain = replace(device, points=points)
    for table, function in READ_FUNCTION.items():
        refs = [Ref(name) for name, point in points.items() if _shows_in(device, point, table)]
        if refs and function in device.readable:
            yield from plan_reads(plain, refs, {function: device.readable[function]}).blocks


def _shows_in(device: Device, point: Point, table: Table) -> bool:
    """A function that is only another name for a second one gets no windows of its own."""
    original = device.same_as.get(READ_FUNCTION[table])
    is_alias = original is not None and FUNCTION_TABLE[original] in point.tables
    return point.readable and table in point.tables and not is_alias
