"""The `python` target: an installable package of typed drivers and simulators."""

from zhgen.targets import Target

TARGET = Target(
    "Typed sync and async drivers, and simulators, as a Python package", lambda d, c: {}
)
