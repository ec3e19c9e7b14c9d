"""The `python` target: an installable package of typed drivers and simulators."""

from zhgen.targets import Target, deferred

TARGET = Target(
    "Typed sync and async drivers, and simulators, as a Python package",
    deferred("zhgen.targets.python.package:render"),
    deferred("zhgen.targets.python.collisions:check"),
)
