"""The one reader of users' files: bytes -> tables -> a recipe -> counts, annual figures, removals or covariates."""

from jobs.reading.base.options import ReadOptions
from jobs.reading.frames import read_frame
from jobs.reading.reader import Document, Reading, read, read_path
from jobs.reading.recipe import Misfit, Recipe

__all__ = ["Document", "Misfit", "ReadOptions", "Reading", "Recipe", "read", "read_frame", "read_path"]
