"""From text to model: positioned YAML, includes, the schema, errata."""
