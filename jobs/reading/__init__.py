"""The one reader of users' files: bytes -> sheets -> tables -> counts, annual figures, removals or covariates."""

from jobs.reading.base.options import ReadOptions
from jobs.reading.frames import read_frame
from jobs.reading.reader import Reading, read, read_path
from jobs.reading.rows.outliers import flag_counts

__all__ = ["ReadOptions", "Reading", "flag_counts", "read", "read_frame", "read_path"]
