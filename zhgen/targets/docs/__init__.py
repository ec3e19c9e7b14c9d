"""The `docs` target: Markdown, a static HTML site and a CSV point list for each model."""

from zhgen.targets import Target, deferred

TARGET = Target(
    "Markdown, an HTML site and CSV point lists, in English and Chinese",
    deferred("zhgen.targets.docs.files:render"),
)
