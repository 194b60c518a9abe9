"""The one reader of users' files: bytes -> sheets -> tables -> counts, annual figures, removals or covariates."""

from jobs.reading.base.options import ReadOptions
from jobs.reading.frames import read_frame
from jobs.reading.reader import Reading, read, read_path

__all__ = ["ReadOptions", "Reading", "read", "read_frame", "read_path"]
