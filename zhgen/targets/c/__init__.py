"""The `c` target: C99 drivers with no heap and no dependency.

Each model is a typed header and a table. One library, copied from the templates, runs them all.
"""

from zhgen.targets import Target, deferred

TARGET = Target(
    "C99 drivers with no heap and no dependency",
    deferred("zhgen.targets.c.files:render"),
    deferred("zhgen.targets.c.check:check"),
)
