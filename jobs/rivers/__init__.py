"""A river as a folder: `river.toml` and its tables. The bundled examples are such folders."""

from jobs.rivers.folder import load_river

__all__ = ["load_river"]
