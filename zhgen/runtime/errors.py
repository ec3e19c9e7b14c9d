"""Everything that a driver raises."""

from __future__ import annotations


class DeviceError(Exception):
    """The base of every error that a driver raises."""


class UnknownPointError(DeviceError, LookupError):
    """The device has no such point, channel, field or order code."""


class InvalidValueError(DeviceError, ValueError):
    """A value cannot be written. Nothing was sent."""
