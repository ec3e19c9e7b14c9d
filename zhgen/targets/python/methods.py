"""Decide which methods a driver gets from the behaviours of its spec, and with which types."""

from __future__ import annotations

from typing import Any

from zhgen.spec.model import Device, Field, Point
from zhgen.targets.python import prose
from zhgen.targets.python.model_module import ModelModule

#: What the template needs for one method, or None where the driver does not get it.
Method = dict[str, Any] | None


def methods_of(module: ModelModule) -> dict[str, Method]:
    methods = {
        "upload": _upload(module),
        "disable_upload": _disable_upload(module.device),
        "io_mapping": _io_mapping(module.device),
        "safe_output": _safe_output(module),
        "power_on_outputs": _power_on_outputs(module.device),
        "counter_edges": _counter_edges(module),
        "gateway": _gateway(module.device),
    }
    needs = ["procedures", "operation", "Steps"] if any(methods.values()) else []
    methods |= {"counters": _counters(module.device), "recover": _recover(module.device)}
    for name, imports in {
        "upload": ["IPv4Address"],
        "io_mapping": ["IPv4Address"],
        "safe_output": ["Mapping"],
        "power_on_outputs": ["Mapping"],
        "counter_edges": ["Mapping"],
        "counters": ["Mapping", "procedures"],
        "recover": ["recovery"],
    }.items():
        needs += imports if methods[name] else []
    for name in needs + (["Receiver", "AsyncReceiver"] if module.frames else []):
        module.use(name)
    return methods


def _quantity(device: Device, text: str) -> Point | Field:
    name, _, field = text.partition(".")
    return device.points[name].fields[field] if field else device.points[name]


def _writable(device: Device, *refs: str | None) -> bool:
    return all(device.points[device.ref(ref).point].writable for ref in refs if ref)


def _notes(device: Device, behaviour: str, *refs: str | None) -> str:
    source = device.sources.get(f"behaviours.{behaviour}", "")
    return prose.sentences(prose.effects(device, refs), prose.cited(source))


def _upload_settings(device: Device, *protocols: str) -> Method:
    """What the upload methods share, if the settings can be written with one of `protocols`."""
    upload = device.behaviours.upload
    if upload is None:
        return None
    refs = [upload.protocol, upload.trigger, upload.interval, upload.threshold]
    refs += [upload.address, upload.port]
    offered = [p for p in protocols if p in _quantity(device, upload.protocol).enum.values()]
    if not offered or not _writable(device, *refs):
        return None
    return {
        "protocols": offered,
        "interval": prose.accepted(_quantity(device, upload.interval)),
        "threshold": upload.threshold and prose.accepted(_quantity(device, upload.threshold)),
        "notes": _notes(device, "io_mapping" if offered == ["mapping"] else "upload", *refs),
    }


def _upload(module: ModelModule) -> Method:
    settings = _upload_settings(module.device, "udp", "tcp")
    return settings and {**settings, "protocol": module.choice(settings["protocols"])}


def _disable_upload(device: Device) -> Method:
    return _upload_settings(device, "off")


def _io_mapping(device: Device) -> Method:
    return _upload_settings(device, "mapping") if device.behaviours.io_mapping else None


def _safe_output(module: ModelModule) -> Method:
    device = module.device
    safe = device.behaviours.safe_output
    if safe is None:
        return None
    refs = [safe.masked, safe.presets, safe.delay, safe.traffic, safe.ports]
    choices = {"traffic": safe.traffic, "ports": safe.ports}
    if not _writable(device, *refs):
        return None
    return {
        "timeout": prose.accepted(_quantity(device, safe.delay)),
        "choices": {name: module.types[ref].write for name, ref in choices.items() if ref},
        "notes": _notes(device, "safe_output", *refs),
    }


def _power_on_outputs(device: Device) -> Method:
    power_on = device.behaviours.power_on_outputs
    if power_on is None or not _writable(device, power_on.states):
        return None
    return {"notes": _notes(device, "power_on_outputs")}


def _counter_edges(module: ModelModule) -> Method:
    counters = module.device.behaviours.edge_counters
    if counters is None or counters.edges is None or not _writable(module.device, counters.edges):
        return None
    notes = _notes(module.device, "edge_counters", counters.edges)
    return {"edge": module.types[counters.edges].write, "notes": notes}


def _gateway(device: Device) -> Method:
    gateway = device.behaviours.gateway
    if gateway is None or not _writable(device, gateway.role):
        return None
    return {"notes": _notes(device, "gateway", gateway.role)}


def _counters(device: Device) -> Method:
    counters = device.behaviours.edge_counters
    if counters is None:
        return None
    return {"point": counters.counters, "top": device.points[counters.counters].type_range[1]}


def _recover(device: Device) -> Method:
    window = device.behaviours.boot_window
    if window is None:
        return None
    return {"milliseconds": f"{window.seconds * 1000:g}", "notes": _notes(device, "boot_window")}
