"""Find the names that C cannot keep apart. Every other clash has a way out; see `naming`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations
from typing import TYPE_CHECKING

from zhgen.diagnostics import Diagnostic
from zhgen.targets.c.model import model_of
from zhgen.targets.names import Name, collisions, snake_case

if TYPE_CHECKING:
    from zhgen.spec.model import Device


def check(devices: Sequence[Device]) -> Iterator[Diagnostic]:
    yield from _models_link_together(devices)
    for device in devices:
        yield from _distinct(device, device.points, "points")
        yield from _distinct(device, device.frames, "frames")
        for point in device.points.values():
            if point.fields:
                yield from _distinct(device, point.fields, "points", point.name, "fields")


def _distinct(device: Device, names: Iterable[str], *path: str) -> Iterator[Diagnostic]:
    return collisions("c", (Name(snake_case(name), device, (*path, name)) for name in names))


def _models_link_together(devices: Sequence[Device]) -> Iterator[Diagnostic]:
    """All models share one namespace with each other and the library, whatever their packages."""
    prefixes = [Name(snake_case(device.name), device, ("device",)) for device in devices]
    ours = {name.identifier for name in prefixes if f"{name.identifier}_".startswith("zhgen_")}
    yield from collisions("c", prefixes, ours)
    for short, long in permutations(prefixes, 2):
        if long.identifier.startswith(f"{short.identifier}_"):
            shared = model_of(short.device).identifiers & model_of(long.device).identifiers
            if shared:
                both = [name._replace(identifier=min(shared)) for name in (short, long)]
                yield from collisions("c", both)
