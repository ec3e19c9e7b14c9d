"""Group a model's order codes by their scaling, since each group needs its own documents."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count

from zhgen.runtime.description import Scaling
from zhgen.spec.model import Device


def by_scaling(device: Device) -> dict[str, Device]:
    """The device as each group has it, by folder. A lone group has the empty name."""
    varying = sorted(device.varying)
    groups: dict[tuple[Scaling, ...], list[Device]] = {}
    for variant in [device.narrowed([code]) for code in device.variants] or [device]:
        points = (variant.points[name] for name in varying)
        key = tuple(Scaling(point.scale, point.offset, point.unit) for point in points)
        groups.setdefault(key, []).append(variant)
    if len(groups) == 1:
        return {"": _merged(*groups.values())}
    folders: dict[str, Device] = {}
    for variants in groups.values():
        taken = {name.casefold() for name in folders}
        folder = next(name for name in _folder_names(variants[0]) if name.casefold() not in taken)
        folders[folder] = _merged(variants)
    return folders


def _merged(variants: list[Device]) -> Device:
    """Order codes with one scaling, as a device with every port that any of them has."""
    return replace(
        variants[0],
        variants={code: names for variant in variants for code, names in variant.variants.items()},
        tcp=next((variant.tcp for variant in variants if variant.tcp), None),
        rtu=next((variant.rtu for variant in variants if variant.rtu), None),
    )


def _folder_names(variant: Device) -> Iterator[str]:
    """The options that set the scaling, such as `4-20mA`, and then the same with a number."""
    (options,) = variant.variants.values()
    name = "+".join(option for option in options if variant.options[option].points)
    name = re.sub(r"[^\w+-]", "_", name)[:64] or "standard"
    return chain([name], (f"{name}-{number}" for number in count(2)))
