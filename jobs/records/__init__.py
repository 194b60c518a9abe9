"""The typed records behind runcast's answers. Each one gives its JSON, its OpenAPI schema and its wording."""
