"""The resolved model of each device as JSON, with conformance vectors and a schema for both."""

from zhgen.targets import Target, deferred

TARGET = Target(
    "The resolved model as JSON, its schema and conformance vectors",
    deferred("zhgen.targets.json.files:render"),
)
