"""The one reader of users' files: bytes -> sheets -> tables -> counts, annual figures, removals or covariates."""

from jobs.reading.flags import flag_counts
from jobs.reading.frames import read_frame
from jobs.reading.options import ReadOptions
from jobs.reading.reader import Reading, read, read_path

__all__ = ["ReadOptions", "Reading", "flag_counts", "read", "read_frame", "read_path"]
