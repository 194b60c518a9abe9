"""A river as a folder: `river.toml` and its tables. The bundled examples are such folders."""

from jobs.rivers.folder import copy_example, example_names, load_river

__all__ = ["copy_example", "example_names", "load_river"]
